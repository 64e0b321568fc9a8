#include "linear/krylov.h"

#include "linear/dense.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace suture {

namespace {
/// Counts iterations and decides when they end.
class Progress {
public:
  Progress(const KrylovControl &krylov_control, double measure_of_b)
      : control(krylov_control), initial(measure_of_b) {}

  bool is_over(double value) { return control.ends(value, initial, result); }

  /// A step of conjugate gradients, whose coefficients make up the Lanczos matrix.
  void add_step(double alpha, double beta) {
    diagonal.push_back(1 / alpha + (diagonal.empty() ? 0 : beta / last_alpha));
    if (diagonal.size() > 1)
      off_diagonal.push_back(std::sqrt(beta) / last_alpha);
    last_alpha = alpha;
    ++result.iterations;
  }

  KrylovResult finish() {
    if (!diagonal.empty()) {
      const Vector values = tridiagonal_eigenvalues(diagonal, off_diagonal);
      result.spectrum = {values.front(), values.back()};
    }
    return result;
  }

  KrylovResult result;

private:
  const KrylovControl &control;
  double initial;
  Vector diagonal;
  Vector off_diagonal;
  double last_alpha = 1;
};

/// The iterate of least residual so far.
class BestIterate {
public:
  explicit BestIterate(double measure_of_b) : initial(measure_of_b) {}

  /// Returns false if x has come to rest or drifted off. In the second case it sets x back, and
  /// forgets the later directions.
  bool holds(double value, Vector &x, Directions &directions) {
    ++n_steps;
    if (value < best_value) {
      best_value = value;
      best_x = x;
      best_step = n_steps;
      n_directions = directions.vectors.size();
    }
    // A healthy residual swings too, and may rise for long before it falls. So only one that has
    // already fallen far is judged early.
    const bool has_drifted = value > wide_swing * best_value && n_steps > best_step + longest_swing;
    const bool is_at_rest = n_steps > 2 * best_step + longest_late_rest;
    const bool is_late = best_value <= late_reduction * initial;
    if (!(is_late && (has_drifted || is_at_rest)) && n_steps <= 2 * best_step + longest_early_rest)
      return true;
    if (value < narrow_swing * best_value)
      return false;
    x = best_x;
    directions.vectors.resize(n_directions);
    directions.images.resize(n_directions);
    return false;
  }

private:
  static constexpr double late_reduction = 1e-4;
  /// Over the least residual.
  static constexpr double narrow_swing = 10;
  static constexpr double wide_swing = 100;
  /// In steps.
  static constexpr int longest_swing = 12;
  static constexpr int longest_late_rest = 30;
  static constexpr int longest_early_rest = 400;

  double initial;
  int n_steps = 0;
  int best_step = 0;
  double best_value = INFINITY;
  Vector best_x;
  std::size_t n_directions = 0;
};

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

/// Arnoldi's process with the rotations that solve its least-squares problem.
class Arnoldi {
public:
  Arnoldi(const InnerProduct &inner_product, const Vector &start)
      : dot(inner_product), basis{start}, rhs{dot.norm(start)} {
    scale(basis[0], 1 / rhs[0]);
    residual_direction = basis[0];
  }

  const Vector &newest() const { return basis.back(); }
  int size() const { return static_cast<int>(triangle.size()); }

  /// Takes the operator's image of newest(), and returns the new residual.
  Vector extend(Vector w) {
    Vector column(basis.size());
    for (int pass = 0; pass < 2; ++pass) {
      const Vector overlaps = dot.with_each(basis, w);
      add_combination(w, -1, basis, overlaps);
      add(column, 1, overlaps);
    }
    const double length = dot.norm(w);
    scale(w, length > 0 ? 1 / length : 0);
    for (std::size_t k = 0; k < rotations.size(); ++k) {
      const auto [c, s] = rotations[k];
      const double upper = c * column[k] + s * column[k + 1];
      column[k + 1] = c * column[k + 1] - s * column[k];
      column[k] = upper;
    }
    const double pivot = std::hypot(column.back(), length);
    const auto [c, s] = rotations.emplace_back(column.back() / pivot, length / pivot);
    column.back() = pivot;
    triangle.push_back(std::move(column));
    rhs.push_back(-s * rhs.back());
    rhs[rhs.size() - 2] *= c;

    scale(residual_direction, -s);
    add(residual_direction, c, w);
    basis.push_back(std::move(w));
    Vector residual = residual_direction;
    scale(residual, rhs.back());
    return residual;
  }

  void add_solution(Vector &x) const {
    Vector y(rhs.begin(), rhs.end() - 1);
    for (int j = size() - 1; j >= 0; --j) {
      y[j] /= triangle[j][j];
      for (int i = 0; i < j; ++i)
        y[i] -= triangle[j][i] * y[j];
    }
    add_combination(x, 1, basis, y);
  }

private:
  const InnerProduct &dot;
  std::vector<Vector> basis;
  Vector rhs;
  std::vector<Vector> triangle;
  std::vector<std::pair<double, double>> rotations;
  Vector residual_direction;
};
} // namespace

bool KrylovControl::ends(double value, double initial, KrylovResult &result) const {
  const bool wanted = !observer || observer(result.iterations, value, initial);
  result.converged = value <= std::max(target, reduction * initial);
  return result.converged || !std::isfinite(value) || !wanted ||
         result.iterations >= max_iterations;
}

KrylovResult conjugate_gradients(const KrylovProblem &problem, const Vector &b, Vector &x,
                                 const KrylovControl &control, Directions &directions) {
  x.assign(b.size(), 0);
  Vector r = b;
  Vector z;
  const auto measure = [&] {
    if (problem.measure_preconditioned)
      z = problem.preconditioner(r);
    return problem.measure(problem.measure_preconditioned ? z : r);
  };
  double value = measure();
  Progress progress(control, value);
  BestIterate best(value);
  const auto solve_in_known_directions = [&] {
    const Vector amounts = problem.dot.with_each(directions.vectors, r);
    add_combination(x, 1, directions.vectors, amounts);
    add_combination(r, -1, directions.images, amounts);
  };
  if (!directions.vectors.empty()) {
    solve_in_known_directions();
    value = measure();
  }

  // The last direction, if there was no room for it.
  Vector p;
  Vector q;
  bool has_room = true;
  for (double last_rz = 1; !progress.is_over(value); value = measure()) {
    if (!best.holds(value, x, directions))
      break;
    if (!problem.measure_preconditioned)
      z = problem.preconditioner(r);
    const double rz = problem.dot(r, z);
    add_combination(z, -1, directions.vectors, problem.dot.with_each(directions.images, z));
    if (!has_room)
      add(z, -problem.dot(q, z), p);
    Vector image = problem.matrix(z);
    const double energy = problem.dot(z, image);
    if (!is_positive(energy) || !is_positive(rz))
      break;
    const double slope = problem.dot(z, r);
    add(x, slope / energy, z);
    add(r, -slope / energy, image);
    // The two differ by the part of the residual that rounding has put back into the known
    // directions. No later direction could remove it, and the residual would come to rest.
    if (std::abs(slope - rz) > Directions::largest_drift * rz)
      solve_in_known_directions();
    progress.add_step(rz / energy, rz / std::exchange(last_rz, rz));

    scale(z, 1 / std::sqrt(energy));
    scale(image, 1 / std::sqrt(energy));
    has_room = directions.vectors.size() < directions.capacity;
    (has_room ? directions.vectors.emplace_back() : p).swap(z);
    (has_room ? directions.images.emplace_back() : q).swap(image);
  }
  return progress.finish();
}

KrylovResult gmres(const KrylovProblem &problem, const Vector &b, Vector &x,
                   const KrylovControl &control, int restart) {
  x.assign(b.size(), 0);
  Vector z = problem.preconditioner(b);
  const double initial = problem.measure(z);
  Progress progress(control, initial);
  for (bool over = progress.is_over(initial); !over;) {
    Arnoldi arnoldi(problem.dot, z);
    while (!over && arnoldi.size() < restart) {
      z = arnoldi.extend(problem.preconditioner(problem.matrix(arnoldi.newest())));
      ++progress.result.iterations;
      over = progress.is_over(problem.measure(z));
    }
    arnoldi.add_solution(x);
  }
  return progress.finish();
}

KrylovResult bramble_pasciak(const BramblePasciakProblem &problem, const Vector &b, Vector &x,
                             const KrylovControl &control) {
  x.assign(b.size(), 0);
  auto [z, weighted_z] = problem.preconditioner(b);
  double value = problem.measure(z);
  Progress progress(control, value);
  Vector p(b.size());
  for (double last_zz = 1; !progress.is_over(value); value = problem.measure(z)) {
    const double zz = problem.dot(z, weighted_z);
    const double beta = zz / std::exchange(last_zz, zz);
    scale(p, beta);
    add(p, 1, z);
    const auto [q, weighted_q] = problem.preconditioner(problem.matrix(p));
    const double alpha = zz / problem.dot(p, weighted_q);
    if (!is_positive(alpha) || !is_positive(zz))
      break;
    add(x, alpha, p);
    add(z, -alpha, q);
    add(weighted_z, -alpha, weighted_q);
    progress.add_step(alpha, beta);
  }
  return progress.finish();
}

} // namespace suture
