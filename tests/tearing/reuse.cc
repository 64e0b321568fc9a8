// What one solve leaves to the next: blocks of loads, and set-ups after a change of some
// subdomains.

#include "truss.h"

#include "solver/solver.h"

#include <gtest/gtest.h>

#include <random>

namespace suture::test {
namespace {

TrussRecipe composite() {
  TrussRecipe recipe;
  recipe.support = [](int i, int) { return std::pair(i == 0 ? 0 : 2, 0.); };
  recipe.stiffness = [](int i, int j) { return (i * i + j) % 3 == 0 ? 300 : 1; };
  return recipe;
}

Matrix random_displacement(const Truss &truss, std::mt19937 &random) {
  Matrix u(truss.dense.n_rows(), 1);
  std::generate_n(u.data(), u.size(), [&] { return 1e-3 * static_cast<double>(random() % 1000); });
  return u;
}

void expect_near(const MixedVector &solution, const MixedVector &expected) {
  for (std::size_t s = 0; s < solution.displacement.size(); ++s)
    for (std::size_t i = 0; i < solution.displacement[s].size(); ++i)
      ASSERT_NEAR(solution.displacement[s][i], expected.displacement[s][i], 1e-6);
}

SolverSettings settings_for(Method method) {
  SolverSettings settings;
  settings.method = method;
  settings.tolerance = 1e-11;
  return settings;
}

TEST(Blocks, SolveLoadsThatAreZeroOrDependOnEachOther) {
  const Communicator comm;
  const Truss truss(composite(), comm);
  std::mt19937 random(1);
  std::vector<Matrix> exact;
  while (exact.size() < largest_block + 2)
    exact.push_back(random_displacement(truss, random));
  exact[1] = exact[0];
  scale(exact[3], 0);
  exact[5] = exact[2];
  add(exact[5], -2, exact[4]);
  std::vector<MixedVector> loads;
  loads.reserve(exact.size());
  for (const Matrix &u : exact)
    loads.push_back(truss.torn(product(truss.dense, u), true));

  for (const Method method :
       {Method::bddc, Method::feti_dp, Method::feti_1, Method::bdd, Method::irfeti_dp})
    for (const double megabytes : {1000., 0.02}) {
      SCOPED_TRACE(name_of(method) + ", MB: " + std::to_string(megabytes));
      SolverSettings settings = settings_for(method);
      settings.direction_memory_mb = megabytes;
      Log log;
      Timings timings;
      std::vector<MixedVector> solutions;
      const std::vector<Report> reports =
          Solver(truss.system, settings, {comm, log, timings})
              .solve(loads, std::vector<Solver::GrossForce>(loads.size()), solutions);
      ASSERT_EQ(reports.size(), loads.size());
      for (std::size_t k = 0; k < loads.size(); ++k) {
        EXPECT_TRUE(reports[k].converged) << reports[k].advice;
        expect_near(solutions[k], truss.torn(exact[k], false));
      }
      EXPECT_EQ(reports[3].iterations, 0);
    }
}

TEST(Blocks, TakeFewerStepsAndFindTheSameSpectrum) {
  const Communicator comm;
  const Truss truss(composite(), comm);
  std::mt19937 random(2);
  std::vector<MixedVector> loads(4);
  for (MixedVector &load : loads)
    load = truss.torn(random_displacement(truss, random), true);
  SolverSettings settings = settings_for(Method::bddc);
  settings.constraints.automatic = false;
  settings.constraints.vertices = true;
  Log log;
  Timings timings;
  std::vector<MixedVector> solutions(1);
  const Report single =
      Solver(truss.system, settings, {comm, log, timings}).solve(loads[0], {}, solutions[0]);
  const Report first = Solver(truss.system, settings, {comm, log, timings})
                           .solve(loads, std::vector<Solver::GrossForce>(4), solutions)[0];
  EXPECT_LT(3 * first.iterations, 2 * single.iterations);
  EXPECT_NEAR(first.eigenvalues.value().min, 1, 0.02);
  EXPECT_NEAR(first.eigenvalues.value().max / single.eigenvalues.value().max, 1, 1e-3);
}

class FactorizationCounter : public Log {
public:
  void progress(const std::string &task, double /*share*/) override {
    count += task == "Factorizing" ? 1 : 0;
  }
  std::int64_t count = 0;
};

TEST(Renewal, FactorizesOnlyWhatChangedAndEqualsANewSetUp) {
  const Communicator comm;
  for (const Method method : {Method::bddc, Method::feti_dp, Method::feti_1}) {
    SCOPED_TRACE(name_of(method));
    Truss truss(composite(), comm);
    FactorizationCounter log;
    Timings timings;
    Solver solver(truss.system, settings_for(method), {comm, log, timings}, Stability::in_doubt);
    std::mt19937 random(3);
    // A stiff spring within the middle subdomain, then on an edge of it, and then none.
    for (const auto &[place, n_changed] : {std::pair(4, 1), {6, 2}, {-1, 2}}) {
      TrussRecipe recipe = composite();
      recipe.foundation = [at = place](int i, int j) { return i == at && j == 4 ? 1e5 : 0; };
      const Truss next(recipe, comm);
      std::vector<bool> changed;
      for (std::size_t s = 0; s < next.system.subdomains.size(); ++s)
        if (changed.emplace_back(
                !have_same_values(truss.system.subdomains[s], next.system.subdomains[s])))
          truss.system.subdomains[s] = next.system.subdomains[s];
      log.count = 0;
      solver.renew(changed);
      EXPECT_EQ(comm.sum(log.count), n_changed);

      const Matrix exact = random_displacement(next, random);
      const MixedVector load = next.torn(product(next.dense, exact), true);
      MixedVector solution;
      const Report afresh =
          Solver(next.system, settings_for(method), {comm, log, timings}).solve(load, {}, solution);
      const Report renewed = solver.solve(load, {}, solution);
      expect_near(solution, next.torn(exact, false));
      EXPECT_NEAR(renewed.iterations, afresh.iterations, 1);
      EXPECT_EQ(renewed.n_coarse_unknowns, afresh.n_coarse_unknowns);
    }
  }
}

} // namespace
} // namespace suture::test
