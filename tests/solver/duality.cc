// Fragakis, "Force and displacement duality in domain decomposition methods for solid and
// structural mechanics": what every estimator must satisfy, and what follows for its two
// formulations.

#include <support/case.h>

#include "app/case_view.h"
#include "solver/method.h"

#include <cmath>
#include <random>

namespace suture {
namespace {

/// The unit square in 4 x 4 subdomains of 4 x 4 Q1 cells, clamped at x = 0.
Case square(const std::string &method) {
  return Case::unit_box(2, 16, "Q1")
      .set("Materials/m/Poisson's ratio", 0.3)
      .on("clamp", "0", "Displacement", "0; 0")
      .set("Subdomains/Count", "4,4")
      .set("Solver/Method", method)
      .set("Solver/Scaling", "multiplicity");
}

DecomposedSystem system_of(const Settings &settings, const Context &context) {
  DecomposedSystem system;
  inspect_case(settings, context, [&](const CaseView &view) { system = view.assemble().system; });
  return system;
}

/// A case, set up as far as its estimator.
struct TornCase {
  TornCase(const Case &problem, const Communicator &comm)
      : settings(problem.settings()), context{comm, log, timings},
        system(system_of(settings, context)), interface(system, comm, true), plan(exact_plan()),
        substructures(system, plan.substructures, context),
        method(system, interface, substructures, substructures, plan, settings.solver, context) {}

  Plan exact_plan() const {
    Plan exact = make_plan(system, settings.solver, context);
    exact.substructures.single_precision_inverse = exact.single_precision_basis = false;
    return exact;
  }

  Vector estimate(const Vector &f) const { return method.estimator().estimate(f); }

  /// The matrix of an operator on torn vectors, on one rank.
  Matrix matrix_of(const Operator &apply) const {
    const int n = static_cast<int>(substructures.layout().size());
    Matrix matrix(n, n);
    for (int j = 0; j < n; ++j) {
      Vector unit(n);
      unit[j] = 1;
      set_block(matrix, 0, j, column_matrix(apply(unit)));
    }
    return matrix;
  }

  Settings settings;
  Log log;
  Timings timings;
  Context context;
  DecomposedSystem system;
  Interface interface;
  Plan plan;
  Substructures substructures;
  AssembledMethod method;
};

void expect_conditions_hold(const Case &problem) {
  SCOPED_TRACE(problem.text());
  const TornCase torn(problem, Communicator());
  const Layout &layout = torn.substructures.layout();
  const InnerProduct dot{Communicator(), Vector(layout.size(), 1)};
  const auto expect_reproduced = [&](const Vector &u) {
    Vector error = torn.estimate(torn.substructures.multiply(u));
    add(error, -1, u);
    EXPECT_LT(dot.norm(error), 1e-7 * dot.norm(u));
  };
  std::mt19937 random(Communicator().rank());
  Vector noise(layout.size());
  for (double &value : noise)
    value = std::uniform_real_distribution(-1., 1.)(random);

  expect_reproduced(torn.estimate(noise)); // (21): E K E = E
  torn.interface.sum(layout, noise);
  expect_reproduced(noise); // (12): E K L = L
}

TEST(Duality, EveryEstimatorMeetsBothConditions) {
  const Case cube = Case::unit_box(3, 4, "Q2-P1disc")
                        .set("Mesh/Distortion", 0.2)
                        .set("Materials/m/Poisson's ratio", 0.49)
                        .set("Materials/m/Young's modulus", "1 + 20*x*y")
                        .on("clamp", "0", "Displacement", "0; 0; 0")
                        .set("Subdomains/Count", 5);
  for (Case problem : {square("BDDC"), cube})
    for (const char *preconditioner : {"Dirichlet", "lumped"}) {
      problem.set("Solver/Preconditioner", preconditioner);
      for (const char *constraints :
           {"vertices", "edges, faces, flux", "vertices, volume", "adaptive"})
        for (const char *method : {"BDDC", "P-FETI-2"})
          expect_conditions_hold(
              Case(problem).set("Solver/Method", method).set("Solver/Constraints", constraints));
      for (const char *weight : {"identity", "superlumped", "Dirichlet"})
        expect_conditions_hold(Case(problem)
                                   .set("Solver/Method", "P-FETI-1")
                                   .set("Solver/Constraints", "none")
                                   .set("Solver/Projector weight", weight));
    }
}

/// Of the product of two semidefinite matrices, those other than 0 and 1, descending.
Vector eigenvalues_of_product(const Matrix &a, Matrix b) {
  symmetrize(b);
  auto [values, root] = eigenpairs_above(b, 1e-9);
  for (int j = 0; j < root.n_columns(); ++j)
    for (int i = 0; i < root.n_rows(); ++i)
      root(i, j) *= std::sqrt(values[j]);
  Matrix similar = transposed_product(root, product(a, root));
  symmetrize(similar);
  Vector result;
  for (const double value : eigenpairs_above(similar, 1e-6).values)
    if (std::abs(value - 1) > 1e-6)
      result.insert(result.begin(), value);
  return result;
}

/// Checks that the primal and the dual spectrum agree, and returns it.
Vector common_spectrum(const Case &problem) {
  const TornCase torn(problem, Communicator(MPI_COMM_SELF));
  const Tearing &tearing = torn.method.tearing();
  const Layout &layout = tearing.layout();
  Vector primal = eigenvalues_of_product(
      torn.matrix_of([&](Vector r) {
        tearing.interface.sum(layout, r);
        return precondition_forces(tearing, torn.method.estimator(), alone(r))[0];
      }),
      torn.matrix_of([&](const Vector &u) { return tearing.substructures.multiply(u); }));
  const Vector dual =
      eigenvalues_of_product(torn.matrix_of([&](const Vector &u) {
        Vector f(u.size());
        tearing.interface.add_forces(
            1, precondition_jumps(tearing, tearing.interface.jump(layout, u)), layout, f);
        return f;
      }),
                             torn.matrix_of([&](const Vector &f) { return torn.estimate(f); }));
  EXPECT_EQ(primal.size(), dual.size());
  for (std::size_t k = 0; k < std::min(primal.size(), dual.size()); ++k)
    EXPECT_NEAR(primal[k], dual[k], 1e-8);
  return primal;
}

void expect_spectrum(const Case &problem, std::size_t count, const Vector &largest) {
  SCOPED_TRACE(problem.text());
  const Vector spectrum = common_spectrum(problem);
  ASSERT_EQ(spectrum.size(), count);
  for (std::size_t k = 0; k < largest.size(); ++k)
    EXPECT_NEAR(spectrum[k], largest[k], 1e-6);
}

// tests/program/reference_feti.py computes these values with dense matrices of its own.
TEST(Duality, PrimalAndDualSpectraAgree) {
  if (Communicator().size() > 1)
    GTEST_SKIP() << "dense matrices, on one rank";
  expect_spectrum(square("BDDC").set("Solver/Constraints", "vertices"), 144,
                  {3.448393, 3.160227, 3.117502});
  expect_spectrum(square("BDDC").set("Solver/Constraints", "vertices, edges"), 96,
                  {1.499824, 1.348619, 1.308152});
  expect_spectrum(square("P-FETI-1"), 178, {7.252484, 6.945470, 5.245632});
  expect_spectrum(square("BDD"), 144, {4.286597, 4.160133, 2.602875});
  EXPECT_FALSE(common_spectrum(square("P-FETI-2").set("Solver/Constraints", "vertices")).empty());
  EXPECT_FALSE(common_spectrum(square("BDDC").set("Solver/Preconditioner", "lumped")).empty());
}

} // namespace
} // namespace suture
