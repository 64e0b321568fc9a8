#pragma once

#include <suture/cell_properties.h>
#include <suture/errors.h>
#include <suture/log.h>
#include <suture/report.h>
#include <suture/solver_settings.h>
#include <suture/space_description.h>
#include <suture/timings.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace suture {

struct DecomposedSystem;
struct MixedVector;

/// The part of FetiSolver that depends neither on the dimension nor on deal.II.
class FetiSolverBase {
public:
  FetiSolverBase(const FetiSolverBase &) = delete;
  FetiSolverBase &operator=(const FetiSolverBase &) = delete;

  /// Sets an entry of the subsection Solver or Subdomains, as in set("Solver/Method", "BDDC").
  /// All ranks must make the same calls. An entry of Subdomains cuts the mesh anew, and must come
  /// before the first cell is added. One of Solver makes the next solve repeat the set-up.
  void set(const std::string &entry, const std::string &value);
  /// Replaces all entries of Solver.
  void set(const SolverSettings &settings);

  /// Changes Solver/Tolerance for the next solves, and keeps the set-up.
  void set_tolerance(double tolerance);

  /// Factorizes, once all cells are added. Without this call, the next solve does. Collective.
  void set_up();

  /// Says where to report progress and times, which are otherwise dropped. Keeps the references.
  void report_to(Log &log, Timings &timings);

  /// Over all ranks.
  int n_subdomains() const;
  /// The sets of a subdomain's cells that are connected through faces, over all ranks.
  int n_pieces() const;

  /// The subdomains' matrices, for Suture's own tests and tools. Collective.
  const DecomposedSystem &system();

protected:
  /// A value for each locally owned degree of freedom, in ascending order.
  using OwnedValues = std::vector<double>;
  using GrossForce = std::function<double(const OwnedValues &)>;

  /// A cell's matrix, row by row, and right-hand side.
  struct CellSystem {
    int cell;
    const double *matrix;
    const double *rhs;
  };

  /// `subdomains` has a number for each of the cells of `space`.
  FetiSolverBase(const detail::SpaceDescription &space,
                 const std::optional<std::vector<int>> &subdomains);
  ~FetiSolverBase();

  void add_cell(const CellSystem &cell, const CellProperties &properties);
  /// `integrals` has the flux and the pressure's integrals and mass. The matrix tells the rest.
  void add_cell_of_unknown_material(const CellSystem &cell, CellProperties integrals);
  /// Makes the next solve throw on all ranks, as one rank alone cannot.
  void refuse_later(const std::string &cause);

  void restart_owned(const OwnedValues &displacement);

  /// Without `rhs`, the load is that of the cells.
  Report solve_owned(OwnedValues &solution, const OwnedValues *rhs, const GrossForce &gross_force);
  std::vector<Report> solve_owned(std::vector<OwnedValues> &solutions,
                                  const std::vector<OwnedValues> &right_hand_sides,
                                  const std::vector<GrossForce> &gross_forces);
  MixedVector load_of(const OwnedValues &rhs);

private:
  class Implementation;
  std::unique_ptr<Implementation> implementation;
};

} // namespace suture
