#include "physics/obstacle_shape.h"

#include "physics/obstacle_outline.h"

namespace suture {
namespace {

/// Of the body's size. It balances the rounding of second differences against their truncation.
constexpr double relative_step = 1e-4;

/// The zero set of an expression, differentiated by differences of fourth order.
class LevelSet final : public ObstacleShape::Shape {
public:
  LevelSet(Expression distance, int dimension, double body_size)
      : level(std::move(distance)), n_axes(dimension), size(body_size),
        step(relative_step * body_size) {}

  Gap at(const Point &point) const override {
    const double value = level(point);
    Point gradient{};
    Triad hessian{};
    double roughness = 0;
    for (int i = 0; i < n_axes; ++i) {
      const auto along = [&](double steps) { return level(point + steps * step * unit_vector(i)); };
      const double ahead = along(1), behind = along(-1);
      const double far_ahead = along(2), far_behind = along(-2);
      gradient[i] = (8 * (ahead - behind) - (far_ahead - far_behind)) / (12 * step);
      hessian[i][i] = (ahead - 2 * value + behind) / (step * step);
      const double wide = (far_ahead - 2 * value + far_behind) / (4 * step * step);
      // On a smooth surface the two agree, and at a crease the narrow one is twice the wide one.
      roughness = std::max(roughness, std::abs(hessian[i][i] - wide) - std::abs(wide) / 10);
      for (int j = 0; j < i; ++j)
        hessian[i][j] = hessian[j][i] = mixed_derivative(point, i, j);
    }
    const double slope = length(gradient);
    // As at the centre of a ball, or where the expression is level: no surface is in sight.
    if (std::abs(value) >= slope * size / relative_step)
      return {std::copysign(size, value), unit_vector(n_axes - 1), {}};
    const Point normal = gradient / slope;
    const bool is_smooth = roughness * size < slope;
    return {value / slope, normal, is_smooth ? tangential_part(hessian, normal, slope) : Triad{}};
  }

private:
  double mixed_derivative(const Point &point, int i, int j) const {
    const Point rising = step * (unit_vector(i) + unit_vector(j));
    const Point falling = step * (unit_vector(i) - unit_vector(j));
    return (level(point + rising) + level(point - rising) - level(point + falling) -
            level(point - falling)) /
           (4 * step * step);
  }

  static Triad tangential_part(const Triad &hessian, const Point &normal, double slope) {
    const auto project = [&](const Point &vector) { return vector - dot(vector, normal) * normal; };
    Triad part;
    for (int i = 0; i < 3; ++i)
      part[i] = project(combine(hessian, project(unit_vector(i)))) / slope;
    return part;
  }

  Expression level;
  int n_axes;
  double size;
  double step;
};

} // namespace

ObstacleShape::ObstacleShape(const ObstacleSettings &obstacle, int dimension, double body_size) {
  if (obstacle.distance)
    shape = std::make_shared<LevelSet>(*obstacle.distance, dimension, body_size);
  else
    shape = std::make_shared<RoundedOutline>(obstacle);
}

} // namespace suture
