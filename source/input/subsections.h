#pragma once

// Each subsection declares its parameters, and reads them into the settings.

#include "input/section.h"
#include "input/settings.h"

namespace suture {

enum class Strain { automatic, small, finite };

/// The state of reading one run's parameters.
struct Reading {
  Settings settings;
  Scope scope;
  Strain strain = Strain::automatic;
  /// The loads outside the subsection Load cases.
  LoadCase common_loads;
  /// Becomes Settings::as_parameter_file.
  ParameterWriter used;

  /// Checks the names in a subsection that has none of its own, and stores its values.
  void read(const Section &section, const Declarations &declarations);
  /// Refuses a parameter that belongs to the other model, where `instead` takes its place.
  void refuse_for_model(const Section &section, const std::string &name,
                        const std::string &instead) const;
};

/// A quantity with one name in elasticity and another in Stokes flow.
template <typename T>
struct ByModel {
  T solid;
  T flow;
};

/// What a load case may change on a boundary.
struct BoundaryValues {
  ByModel<PartialVector> prescribed;
  std::vector<Expression> traction;
  std::optional<Expression> pressure;
  ByModel<std::optional<Expression>> along_normal;
  std::optional<PartialRotation> rotation;
  std::optional<VectorOfTime> force, moment;
};

void declare_top_level(Declarations &list, Settings &settings, Constants &constants,
                       Strain &strain);
void declare_steps(Declarations &list, StepSettings &steps);
void declare_mesh(Declarations &list, MeshSettings &mesh);
void declare_material(Declarations &list, MaterialSettings &material,
                      std::optional<Expression> &viscosity);
void declare_gravity(Declarations &list, std::vector<Expression> &gravity);
void declare_material_loads(Declarations &list, std::vector<Expression> &body_force,
                            std::optional<Expression> &temperature_change);
void declare_boundary(Declarations &list, BoundarySettings &boundary);
void declare_boundary_values(Declarations &list, BoundaryValues &values);
void declare_obstacle(Declarations &list, ObstacleSettings &obstacle);
void declare_obstacle_motion(Declarations &list, std::optional<VectorOfTime> &displacement);
void declare_subdomains(Declarations &list, SubdomainSettings &subdomains);
void declare_solver(Declarations &list, SolverSettings &solver);
void declare_output(Declarations &list, OutputSettings &output,
                    std::vector<Expression> &exact_velocity);

void read_mesh_settings(const Section &section, Reading &reading);
void read_materials(const Section &section, Reading &reading);
void read_boundaries(const Section &section, Reading &reading);
void read_obstacles(const Section &section, Reading &reading);
void read_load_cases(const Section &section, Reading &reading);
void read_subdomains(const Section &section, Reading &reading);
void read_solver(const Section &section, Reading &reading);
void read_output(const Section &section, Reading &reading);

/// Refuses the loads of a material's subsection that its constants give no effect.
void check_material_loads(const Section &section, const MaterialSettings &material,
                          const Reading &reading);
/// Refuses a Gravity in this section unless all materials have a density.
void check_gravity(const Section &section, const Settings &settings);

/// Changes a boundary's load by what a load case's subsection for it sets.
void read_boundary_changes(const Section &section, const BoundarySettings &boundary,
                           BoundaryLoad &load, Reading &reading);

/// The same for the obstacle with this number.
void read_obstacle_changes(const Section &section, std::size_t number, LoadCase &load_case,
                           Reading &reading);

/// The settings of statements that Sweep has expanded. Throws InputError.
Settings make_settings(const Statements &statements, const std::string &file);

} // namespace suture
