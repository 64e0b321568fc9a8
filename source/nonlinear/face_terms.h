#pragma once

// Integrals over deformed faces. A stress Q that follows a face has the load stiffness
//
//   integral of  Q_ij e_ikl v_k (n x grad)_j u_l,
//
// and Q = p I is a follower pressure. The same term keeps subdomains stable. Cut out of a stressed
// body, a subdomain carries the stress as a dead load, and tips over long before the body does.
// With Q = (sigma - tr(sigma) I) / 2 on the cut, its rotations cost nothing again. The neighbour's
// term has the opposite sign, so the assembled tangent is unchanged.

#include "linear/matrix.h"
#include "physics/mixed_values.h"

namespace suture {

using NodalTensors = std::array<Tensor2, 27>;

/// Cell matrices are ordered as the element's degrees of freedom.
template <int dim>
class FaceTerms {
public:
  explicit FaceTerms(const Discretization<dim> &discretization);

  void reinit(int cell, int face, const CellField &field);

  /// Adds the forces that resist the pressure, and their derivative, which is not symmetric.
  void add_pressure(const Expression &pressure, CellField &forces, Matrix &matrix) const;
  /// For Cauchy stresses at the nodes. Only its symmetric part is of use.
  void add_cut(const NodalTensors &stresses, Matrix &matrix) const;
  /// The integral of each node's shape function.
  NodalValues areas() const;
  Point mean_normal() const;

private:
  struct DeformedPoint {
    /// The normal, times the area that the point stands for.
    Point area;
    /// Of each node's function. Only their parts along the face are right.
    NodalVectors gradients;
    /// 1 / x in an axisymmetric model, and else 0.
    double curvature;
  };

  void add_load_stiffness(unsigned q, const Tensor2 &stress, Matrix &matrix) const;

  const Discretization<dim> &space;
  dealii::FEFaceValues<dim> values;
  const std::vector<int> *nodes = nullptr;
  std::vector<DeformedPoint> points;
};

} // namespace suture
