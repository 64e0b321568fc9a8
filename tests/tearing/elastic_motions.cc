// Subdomains whose rigid motions cost energy, against LAPACK on the whole matrix.

#include "truss.h"

#include "solver/method.h"
#include "solver/solver.h"
#include "tearing/rigid_motions.h"

#include <gtest/gtest.h>

#include <random>

namespace suture::test {
namespace {

std::vector<SolverSettings> all_methods() {
  std::vector<SolverSettings> all;
  for (const Method method : {Method::bddc, Method::feti_dp, Method::feti_1, Method::feti_2,
                              Method::p_feti_1, Method::p_feti_2, Method::bdd, Method::ifeti_dp,
                              Method::irfeti_dp, Method::feti_i, Method::feti_dpi})
    for (const Preconditioner preconditioner :
         {Preconditioner::automatic, Preconditioner::lumped}) {
      SolverSettings &settings = all.emplace_back();
      settings.method = method;
      settings.preconditioner = preconditioner;
    }
  const auto variant_of = [&](Method method) -> SolverSettings & {
    all.emplace_back().method = method;
    return all.back();
  };
  variant_of(Method::bddc).coarse_solver = CoarseSolverKind::multilevel;
  variant_of(Method::bddc).constraints.automatic = false; // none
  ConstraintKinds &kinds = variant_of(Method::feti_dp).constraints;
  kinds.automatic = false;
  kinds.adaptive = true;
  variant_of(Method::ifeti_dp).neumann_solver = LocalSolver::incomplete_cholesky;
  return all;
}

/// The load is that of a random displacement, so that the answer is well defined however soft the
/// supports are.
void expect_every_method_solves(const TrussRecipe &recipe, double accuracy) {
  const Communicator comm;
  const Truss truss(recipe, comm);
  std::mt19937 random(1);
  Matrix exact(truss.dense.n_rows(), 1);
  std::generate_n(exact.data(), exact.size(),
                  [&] { return 1e-3 * static_cast<double>(random() % 1000); });
  const MixedVector load = truss.torn(product(truss.dense, exact), true);
  const MixedVector expected = truss.torn(exact, false);

  for (SolverSettings settings : all_methods()) {
    SCOPED_TRACE(name_of(settings.method));
    settings.tolerance = 1e-11;
    Log log;
    Timings timings;
    MixedVector solution;
    const Report report =
        Solver(truss.system, settings, {comm, log, timings}).solve(load, {}, solution);
    EXPECT_TRUE(report.converged) << report.advice;
    EXPECT_LE(report.iterations, 80);
    for (std::size_t s = 0; s < solution.displacement.size(); ++s)
      for (std::size_t i = 0; i < solution.displacement[s].size(); ++i)
        ASSERT_NEAR(solution.displacement[s][i], expected.displacement[s][i], accuracy);
  }
}

TrussRecipe clamped() {
  TrussRecipe recipe;
  recipe.support = [](int i, int) { return std::pair(i == 0 ? 0 : 2, 0.); };
  return recipe;
}

TrussRecipe on_foundation(TrussRecipe recipe, double spring) {
  recipe.foundation = [spring](int, int j) { return j == 0 ? spring : 0; };
  return recipe;
}

/// A pin at one end of the first subdomain's base, and a roller that is almost in line with it.
TrussRecipe nearly_hinged(double angle) {
  TrussRecipe recipe;
  recipe.support = [angle](int i, int j) {
    if (j == 0 && i == 2)
      return std::pair(1, std::acos(0.) + angle);
    return std::pair((i == 0 && j == 0) || (i == Truss::width && j == Truss::width) ? 0 : 2, 0.);
  };
  return recipe;
}

TEST(ElasticMotions, EveryMethodTakesFoundationsFromWeakToStiff) {
  for (const double spring : {1e-18, 1e-12, 1e-6, 1., 1e3}) {
    SCOPED_TRACE(spring);
    expect_every_method_solves(on_foundation(clamped(), spring), 1e-7);
  }
}

TEST(ElasticMotions, AFoundationAloneHoldsABody) {
  for (const double spring : {1e-6, 1e-2, 1e3}) {
    SCOPED_TRACE(spring);
    expect_every_method_solves(on_foundation({}, spring), 1e-5);
  }
}

TEST(ElasticMotions, ASingleSpringLeavesARotationInTheKernel) {
  TrussRecipe recipe = clamped();
  recipe.foundation = [](int i, int j) { return i == 4 && j == 4 ? 0.1 : 0; };
  const LooseMotions motions(Truss(recipe, Communicator(MPI_COMM_SELF)).system.subdomains[4]);
  EXPECT_EQ(motions.kernel.n_columns(), 1);
  EXPECT_EQ(motions.elastic.n_columns(), 2);
  expect_every_method_solves(recipe, 1e-7);
}

TEST(ElasticMotions, EveryMethodTakesAWeakRestraint) {
  for (const double angle : {1e-8, 1e-5, 1e-2, 0.1, 0.3}) {
    SCOPED_TRACE(angle);
    expect_every_method_solves(nearly_hinged(angle), 1e-7);
  }
}

/// Under compression, each floating subdomain is unstable by itself.
TEST(ElasticMotions, EveryMethodTakesPrestress) {
  for (const double tension : {1e-2, -1e-3}) {
    SCOPED_TRACE(tension);
    TrussRecipe recipe = clamped();
    recipe.tension = tension;
    expect_every_method_solves(recipe, 1e-7);
  }
}

/// The outer loop would hide a spring that was left in. An exact estimator gives back every
/// continuous displacement from its forces.
TEST(ElasticMotions, TheSpringsAreTakenOutExactly) {
  TrussRecipe compressed = clamped();
  compressed.tension = -1e-3;
  const Communicator comm;
  for (const TrussRecipe &recipe : {on_foundation(clamped(), 1e-12), on_foundation({}, 1e-2),
                                    on_foundation({}, 1e4), nearly_hinged(1e-4), compressed})
    for (const Method method : {Method::feti_dp, Method::feti_1, Method::feti_2}) {
      const Truss truss(recipe, comm);
      Log log;
      Timings timings;
      const Context context{comm, log, timings};
      SolverSettings settings;
      settings.method = method;
      const Plan plan = make_plan(truss.system, settings, context);
      const Interface interface(truss.system, comm, true);
      Substructures substructures(truss.system, plan.substructures, context);
      const AssembledMethod assembled(truss.system, interface, substructures, substructures, plan,
                                      settings, context);

      std::mt19937 random(comm.rank());
      Vector u(substructures.layout().size());
      std::generate(u.begin(), u.end(), [&] { return random() % 1000; });
      interface.sum(substructures.layout(), u);
      Vector error = assembled.estimator().estimate(substructures.multiply(u));
      add(error, -1, u);
      const InnerProduct dot = interface.primal_product(substructures.layout());
      EXPECT_LT(dot.norm(error), 1e-9 * dot.norm(u)) << name_of(method);
    }
}

} // namespace
} // namespace suture::test
