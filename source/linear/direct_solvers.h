#pragma once

// The solvers among which factorize() and direct_coarse_solver() choose.

#include "linear/coarse_solver.h"

namespace suture {

std::unique_ptr<Factorization> factorize_multifrontal(const SparseMatrix &matrix, int n_nodes,
                                                      const FactorizationOptions &options);
std::unique_ptr<Factorization> factorize_by_cholmod(const SparseMatrix &matrix, int n_nodes);
std::unique_ptr<Factorization> factorize_by_mumps(const SparseMatrix &matrix, int n_nodes);
std::unique_ptr<Factorization> factorize_by_amesos2(const SparseMatrix &matrix, int n_nodes);

std::unique_ptr<CoarseSolver> root_coarse_solver(CoarseProblem problem,
                                                 const FactorizationOptions &options);
std::unique_ptr<CoarseSolver> condensing_coarse_solver(const CoarseProblem &problem,
                                                       const FactorizationOptions &options);
std::unique_ptr<CoarseSolver> amesos2_coarse_solver(const CoarseProblem &problem);

[[noreturn]] void throw_not_positive_definite();

} // namespace suture
