#pragma once

#include "output/report/model_description.h"
#include <suture/report.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace suture {

struct Surface;

struct Probe {
  std::array<double, 3> point{};
  std::array<double, 3> displacement{};
  double pressure = 0;
  /// xx, yy, zz, xy, yz, xz.
  std::array<double, 6> stress{};
  double von_mises = 0;
};

struct ErrorNorms {
  std::optional<double> displacement_l2;
  std::optional<double> displacement_h1;
  std::optional<double> pressure_l2;
};

/// The largest value of a quantity, and its place in the undeformed body.
struct Peak {
  double value = 0;
  std::array<double, 3> point{};
  /// The exact solution is unbounded there, so the value grows as the mesh is refined.
  bool at_singular_corner = false;
};

/// The peaks within one material.
struct Extremes {
  std::optional<Peak> von_mises;
  /// Of the displacement's length.
  std::optional<Peak> displacement;
  /// Of the largest principal strain.
  std::optional<Peak> principal_strain;
};

/// How a rigid boundary has moved. In 2D, a rotation or a moment has only its z component.
struct RigidBoundaryMotion {
  std::array<double, 3> displacement{};
  std::array<double, 3> rotation{};
};

/// Values under the user's names, in the order of the parameter file.
template <typename Value>
using ByName = std::vector<std::pair<std::string, Value>>;

/// Where an obstacle touches the body.
struct ContactResult {
  /// That the obstacle exerts on the body.
  std::array<double, 3> force{};
  /// Of the deformed surface.
  double area = 0;
  double max_pressure = 0;
  /// The depth of the node that is furthest inside.
  double penetration = 0;
};

/// The state after one step of a nonlinear run.
struct HistoryRow {
  double time = 0;
  int newton_iterations = 0;
  ByName<std::array<double, 3>> reactions;
  ByName<std::array<double, 3>> moments;
  ByName<RigidBoundaryMotion> rigid;
  ByName<ContactResult> contacts;
  std::vector<Probe> probes;
};

/// The course of a nonlinear run.
struct LoadHistory {
  /// That was reached.
  double time = 0;
  /// Those of steps that were given up are included.
  int newton_iterations = 0;
  std::vector<HistoryRow> steps;
};

/// The outcome of one load case. The same on all ranks.
struct LoadCaseResult {
  std::string name;
  Report solve;
  double compliance = 0;
  std::optional<double> strain_energy;
  /// Relative, in the energy norm.
  std::optional<double> error_estimate;
  /// The forces that held boundaries exert on the body, and their moments about each boundary's
  /// reference point.
  ByName<std::array<double, 3>> reactions;
  ByName<std::array<double, 3>> moments;
  ByName<RigidBoundaryMotion> rigid;
  ByName<ContactResult> contacts;
  std::optional<LoadHistory> history;
  /// By material.
  ByName<Extremes> extremes;
  std::vector<Probe> probes;
  ErrorNorms errors;
  /// For the report's view. Only the root has it, and only if fields are written.
  std::shared_ptr<const Surface> surface;
};

/// One solve of adaptive refinement.
struct AdaptiveCycle {
  std::int64_t n_cells = 0;
  std::int64_t n_unknowns = 0;
  int iterations = 0;
  double error_estimate = 0;
};

/// The forces and moments on a rigid boundary for each unit of its displacements and rotations.
struct StiffnessMatrix {
  std::string boundary;
  /// 6 x 6 or 3 x 3, translations first. An axisymmetric model has only the axial translation.
  std::vector<std::vector<double>> rows;
};

/// The outcome of one run, from which summary.json is written. What is empty is left out.
struct Summary {
  int dimension = 3;
  bool is_flow = false;
  std::string element;
  int n_ranks = 1;
  int n_subdomains = 0;
  /// Subdomains are solved as their connected pieces.
  int n_pieces = 0;
  std::int64_t n_cells = 0;
  /// Displacement unknowns, prescribed ones included, and those of them that are free.
  std::int64_t n_displacements = 0;
  std::int64_t n_free_displacements = 0;
  std::int64_t n_pressures = 0;
  ModelDescription model;
  std::vector<LoadCaseResult> load_cases;
  std::vector<AdaptiveCycle> cycles;
  std::optional<StiffnessMatrix> stiffness_matrix;
  /// Of each solve for a unit motion of a rigid boundary.
  std::vector<int> unit_motion_iterations;
  /// What the log was told. run_case() leaves these to its caller, who owns the log.
  std::vector<std::string> warnings;
  std::vector<std::string> notes;

  /// As Timings::phases(): mesh, assembly, setup, solve, output and total, and parts of them.
  std::vector<std::pair<std::string, double>> seconds;
  double peak_memory_mb = 0;
  double largest_rank_memory_mb = 0;
};

/// All load cases as one: iterations are summed, and of the other figures the worst is taken.
Report overall_report(const Summary &summary);

double seconds_of(const Summary &summary, const std::string &phase);

/// "displacement", or for a flow "velocity".
std::string field_name(const Summary &summary);

} // namespace suture
