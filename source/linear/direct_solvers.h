#pragma once

// The solvers among which factorize() chooses.

#include "linear/factorization.h"

namespace suture {

std::unique_ptr<Factorization> factorize_multifrontal(const SparseMatrix &matrix, int n_nodes,
                                                      bool single_precision);
std::unique_ptr<Factorization> factorize_by_cholmod(const SparseMatrix &matrix, int n_nodes);
std::unique_ptr<Factorization> factorize_by_mumps(const SparseMatrix &matrix, int n_nodes);
std::unique_ptr<Factorization> factorize_by_amesos2(const SparseMatrix &matrix, int n_nodes);

[[noreturn]] void throw_not_positive_definite();

} // namespace suture
