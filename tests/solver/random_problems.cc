#include "random_problem.h"

#include <cstdlib>

namespace suture {
namespace {

/// SUTURE_SEEDS=200 widens every test here from its quick subset.
unsigned n_seeds(unsigned quick) {
  const char *wish = std::getenv("SUTURE_SEEDS");
  return wish != nullptr ? std::stoul(wish) : quick;
}

/// Each number of ranks gets problems of its own.
unsigned seed_of(unsigned number) { return 1000 * Communicator().size() + number; }

TEST(RandomProblems, DefaultsAgreeWithDirect) {
  for (unsigned k = 0; k < n_seeds(20); ++k)
    expect_agrees_with_direct(
        Case(RandomProblem(seed_of(k), 6).get()).set("Solver/Method", "BDDC"));
}

/// Entries of the subsection Solver.
using Variant = std::vector<std::pair<std::string, std::string>>;

std::vector<Variant> all_variants() {
  std::vector<Variant> variants;
  for (const char *method :
       {"FETI-DP", "BDDC", "FETI-1", "FETI-2", "P-FETI-1", "P-FETI-2", "BDD", "iFETI-DP",
        "irFETI-DP", "FETI-I", "FETI-IA", "FETI-DPI", "FETI-DPIA"}) {
    variants.push_back({{"Method", method}});
    variants.push_back({{"Method", method}, {"Preconditioner", "lumped"}});
  }
  const std::vector<Variant> more = {
      {{"Method", "FETI-DP"}, {"Constraints", "none"}},
      {{"Method", "FETI-DP"}, {"Constraints", "edges, flux"}, {"Boundary vertices", "false"}},
      {{"Method", "FETI-DP"}, {"Constraints", "adaptive"}, {"Scaling", "stiffness"}},
      {{"Method", "FETI-DP"}, {"Constraints", "vertices, volume"}, {"Scaling", "multiplicity"}},
      {{"Method", "FETI-DP"}, {"Scaling", "deluxe"}, {"Direct solver", "CHOLMOD"}},
      {{"Method", "FETI-DP"}, {"Reorthogonalization", "false"}, {"Coarse solver", "distributed"}},
      {{"Method", "BDDC"}, {"Constraints", "vertices, faces, rotations"}},
      {{"Method", "BDDC"}, {"Constraints", "vertices, edges, volume"}},
      {{"Method", "BDDC"}, {"Direct solver", "Amesos2"}, {"Reuse directions", "false"}},
      {{"Method", "BDDC"}, {"Direct solver", "MUMPS"}, {"Direction memory", "0.01"}},
      {{"Method", "BDDC"}, {"Coarse solver", "multilevel"}},
      {{"Method", "BDDC"}, {"Coarse solver", "ML"}},
      {{"Method", "FETI-1"}, {"Projector weight", "Dirichlet"}},
      {{"Method", "FETI-2"}, {"Constraints", "adaptive"}, {"Projector weight", "Dirichlet"}},
      {{"Method", "P-FETI-2"}, {"Constraints", "vertices, rotations, flux, volume"}},
      {{"Method", "FETI-IA"}, {"Preconditioner", "Dirichlet"}},
      {{"Method", "irFETI-DP"}, {"Krylov method", "CG"}},
      {{"Method", "irFETI-DP"}, {"Krylov method", "CG"}, {"Coarse solver", "ML"}},
      {{"Method", "iFETI-DP"}, {"Krylov method", "CG"}},
      {{"Method", "iFETI-DP"},
       {"Neumann solver", "incomplete Cholesky"},
       {"Dirichlet solver", "ML"}},
      {{"Method", "iFETI-DP"},
       {"Neumann solver", "ML"},
       {"Dirichlet solver", "incomplete Cholesky"}}};
  variants.insert(variants.end(), more.begin(), more.end());
  return variants;
}

class EveryMethod : public testing::TestWithParam<Variant> {};

TEST_P(EveryMethod, AgreesWithDirect) {
  const std::vector<Variant> variants = all_variants();
  const auto number = std::find(variants.begin(), variants.end(), GetParam()) - variants.begin();
  for (unsigned k = 0; k < n_seeds(2); ++k) {
    Case problem = RandomProblem(seed_of(200 + 7 * number + k), 2).get();
    for (const auto &[entry, value] : GetParam())
      problem.set("Solver/" + entry, value);
    expect_agrees_with_direct(problem);
  }
}

/// The outer loop would get there even with a broken preconditioner, so the count is checked too.
TEST_P(EveryMethod, ConvergesAtTheRateOfItsPreconditioner) {
  Case problem = Case::unit_box(2, 24, "Q2-P1disc")
                     .set("Materials/m/Poisson's ratio", 0.3)
                     .set("Materials/m/Body force", "y; -1")
                     .on("clamp", "0", "Displacement", "0; 0")
                     .set("Subdomains/Count", "4,4");
  for (const auto &[entry, value] : GetParam())
    problem.set("Solver/" + entry, value);
  const Report report = problem.solve().solve;
  const bool is_lumped = GetParam().back().second == "lumped";
  EXPECT_LE(report.iterations, is_lumped ? 70 : 32);
  // The theory of all these methods has 1 as the least eigenvalue. GMRES gives no estimates.
  if (report.eigenvalues) {
    EXPECT_GT(report.eigenvalues->min, 0.98);
    EXPECT_LT(report.eigenvalues->min, 1.2);
    EXPECT_TRUE(is_lumped || report.eigenvalues->max < 16) << report.eigenvalues->max;
  }
}

INSTANTIATE_TEST_SUITE_P(RandomProblems, EveryMethod, testing::ValuesIn(all_variants()));

} // namespace
} // namespace suture
