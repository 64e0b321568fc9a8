#include "formulations/saddle_point.h"

#include "estimators/dual_primal.h"

namespace suture {

namespace {
class FullSystem : public SaddlePointSystem {
public:
  FullSystem(const Tearing &torn, const Splitting &by_constraints, const CoarseSolver &coarse)
      : tearing(torn), splitting(by_constraints), estimator(by_constraints, coarse) {}

  const Layout &layout() const override { return tearing.layout(); }
  Vector norm_weights() const override {
    return tearing.interface.primal_product(layout()).weights;
  }

  Pair right_hand_side(const Vector &forces) const override {
    return {splitting.share_forces(forces), Vector(tearing.interface.dual_size())};
  }

  Pair multiply(const Vector &x, const Vector &lambda) const override {
    Vector forces = tearing.substructures.multiply(x);
    tearing.interface.add_forces(1, lambda, layout(), forces);
    return {splitting.share_forces(std::move(forces)), jump(x)};
  }

  Vector stiffness(const Vector &x) const override {
    return splitting.share_forces(tearing.substructures.multiply(x));
  }
  Vector jump(const Vector &x) const override { return tearing.interface.jump(layout(), x); }
  Vector approximate_inverse(const Vector &r) const override { return estimator.estimate(r); }
  Vector displacements(const Vector & /*forces*/, const Vector &x,
                       const Vector & /*lambda*/) const override {
    return x;
  }

private:
  Tearing tearing;
  const Splitting &splitting;
  DualPrimalEstimator estimator;
};

class ReducedSystem : public SaddlePointSystem {
public:
  ReducedSystem(const Tearing &torn, const Splitting &by_constraints, const CoarseSolver &solver)
      : tearing(torn), splitting(by_constraints), coarse(solver) {}

  const Layout &layout() const override { return splitting.coarse_layout(); }

  Vector norm_weights() const override {
    Vector weights;
    for (int s = 0; s < tearing.substructures.size(); ++s)
      for (std::size_t g = 0; g < splitting.constraints()[s].size(); ++g)
        weights.insert(weights.end(), splitting.constraints()[s][g].n_columns(),
                       1. / tearing.interface.globs(s)[g].n_sharers());
    return weights;
  }

  Pair right_hand_side(const Vector &forces) const override {
    const Vector coarse_forces = splitting.coarse_forces(forces);
    Vector jumps = jump_of(splitting.displacements(forces, coarse_forces, Vector(layout().size())));
    scale(jumps, -1);
    return {splitting.share_coarse_forces(coarse_forces), std::move(jumps)};
  }

  Pair multiply(const Vector &x, const Vector &lambda) const override {
    Vector forces(tearing.layout().size());
    tearing.interface.add_forces(-1, lambda, tearing.layout(), forces);
    const Vector coarse_forces = splitting.coarse_forces(forces);
    Vector top = element_forces(x);
    add(top, -1, coarse_forces);
    return {splitting.share_coarse_forces(top),
            jump_of(splitting.displacements(forces, coarse_forces, x))};
  }

  Vector stiffness(const Vector &x) const override {
    return splitting.share_coarse_forces(element_forces(x));
  }

  Vector jump(const Vector &x) const override {
    Vector u(tearing.layout().size());
    splitting.add_coarse_part(x, u);
    return jump_of(u);
  }

  Vector approximate_inverse(const Vector &r) const override {
    Vector x = r;
    coarse.solve(x);
    return x;
  }

  Vector displacements(const Vector &forces, const Vector &x, const Vector &lambda) const override {
    Vector f = forces;
    tearing.interface.add_forces(-1, lambda, tearing.layout(), f);
    return splitting.displacements(f, splitting.coarse_forces(f), x);
  }

private:
  Vector jump_of(const Vector &u) const { return tearing.interface.jump(tearing.layout(), u); }

  Vector element_forces(const Vector &x) const {
    Vector y(x.size());
    for (int s = 0; s < tearing.substructures.size(); ++s)
      splitting.coarse_problem().elements[s].matrix.multiply(layout().run(x, s),
                                                             layout().run(y, s));
    return y;
  }

  Tearing tearing;
  const Splitting &splitting;
  const CoarseSolver &coarse;
};
} // namespace

std::unique_ptr<SaddlePointSystem> full_system(const Tearing &tearing, const Splitting &splitting,
                                               const CoarseSolver &coarse) {
  return std::make_unique<FullSystem>(tearing, splitting, coarse);
}

std::unique_ptr<SaddlePointSystem>
reduced_system(const Tearing &tearing, const Splitting &splitting, const CoarseSolver &coarse) {
  return std::make_unique<ReducedSystem>(tearing, splitting, coarse);
}

} // namespace suture
