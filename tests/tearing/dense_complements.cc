// Substructures with a dense Schur complement and with sparse factors, and their deluxe weights.

#include "truss.h"

#include "solver/method.h"
#include "tearing/adaptivity.h"

#include <gtest/gtest.h>

#include <random>

namespace suture::test {
namespace {

constexpr double never_dense = 0;
constexpr double always_dense = 1e9;

class MixedTruss : public testing::Test {
protected:
  static TrussRecipe recipe() {
    TrussRecipe mixed;
    mixed.support = [](int i, int) { return std::pair(i == 0 ? 0 : 2, 0.); };
    mixed.stiffness = [](int i, int j) { return std::pow(10., (5 * i + 3 * j * j) % 4); };
    return mixed;
  }

  Vector random_values() const {
    std::mt19937 random(comm.rank());
    Vector values(interface.layout().size());
    std::generate(values.begin(), values.end(), [&] { return random() % 1000; });
    return values;
  }

  Communicator comm;
  Log log;
  Timings timings;
  Context context{comm, log, timings};
  Truss truss{recipe(), comm};
  Interface interface { truss.system, comm, true };
};

/// On each glob, the average is the value that all sharers reach with the least energy. So the
/// forces that move them there are in balance.
TEST_F(MixedTruss, DeluxeWeightsGiveTheAverageOfLeastEnergy) {
  for (const double fill : {never_dense, always_dense}) {
    SubstructureOptions options;
    options.largest_dense_fill = fill;
    const Substructures substructures(truss.system, options, context);
    Weights weights = Weights::by_multiplicity(interface);
    Constraints none(interface.n_subdomains());
    for (int s = 0; s < interface.n_subdomains(); ++s)
      for (const Glob &glob : interface.globs(s))
        none[s].emplace_back(glob.size(), 0);
    adapt(interface, substructures, substructures,
          {make_per_glob(interface, true), make_per_glob(interface, false)}, weights, none, log);

    const Layout &layout = interface.layout();
    Vector moves = random_values();
    weights.average(layout, moves);
    add(moves, -1, random_values());
    Vector forces(moves.size());
    for (int s = 0; s < interface.n_subdomains(); ++s)
      for (const Glob &glob : interface.globs(s)) {
        Vector move(layout.length(s));
        Vector force(move.size());
        for (const int unknown : glob.unknowns)
          move[unknown] = layout.run(moves, s)[unknown];
        substructures[s].multiply_interface(move.data(), force.data());
        for (const int unknown : glob.unknowns)
          layout.run(forces, s)[unknown] = force[unknown];
      }
    const InnerProduct dot = interface.primal_product(layout);
    const double size = dot.norm(forces);
    interface.sum(layout, forces);
    EXPECT_LT(dot.norm(forces), 1e-6 * size);
  }
}

TEST_F(MixedTruss, DenseAndSparseSubstructuresGiveOneEstimator) {
  SolverSettings settings;
  settings.method = Method::feti_dp;
  settings.condition_target = 1.5;
  Plan plan = make_plan(truss.system, settings, context);
  std::vector<Vector> estimates;
  std::vector<int> coarse_sizes;
  for (const double fill : {never_dense, always_dense}) {
    plan.substructures.largest_dense_fill = fill;
    Substructures substructures(truss.system, plan.substructures, context);
    EXPECT_EQ(substructures[0].dense_complement().has_value(), fill == always_dense);
    const AssembledMethod method(truss.system, interface, substructures, substructures, plan,
                                 settings, context);
    estimates.push_back(method.estimator().estimate(random_values()));
    coarse_sizes.push_back(method.n_coarse_unknowns());
  }
  EXPECT_EQ(coarse_sizes[0], coarse_sizes[1]);
  const InnerProduct dot = interface.primal_product(interface.layout());
  add(estimates[1], -1, estimates[0]);
  EXPECT_LT(dot.norm(estimates[1]), 1e-8 * dot.norm(estimates[0]));
}

} // namespace
} // namespace suture::test
