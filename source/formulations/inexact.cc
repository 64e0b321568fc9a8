// A saddle-point system with the block triangular preconditioner
//
//   z_x = A~^-1 r_x,     z_lambda = M^-1 (B z_x - r_lambda),
//
// where M^-1 is FETI-DP's preconditioner. With A~ scaled to lie below A, the product is positive
// definite in the inner product of H = diag(A - A~, M), so conjugate gradients apply too. These are
// sections 4 and 5 of Klawonn and Rheinbach, "Inexact FETI-DP methods".

#include "formulations/formulation.h"
#include "formulations/saddle_point.h"

#include <numeric>
#include <random>

namespace suture {

namespace {
/// The true residual is taken to fall with the preconditioned one, but to lag by this factor.
constexpr double lag_of_true_residual = 100;

/// Lanczos's method finds the smallest eigenvalue to a few percent within this reduction or these
/// steps. It errs upwards, so the scaling has a margin, which is small if the spectrum is a point.
constexpr double lanczos_reduction = 1e-6;
constexpr int lanczos_steps = 40;
constexpr double margin = 0.05;
constexpr double width_of_a_point = 1e-4;

Vector join(Vector top, const Vector &bottom) {
  top.insert(top.end(), bottom.begin(), bottom.end());
  return top;
}

Vector join(SaddlePointSystem::Pair pair) { return join(std::move(pair.first), pair.second); }

class InexactFormulation : public Formulation {
public:
  InexactFormulation(const Tearing &torn, std::unique_ptr<SaddlePointSystem> blocks,
                     const InexactOptions &inexact_options)
      : tearing(torn), system(std::move(blocks)),
        options(inexact_options), pairing{torn.interface.comm(),
                                          join(Vector(system->layout().size(), 1),
                                               torn.interface.dual_product().weights)},
        euclidean(unit_free_product()) {
    if (options.krylov_method == KrylovMethod::cg)
      inverse_factor = estimate_inverse_factor();
  }

  std::vector<KrylovResult> solve(const Vectors &forces, Vectors &u,
                                  const std::vector<PassControl> &controls) override {
    std::vector<KrylovResult> results;
    results.reserve(forces.size());
    u.resize(forces.size());
    for (std::size_t k = 0; k < forces.size(); ++k)
      results.push_back(solve_one(forces[k], u[k], controls[k]));
    return results;
  }

private:
  KrylovResult solve_one(const Vector &forces, Vector &u, const PassControl &control) {
    const Vector b = join(system->right_hand_side(forces));
    const Operator matrix = [&](const Vector &v) {
      return join(system->multiply(top(v), bottom(v)));
    };
    // Only the preconditioned residual is at hand.
    double factor = control.criterion == StoppingCriterion::true_residual ? 0 : 1;
    const auto measure = [&](const Vector &z) {
      const double norm = euclidean.norm(z);
      if (factor == 0 && norm > 0)
        factor = lag_of_true_residual * control.initial_residual / norm;
      return factor * norm;
    };

    Vector v;
    KrylovResult result;
    if (options.krylov_method == KrylovMethod::cg) {
      result = bramble_pasciak(
          {matrix, [&](const Vector &r) { return precondition(r, true); }, pairing, measure}, b, v,
          control.krylov);
      // A breakdown shows that the estimate was too hopeful.
      if (!result.converged)
        inverse_factor *= 2;
    } else {
      result = gmres({matrix, [&](const Vector &r) { return precondition(r, false).first; },
                      euclidean, measure, true},
                     b, v, control.krylov, options.restart);
    }
    u = system->displacements(forces, top(v), bottom(v));
    return result;
  }

  std::ptrdiff_t n_top() const { return static_cast<std::ptrdiff_t>(system->layout().size()); }
  Vector top(const Vector &v) const { return {v.begin(), v.begin() + n_top()}; }
  Vector bottom(const Vector &v) const { return {v.begin() + n_top(), v.end()}; }

  /// z, and H z if it is wanted.
  std::pair<Vector, Vector> precondition(const Vector &r, bool weighted) const {
    Vector x = system->approximate_inverse(top(r));
    scale(x, inverse_factor);
    Vector jumps = system->jump(x);
    add(jumps, -1, bottom(r));
    Vector excess;
    if (weighted) {
      excess = system->stiffness(x);
      add(excess, -1, top(r));
    }
    return {join(std::move(x), precondition_jumps(tearing, jumps)), join(std::move(excess), jumps)};
  }

  /// Displacements and forces are compared through each substructure's mean diagonal stiffness.
  InnerProduct unit_free_product() const {
    Vector for_x = system->norm_weights();
    Vector for_lambda = tearing.interface.dual_product().weights;
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      const Vector diagonal = tearing.substructures[s].diagonal();
      const double mean = std::accumulate(diagonal.begin(), diagonal.end(), 0.) /
                          static_cast<double>(std::max<std::size_t>(diagonal.size(), 1));
      for (int i = 0; i < system->layout().length(s); ++i)
        system->layout().run(for_x, s)[i] *= mean;
      tearing.interface.for_each_dual_run(s, [&](int g, std::size_t offset) {
        for (int i = 0; i < tearing.interface.globs(s)[g].size(); ++i)
          for_lambda[offset + i] /= mean;
      });
    }
    return {tearing.interface.comm(), join(std::move(for_x), for_lambda)};
  }

  /// A little over the inverse of the smallest eigenvalue of A~^-1 A, by Lanczos's method.
  double estimate_inverse_factor() const {
    Vector noise(tearing.layout().size());
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      std::minstd_rand random(tearing.interface.number_of(s) + 1);
      for (int i = 0; i < tearing.layout().length(s); ++i)
        tearing.layout().run(noise, s)[i] = std::uniform_real_distribution(-1., 1.)(random);
    }
    const InnerProduct dot{tearing.interface.comm(), Vector(system->layout().size(), 1)};
    const KrylovProblem problem{[&](const Vector &x) { return system->stiffness(x); },
                                [&](const Vector &r) { return system->approximate_inverse(r); },
                                dot, [&](const Vector &r) { return dot.norm(r); }};
    Vector x;
    Directions none;
    const KrylovResult result =
        conjugate_gradients(problem, system->right_hand_side(noise).first, x,
                            {0, lanczos_reduction, lanczos_steps, {}}, none);
    const auto [smallest, largest] = result.spectrum.value_or(std::pair(1., 1.));
    const bool is_exact = largest - smallest < width_of_a_point;
    return (1 + (is_exact ? 2 * width_of_a_point : margin)) / smallest;
  }

  Tearing tearing;
  std::unique_ptr<SaddlePointSystem> system;
  InexactOptions options;
  InnerProduct pairing;
  InnerProduct euclidean;
  double inverse_factor = 1;
};
} // namespace

std::unique_ptr<Formulation> inexact_formulation(const Tearing &tearing, const Splitting &splitting,
                                                 const CoarseSolver &coarse,
                                                 const InexactOptions &options) {
  const auto make_system = options.reduced ? reduced_system : full_system;
  return std::make_unique<InexactFormulation>(tearing, make_system(tearing, splitting, coarse),
                                              options);
}

} // namespace suture
