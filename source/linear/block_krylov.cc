// Each step preconditions the residuals, Z = M R, and makes the result orthonormal with respect to
// A, among itself and to all earlier directions: Z = P C, with C upper triangular. Then
//
//   X += P a,     R -= A P a,     a = P^T R.
//
// The Ritz values of M A on the span of all Z are those of C^T C against Z^T R, which is block
// diagonal.

#include "linear/block_krylov.h"

#include "linear/dense.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace suture {

namespace {
/// A direction with less than this share of its energy outside the others is left out. Scaled up,
/// its image would be mostly rounding.
constexpr double least_new_energy = 1e-8;
/// The iteration gives up after so many steps in which no residual has fallen below its least.
constexpr int longest_rest = 30;

/// Keeps the entries with these numbers, which ascend.
template <typename T>
void keep(std::vector<T> &values, const std::vector<int> &numbers) {
  for (std::size_t k = 0; k < numbers.size(); ++k)
    std::swap(values[k], values[numbers[k]]);
  values.resize(numbers.size());
}

class RitzValues {
public:
  /// The columns of C and the block of Z^T R for the new directions.
  void add_step(const Matrix &columns, const Matrix &products) {
    const int first = factor.n_columns();
    const int n = first + columns.n_columns();
    const Cholesky root(products);
    is_valid = is_valid && columns.n_rows() == n && root.succeeded();
    for (int j = 0; j < products.n_rows() && is_valid && first > 0; ++j)
      is_valid = std::pow(root.lower()(j, j), 2) > least_independence * products(j, j);
    if (!is_valid)
      return;
    Matrix grown(n, n);
    set_block(grown, 0, 0, factor);
    set_block(grown, 0, first, transpose(root.solve_lower(Op::plain, transpose(columns))));
    factor = std::move(grown);
  }

  std::optional<std::pair<double, double>> extremes() const {
    if (factor.empty())
      return {};
    const Vector values = eigenvalues(transposed_product(factor, factor));
    return std::pair(values.front(), values.back());
  }

private:
  /// Residuals that are nearer to the span of the others magnify the preconditioner's rounding.
  static constexpr double least_independence = 1e-4;

  /// C L^-T, where L L^T = Z^T R.
  Matrix factor;
  /// Until directions are forgotten, or the residuals come to depend on each other.
  bool is_valid = true;
};

class BlockIteration {
public:
  BlockIteration(const BlockProblem &block_problem, Vectors b,
                 const std::vector<KrylovControl> &all_controls, Directions &known)
      : problem(block_problem), controls(all_controls), directions(known),
        n_inherited(static_cast<int>(known.vectors.size())), results(b.size()), active(b.size()),
        least(b.size(), INFINITY), r(std::move(b)) {
    std::iota(active.begin(), active.end(), 0);
    for (const Vector &residual : r) {
      initial.push_back(problem.measure(residual));
      x.emplace_back(residual.size());
    }
    solve_in(directions);
  }

  std::vector<KrylovResult> run(Vectors &solutions) {
    solutions.assign(results.size(), {});
    while (retire_finished(solutions) && n_idle_steps < longest_rest && step())
      for (const int k : active)
        ++results[k].iterations;
    for (std::size_t j = 0; j < active.size(); ++j)
      solutions[active[j]] = std::move(x[j]);

    // The directions of an iteration that has come to rest are no longer conjugate.
    const std::size_t n_kept =
        active.empty() ? std::min(directions.capacity, directions.vectors.size()) : n_inherited;
    directions.vectors.resize(n_kept);
    directions.images.resize(n_kept);
    const auto spectrum = ritz_values.extremes();
    for (KrylovResult &result : results)
      result.spectrum = result.iterations > 0 ? spectrum : std::nullopt;
    return results;
  }

private:
  /// Returns the amounts a.
  Matrix solve_in(const Directions &space) {
    Matrix amounts = problem.dot.of_all_pairs(space.vectors, r);
    add_combinations(x, 1, space.vectors, amounts);
    add_combinations(r, -1, space.images, amounts);
    return amounts;
  }

  /// Returns whether any are left.
  bool retire_finished(Vectors &solutions) {
    std::vector<int> unfinished;
    ++n_idle_steps;
    for (int j = 0; j < static_cast<int>(active.size()); ++j) {
      const int k = active[j];
      const double value = problem.measure(r[j]);
      if (value < least[k]) {
        least[k] = value;
        n_idle_steps = 0;
      }
      if (controls[k].ends(value, initial[k], results[k]))
        solutions[k] = std::move(x[j]);
      else
        unfinished.push_back(j);
    }
    keep(active, unfinished);
    keep(x, unfinished);
    keep(r, unfinished);
    return !active.empty();
  }

  /// False if it has found no new direction.
  bool step() {
    Directions added{0, problem.preconditioner(r), {}};
    const Matrix products = problem.dot.of_all_pairs(added.vectors, r);
    const Matrix overlaps = problem.dot.of_all_pairs(directions.images, added.vectors);
    add_combinations(added.vectors, -1, directions.vectors, overlaps);
    added.images = problem.matrix(added.vectors);
    std::vector<int> chosen;
    const Matrix triangle = orthonormalize(added, overlaps, chosen);
    if (chosen.empty())
      return false;
    const Matrix amounts = solve_in(added);

    const Matrix columns = join_rows(
        block(overlaps, n_inherited, overlaps.n_rows() - n_inherited, 0, overlaps.n_columns()),
        triangle);
    ritz_values.add_step(select_columns(columns, chosen),
                         select_rows(select_columns(products, chosen), chosen));
    remember(std::move(added));
    const Matrix slopes = transposed_product(triangle, amounts);
    if (std::any_of(chosen.begin(), chosen.end(), [&](int j) {
          return std::abs(slopes(j, j) - products(j, j)) >
                 Directions::largest_drift * products(j, j);
        }))
      solve_in(directions);
    return true;
  }

  /// By Gram and Schmidt, twice over. Returns their rows of C, and lists the vectors that it keeps.
  Matrix orthonormalize(Directions &added, const Matrix &overlaps, std::vector<int> &chosen) const {
    const int n = static_cast<int>(added.vectors.size());
    Matrix triangle(n, n);
    Directions kept;
    for (int j = 0; j < n; ++j) {
      Vector &z = added.vectors[j];
      Vector &image = added.images[j];
      for (int pass = 0; pass < 2; ++pass) {
        const Vector amounts = problem.dot.with_each(kept.images, z);
        add_combination(z, -1, kept.vectors, amounts);
        add_combination(image, -1, kept.images, amounts);
        for (int i = 0; i < static_cast<int>(amounts.size()); ++i)
          triangle(i, j) += amounts[i];
      }
      const double energy = problem.dot(z, image);
      const double old_length = std::hypot(column_norm(overlaps, j), column_norm(triangle, j));
      if (!std::isfinite(energy) || energy <= least_new_energy * old_length * old_length)
        continue;
      triangle(static_cast<int>(chosen.size()), j) = std::sqrt(energy);
      scale(z, 1 / std::sqrt(energy));
      scale(image, 1 / std::sqrt(energy));
      kept.vectors.push_back(std::move(z));
      kept.images.push_back(std::move(image));
      chosen.push_back(j);
    }
    added = std::move(kept);
    return block(triangle, 0, static_cast<int>(chosen.size()), 0, n);
  }

  /// The last block is needed even if there is no room for it.
  void remember(Directions added) {
    for (const auto member : {&Directions::vectors, &Directions::images}) {
      Vectors &all = directions.*member;
      all.resize(std::min(all.size(), directions.capacity));
      std::move((added.*member).begin(), (added.*member).end(), std::back_inserter(all));
    }
  }

  const BlockProblem &problem;
  const std::vector<KrylovControl> &controls;
  Directions &directions;
  int n_inherited;
  std::vector<KrylovResult> results;
  /// The right-hand sides that are still iterated on. x and r hold only these.
  std::vector<int> active;
  /// For each right-hand side, its measure, and the least of its residuals.
  Vector initial;
  Vector least;
  Vectors x;
  Vectors r;
  int n_idle_steps = 0;
  RitzValues ritz_values;
};
} // namespace

std::vector<KrylovResult> block_conjugate_gradients(const BlockProblem &problem, Vectors b,
                                                    Vectors &x,
                                                    const std::vector<KrylovControl> &controls,
                                                    Directions &directions) {
  return BlockIteration(problem, std::move(b), controls, directions).run(x);
}

} // namespace suture
