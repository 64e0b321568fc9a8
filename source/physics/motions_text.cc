#include "physics/rigid_motions.h"

#include "linear/dense.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace suture {
namespace {

/// Reduces the columns to echelon form, rotations first, so that each is as simple as it can be.
void simplify(Matrix &motions, int dimension, double noise) {
  const int n_modes = motions.n_rows();
  int done = 0;
  for (int step = 0; step < n_modes && done < motions.n_columns(); ++step) {
    const int row = (step + dimension) % n_modes;
    int pivot = done;
    for (int column = done; column < motions.n_columns(); ++column)
      if (std::abs(motions(row, column)) > std::abs(motions(row, pivot)))
        pivot = column;
    if (std::abs(motions(row, pivot)) < noise)
      continue;
    std::swap_ranges(motions.column(done), motions.column(done + 1), motions.column(pivot));
    for (int column = 0; column < motions.n_columns(); ++column) {
      const double factor = column == done ? 0 : motions(row, column) / motions(row, done);
      for (int i = 0; i < n_modes; ++i)
        motions(i, column) -= factor * motions(i, done);
    }
    ++done;
  }
  normalize_columns(motions);
}

Point without_noise(Point vector, double noise) {
  for (double &value : vector)
    if (std::abs(value) < noise)
      value = 0;
  return vector;
}

std::string direction_text(Point direction, int dimension) {
  const int axis = main_axis(direction);
  direction = normalized(direction / direction[axis]);
  if (direction == unit_vector(axis))
    return {static_cast<char>('x' + axis)};
  for (double &value : direction)
    value = std::round(1e4 * value) / 1e4;
  return point_text(direction, dimension);
}

std::string rotation_text(const Point &turn, const Point &shift, int dimension,
                          const Bounds &bounds, double noise) {
  const Point offset = cross(turn, shift) / dot(turn, turn);
  const std::string point = point_text(
      without_noise(bounds.centre() + bounds.diameter() * offset, noise * bounds.diameter()),
      dimension);
  if (dimension == 2)
    return "rotation about the point " + point;
  return fmt::format("{} about the axis along {} through {}",
                     std::abs(dot(turn, shift)) > noise ? "screw motion" : "rotation",
                     direction_text(turn, dimension), point);
}

} // namespace

std::string motions_text(Matrix motions, int dimension, const Bounds &bounds, double noise) {
  simplify(motions, dimension, noise);
  std::vector<std::string> translations;
  std::vector<std::string> rotations;
  std::vector<std::string> plain_rotations;
  for (int column = 0; column < motions.n_columns(); ++column) {
    const double *amplitudes = motions.column(column);
    Point shift{};
    Point turn{};
    std::copy_n(amplitudes, dimension, shift.begin());
    std::copy_backward(amplitudes + dimension, amplitudes + motions.n_rows(), turn.end());
    turn = without_noise(turn, noise);
    if (turn == Point{}) {
      translations.push_back("translation along " +
                             direction_text(without_noise(shift, noise), dimension));
    } else {
      rotations.push_back(rotation_text(turn, shift, dimension, bounds, noise));
      plain_rotations.push_back("rotation about " + direction_text(turn, 3));
    }
  }
  // With every translation free, an axis can be anywhere.
  if (static_cast<int>(translations.size()) == dimension)
    rotations = plain_rotations;
  translations.insert(translations.end(), rotations.begin(), rotations.end());
  return fmt::format("{}", fmt::join(translations, "; "));
}

} // namespace suture
