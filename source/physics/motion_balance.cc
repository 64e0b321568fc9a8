#include "physics/motion_balance.h"

#include "linear/dense.h"

namespace suture {

std::optional<Balance> balance_motions(const Matrix &stiffness, const Matrix &volume_changes,
                                       const Matrix &forces, const Matrix &given_changes) {
  // The volumes fix the motions that change them, and the forces fix the others.
  const Matrix keeping = null_space(volume_changes, negligible_volume_change);
  const Matrix changing = null_space(transpose(keeping), 0.5);
  const Matrix changes = product(volume_changes, changing);
  const Cholesky squares = nearest_cholesky(transposed_product(changes, changes));
  Matrix amplitudes = product(changing, squares.solve(transposed_product(changes, given_changes)));
  scale(amplitudes, -1);

  Matrix left = given_changes;
  add_product(left, 1, volume_changes, Op::plain, amplitudes, Op::plain);
  for (int column = 0; column < left.n_columns(); ++column)
    if (column_norm(left, column) > negligible_volume_change * column_norm(given_changes, column))
      return {};

  const auto unbalanced = [&] {
    Matrix rest = forces;
    add_product(rest, -1, stiffness, Op::plain, amplitudes, Op::plain);
    return rest;
  };
  const Matrix reduced = transposed_product(keeping, product(stiffness, keeping));
  add(amplitudes, 1,
      product(keeping, solve_general(reduced, transposed_product(keeping, unbalanced()))));
  Matrix pressures = product(changes, squares.solve(transposed_product(changing, unbalanced())));
  scale(pressures, -1);
  return Balance{amplitudes, pressures};
}

} // namespace suture
