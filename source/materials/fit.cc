// The stress is linear in a law's moduli. So linear least squares find those, and Levenberg and
// Marquardt's method varies only the exponents and limits: the variable projection of Golub and
// Pereyra, "The differentiation of pseudo-inverses and nonlinear least squares problems whose
// variables separate".

#include "materials/fit.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multifit.h>
#include <gsl/gsl_multifit_nlinear.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace suture::hyperelastic {
namespace {

using Kind = Coefficient::Kind;

constexpr double noise_floor = 0.1;
/// Beyond three terms, the coefficients that real data give are arbitrary.
constexpr std::size_t max_automatic_terms = 3;
/// A further term must cut the error to this share, and is not tried below the error of a gauge.
constexpr double worthwhile_gain = 0.8;
constexpr double negligible_error = 1e-4;
/// Data without stiffening drive a limit to infinity. At this one it has no effect any more.
constexpr double max_limit = 1e9;
/// Every start gets a few iterations, and only the best few get all that they need.
constexpr std::size_t n_first_iterations = 6;
constexpr std::size_t n_refined = 3;
constexpr std::size_t max_iterations = 100;
constexpr double step_tolerance = 1e-8;

/// One for each point, so that fit_error() is the norm of the weighted errors.
std::vector<double> weights_of(const TestCurve &curve) {
  double largest = 0;
  for (const Measurement &point : curve.points)
    largest = std::max(largest, std::abs(point.stress));
  std::vector<double> weights;
  weights.reserve(curve.points.size());
  for (const Measurement &point : curve.points)
    weights.push_back(1 / (std::max(std::abs(point.stress), noise_floor * largest) *
                           std::sqrt(static_cast<double>(curve.points.size()))));
  return weights;
}

/// GSL would abort the program where it can as well return a status.
class QuietGsl {
public:
  QuietGsl() : previous(gsl_set_error_handler_off()) {}
  QuietGsl(const QuietGsl &) = delete;
  QuietGsl &operator=(const QuietGsl &) = delete;
  ~QuietGsl() { gsl_set_error_handler(previous); }

private:
  gsl_error_handler_t *previous;
};

template <typename T>
std::unique_ptr<T, void (*)(T *)> owned(T *pointer, void (*free)(T *)) {
  if (pointer == nullptr)
    throw std::bad_alloc();
  return {pointer, free};
}

struct Candidate {
  Coefficients coefficients;
  double error = std::numeric_limits<double>::infinity();
};

/// For one number of terms.
class LeastSquares {
public:
  LeastSquares(const RubberLaw &rubber, const std::vector<TestCurve> &curves, std::size_t n_values)
      : law(rubber), values(n_values) {
    for (const TestCurve &curve : curves) {
      const std::vector<double> weights = weights_of(curve);
      for (std::size_t i = 0; i < weights.size(); ++i) {
        rows.push_back({curve.mode, curve.points[i].stretch, weights[i]});
        targets.push_back(weights[i] * curve.points[i].stress);
      }
    }
    for (std::size_t i = 0; i < n_values; ++i)
      (law.coefficient(i).kind == Kind::modulus ? moduli : shapes).push_back(i);
  }

  Candidate solve_from(const Coefficients &start, std::size_t n_iterations = max_iterations) {
    if (rows.size() < values.size())
      return {};
    values = start;
    if (!shapes.empty())
      vary_shapes(n_iterations);
    const auto residuals = owned(gsl_vector_alloc(rows.size()), gsl_vector_free);
    const double error = solve_moduli(*residuals);
    return std::isfinite(error) ? Candidate{values, error} : Candidate{};
  }

private:
  struct Row {
    Mode mode;
    double stretch;
    double weight;
  };

  /// Returns the error, or NaN where the law does not reach all of the data.
  double solve_moduli(gsl_vector &residuals) {
    const std::size_t n = rows.size();
    const gsl_vector_const_view wanted = gsl_vector_const_view_array(targets.data(), n);
    gsl_vector_memcpy(&residuals, &wanted.vector);
    const auto basis = owned(gsl_matrix_alloc(n, moduli.size()), gsl_matrix_free);
    for (std::size_t j = 0; j < moduli.size(); ++j) {
      for (const std::size_t index : moduli)
        values[index] = index == moduli[j] ? 1 : 0;
      const EnergyPointer term = law.energy(values);
      for (std::size_t i = 0; i < n; ++i) {
        const double entry = rows[i].weight * nominal_stress(*term, rows[i].mode, rows[i].stretch);
        if (!std::isfinite(entry))
          return std::numeric_limits<double>::quiet_NaN();
        gsl_matrix_set(basis.get(), i, j, entry);
      }
    }
    const auto work = owned(gsl_multifit_linear_alloc(n, moduli.size()), gsl_multifit_linear_free);
    const auto solution = owned(gsl_vector_alloc(moduli.size()), gsl_vector_free);
    const auto covariance = owned(gsl_matrix_alloc(moduli.size(), moduli.size()), gsl_matrix_free);
    double squared_error = 0;
    if (gsl_multifit_linear(basis.get(), &wanted.vector, solution.get(), covariance.get(),
                            &squared_error, work.get()) != GSL_SUCCESS)
      return std::numeric_limits<double>::quiet_NaN();
    for (std::size_t j = 0; j < moduli.size(); ++j)
      values[moduli[j]] = gsl_vector_get(solution.get(), j);
    gsl_multifit_linear_residuals(basis.get(), &wanted.vector, solution.get(), &residuals);
    return std::sqrt(squared_error);
  }

  /// The unknown of a limit is its logarithm, which keeps it positive.
  bool is_limit(std::size_t k) const { return law.coefficient(shapes[k]).kind == Kind::limit; }

  void set_shapes(const gsl_vector &unknowns) {
    for (std::size_t k = 0; k < shapes.size(); ++k) {
      const double unknown = gsl_vector_get(&unknowns, k);
      values[shapes[k]] = is_limit(k) ? std::min(std::exp(unknown), max_limit) : unknown;
    }
  }

  void vary_shapes(std::size_t n_iterations) {
    gsl_multifit_nlinear_fdf problem{};
    problem.n = rows.size();
    problem.p = shapes.size();
    problem.params = this;
    problem.f = [](const gsl_vector *unknowns, void *self, gsl_vector *residuals) -> int {
      static_cast<LeastSquares *>(self)->set_shapes(*unknowns);
      static_cast<LeastSquares *>(self)->solve_moduli(*residuals);
      return GSL_SUCCESS;
    };
    const auto start = owned(gsl_vector_alloc(shapes.size()), gsl_vector_free);
    for (std::size_t k = 0; k < shapes.size(); ++k)
      gsl_vector_set(start.get(), k, is_limit(k) ? std::log(values[shapes[k]]) : values[shapes[k]]);
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    method.scale = gsl_multifit_nlinear_scale_levenberg; // all unknowns are of order one
    const auto work =
        owned(gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, problem.n, problem.p),
              gsl_multifit_nlinear_free);
    // Whatever stops the iteration, its last point is its best, and is judged by its error.
    int reason = 0;
    gsl_multifit_nlinear_init(start.get(), &problem, work.get());
    gsl_multifit_nlinear_driver(n_iterations, step_tolerance, 0, 0, nullptr, nullptr, &reason,
                                work.get());
    set_shapes(*gsl_multifit_nlinear_position(work.get()));
  }

  const RubberLaw &law;
  Coefficients values;
  /// Positions among the values.
  std::vector<std::size_t> moduli, shapes;
  std::vector<Row> rows;
  std::vector<double> targets;
};

/// All combinations of typical values, with the terms in rising order.
std::vector<Coefficients> starts_for(const RubberLaw &law, std::size_t n_terms) {
  const std::size_t in_term = law.coefficients.size();
  std::vector<Coefficients> starts = {Coefficients(n_terms * in_term)};
  for (std::size_t i = 0; i < n_terms * in_term; ++i) {
    if (law.coefficient(i).kind == Kind::modulus)
      continue;
    std::vector<Coefficients> extended;
    for (const Coefficients &start : starts)
      for (const double value : law.coefficient(i).typical)
        if (i < in_term || value > start[i - in_term])
          extended.emplace_back(start)[i] = value;
    starts = extended;
  }
  return starts;
}

bool has_positive_moduli(const RubberLaw &law, const Coefficients &values) {
  for (std::size_t i = 0; i < values.size(); ++i)
    if (law.coefficient(i).kind == Kind::modulus && values[i] <= 0)
      return false;
  return true;
}

Candidate best_with(std::size_t n_terms, const RubberLaw &law,
                    const std::vector<TestCurve> &curves) {
  LeastSquares problem(law, curves, n_terms * law.coefficients.size());
  std::vector<Candidate> candidates;
  const auto keep_if_usable = [&](const Candidate &found) {
    if (!found.coefficients.empty() &&
        (law.max_terms == 1 || has_positive_moduli(law, found.coefficients)))
      candidates.push_back(found);
  };
  const auto by_error = [](const Candidate &a, const Candidate &b) { return a.error < b.error; };
  for (const Coefficients &start : starts_for(law, n_terms))
    keep_if_usable(problem.solve_from(start, n_first_iterations));
  std::stable_sort(candidates.begin(), candidates.end(), by_error);
  candidates.resize(std::min(candidates.size(), n_refined));
  for (const Candidate &promising : std::vector(candidates))
    keep_if_usable(problem.solve_from(promising.coefficients));
  return candidates.empty() ? Candidate{}
                            : *std::min_element(candidates.begin(), candidates.end(), by_error);
}

} // namespace

double fit_error(const StrainEnergy &energy, const TestCurve &curve) {
  const std::vector<double> weights = weights_of(curve);
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const auto [stretch, stress] = curve.points[i];
    sum += std::pow(weights[i] * (nominal_stress(energy, curve.mode, stretch) - stress), 2);
  }
  return std::sqrt(sum);
}

Coefficients fit(const RubberLaw &law, const std::vector<TestCurve> &curves,
                 const Coefficients &start) {
  const QuietGsl quiet;
  Candidate best;
  if (!start.empty())
    best = LeastSquares(law, curves, start.size()).solve_from(start);
  if (!start.empty() && law.max_terms > 1)
    return best.coefficients;
  for (std::size_t n_terms = 1; n_terms <= std::min(law.max_terms, max_automatic_terms); ++n_terms)
    if (best.error > negligible_error)
      if (const Candidate found = best_with(n_terms, law, curves);
          found.error < (n_terms > 1 ? worthwhile_gain : 1) * best.error)
        best = found;
  return best.coefficients;
}

} // namespace suture::hyperelastic
