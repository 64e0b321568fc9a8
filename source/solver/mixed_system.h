#pragma once

#include "solver/precise_stiffness.h"
#include "tearing/interface.h"

#include <functional>
#include <optional>

namespace suture {

/// Torn vectors of all displacements and all pressures, or of the rows that belong to them.
struct Fields {
  Vector u;
  Vector p;
};

void add(Fields &y, double factor, const Fields &x);
void scale(Fields &x, double factor);
/// In absolute value, on this rank.
double largest_entry(const Vector &x);

/// The undecomposed system, by which every answer is judged. It takes and gives vectors that are
/// equal on all sharers.
class MixedSystem {
public:
  MixedSystem(const DecomposedSystem &decomposed, const Interface &displacement_interface);

  /// After a change of the subdomains' values.
  void update();

  const DecomposedSystem &parts() const { return system; }
  const Interface &interface() const { return u_interface; }
  /// Only a continuous pressure has one.
  const std::optional<Interface> &pressure_interface() const { return p_interface; }
  const Layout &displacement_layout() const { return u_layout; }
  const Layout &pressure_layout() const { return p_layout; }
  Fields zero() const { return {Vector(u_layout.size()), Vector(p_layout.size())}; }

  Fields assemble(const MixedVector &load) const;
  MixedVector split(const Fields &x) const;

  Fields residual(const Fields &b, const Fields &x) const;
  /// The same with PreciseStiffness, at some times the cost.
  Fields precise_residual(const Fields &b, const Fields &x) const;
  /// The product of residuals. Each row is divided by the root of its diagonal, and a pressure row
  /// by that of the mass matrix over mu.
  double dot(const Fields &r, const Fields &s) const;
  double norm(const Fields &r) const;
  /// Those diagonals.
  const Fields &diagonals() const { return row_scales; }
  /// The matching norm of a solution, in which each unknown is multiplied by that root.
  double solution_norm(const Fields &x) const;

  /// About the error that a residual causes in a reaction: its resultant on the whole body, or
  /// those on the subdomains if they are larger, as when the errors of two reactions cancel.
  double unbalanced_force(const Fields &r) const;
  /// The sum of the sizes of the forces in a load.
  double gross_force(const Fields &b) const;

  /// Each subdomain's own contribution to B^T p and to B u.
  Vector gradient(const Vector &p) const;
  Vector divergence(const Vector &u) const;
  /// The same for the mass matrix with a factor on each cell.
  using CellFactor = std::function<double(const PressureCell &)>;
  /// The factor of the system's own pressure block.
  static double compliance(const PressureCell &cell) {
    return cell.lambda == 0 ? 0 : 1 / cell.lambda;
  }
  Vector weighted_mass(const CellFactor &factor, const Vector &p) const;
  Vector mass_diagonal(const CellFactor &factor) const;
  void sum_pressures(Vector &p) const;
  const InnerProduct &pressure_product() const { return p_product; }

  /// Calls visit(cell, subdomain) for each cell that has a pressure.
  template <typename Visitor>
  void for_each_cell(const Visitor &visit) const {
    for (int s = 0; s < u_interface.n_subdomains(); ++s)
      for (const PressureCell &cell : system.subdomains[s].pressure_cells)
        visit(cell, s);
  }

private:
  int n_translations() const { return std::min(system.dimension, system.n_modes); }
  Fields residual_given(const Fields &b, const Fields &x, const Vector &elastic_forces) const;
  /// Where lambda = 0, the pressure row says only that p = 0.
  void clear_idle_rows(Vector &p) const;

  const DecomposedSystem &system;
  const Interface &u_interface;
  std::optional<Interface> p_interface;
  Layout u_layout;
  Layout p_layout;
  InnerProduct p_product;
  Fields row_scales;
  InnerProduct u_scaled;
  InnerProduct p_scaled;
  /// Made on first use, as few systems need it.
  mutable std::vector<PreciseStiffness> precise;
};

} // namespace suture
