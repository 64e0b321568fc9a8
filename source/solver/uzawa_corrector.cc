// Zsaki, Rixen and Paraschivoiu, "A substructure-based iterative inner solver coupled with Uzawa's
// algorithm for the Stokes problem", equations (26) to (28): conjugate gradients on
//
//   (B K^-1 B^T + M / lambda) p = B K^-1 f - g,     then  u = K^-1 (f - B^T p),
//
// preconditioned with the mass matrix over the viscosity. The inner solves differ only in their
// right-hand sides, so each starts from the directions of those before.

#include "solver/corrector.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace suture {

namespace {
/// The errors of some tens of inner solves add up, so each aims at this share of the outer target.
constexpr double inner_share = 0.02;
/// Whatever the target, an inner solve gains this many digits at least, and at most.
constexpr double weakest_inner_reduction = 1e-3;
constexpr double strongest_inner_reduction = 1e-12;
/// Jacobi's preconditioner solves with a mass matrix in few steps on any mesh.
constexpr double mass_reduction = 1e-6;
constexpr int most_mass_iterations = 100;

double schur_weight(const PressureCell &cell) { return 1 / (2 * cell.mu) + 1 / cell.lambda; }

class UzawaCorrector : public Corrector {
public:
  UzawaCorrector(const MixedSystem &mixed, std::unique_ptr<Corrector> inner_corrector,
                 const SolverSettings &solver_settings)
      : system(mixed), inner(std::move(inner_corrector)), settings(solver_settings),
        jacobi(summed(mixed.mass_diagonal(schur_weight))) {
    for (double &value : jacobi)
      value = 1 / value;
    directions.capacity =
        DirectionPolicy{1e6 * settings.direction_memory_mb}.capacity(system.pressure_product());
  }

  KrylovResult correct(const Fields &residual, Fields &correction,
                       const PassControl &control) override {
    const InnerProduct &dot = system.pressure_product();
    const bool is_true = control.criterion == StoppingCriterion::true_residual;
    const Vector no_forces(residual.u.size());
    inner_converged = true;

    Vector rhs = summed(system.divergence(solve_inner(residual.u, control)));
    add(rhs, -1, residual.p);
    const KrylovProblem problem{[&](const Vector &p) {
                                  Vector image =
                                      system.divergence(solve_inner(pressure_forces(p), control));
                                  add(image, 1, system.weighted_mass(MixedSystem::compliance, p));
                                  return summed(std::move(image));
                                },
                                [&](const Vector &r) { return solve_mass(r); }, dot,
                                [&](const Vector &r) {
                                  return is_true ? system.norm({no_forces, r}) : dot.norm(r);
                                },
                                control.criterion == StoppingCriterion::preconditioned_residual};
    KrylovControl outer = control.krylov;
    outer.target /= 2;
    outer.observer = [&](int iteration, double value, double initial) {
      return control.krylov.observer(iteration, value, initial) && inner_converged;
    };
    // The images of these directions are only as accurate as this pass needed them.
    directions = {directions.capacity, {}, {}};
    KrylovResult result = conjugate_gradients(problem, rhs, correction.p, outer, directions);

    Vector forces = residual.u;
    add(forces, -1, pressure_forces(correction.p));
    correction.u = solve_inner(forces, control);
    result.converged = result.converged && inner_converged;
    return result;
  }

  bool risks_digits() const override { return inner->risks_digits(); }

  void describe(Report &report) override {
    inner->describe(report);
    report.inner_iterations = std::exchange(n_inner_iterations, 0);
  }

private:
  Vector summed(Vector p) const {
    system.sum_pressures(p);
    return p;
  }

  Vector pressure_forces(const Vector &p) const {
    Vector f = system.gradient(p);
    system.interface().sum(system.displacement_layout(), f);
    return f;
  }

  Vector solve_inner(const Vector &forces, const PassControl &outer) {
    const Fields rhs{forces, Vector(system.pressure_layout().size())};
    PassControl control{
        outer.criterion, {0, settings.tolerance, settings.max_iterations, {}}, system.norm(rhs)};
    if (outer.criterion == StoppingCriterion::true_residual) {
      // Late directions are short, and their errors matter less.
      control.krylov.reduction = 0;
      control.krylov.target = std::clamp(inner_share * outer.krylov.target,
                                         strongest_inner_reduction * control.initial_residual,
                                         weakest_inner_reduction * control.initial_residual);
    }
    control.krylov.observer = [&](int iteration, double, double) {
      return iteration < iterations_worth_enriching || !inner->can_enrich();
    };
    Fields solution;
    for (;; inner->enrich()) {
      const KrylovResult result = inner->correct(rhs, solution, control);
      n_inner_iterations += result.iterations;
      if (result.iterations >= settings.max_iterations && !result.converged)
        inner_converged = false;
      if (result.converged || !inner->can_enrich())
        return std::move(solution.u);
    }
  }

  Vector solve_mass(const Vector &r) const {
    const InnerProduct &dot = system.pressure_product();
    const KrylovProblem problem{
        [&](const Vector &p) { return summed(system.weighted_mass(schur_weight, p)); },
        [&](const Vector &g) { return scaled(g, jacobi); }, dot,
        [&](const Vector &g) { return std::sqrt(dot(g, scaled(g, jacobi))); }};
    Vector p;
    Directions none;
    conjugate_gradients(problem, r, p, {0, mass_reduction, most_mass_iterations, {}}, none);
    return p;
  }

  const MixedSystem &system;
  std::unique_ptr<Corrector> inner;
  SolverSettings settings;
  Vector jacobi;
  Directions directions;
  int n_inner_iterations = 0;
  bool inner_converged = true;
};
} // namespace

std::unique_ptr<Corrector> uzawa_corrector(const MixedSystem &system,
                                           std::unique_ptr<Corrector> inner,
                                           const SolverSettings &settings) {
  return std::make_unique<UzawaCorrector>(system, std::move(inner), settings);
}

} // namespace suture
