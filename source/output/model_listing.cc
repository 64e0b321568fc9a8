#include "output/model_listing.h"

#include "input/law_settings.h"
#include "input/model_geometry.h"
#include "input/text.h"

#include "physics/axis.h"
#include "physics/joined_cells.h"

#include <fmt/format.h>

#include <set>

namespace suture {
namespace {

Point sum_over_ranks(const Point &part, const Communicator &comm) {
  std::vector<double> total(part.begin(), part.end());
  comm.sum_in_place(total);
  return {total[0], total[1], total[2]};
}

/// Asks the assembly itself, one load at a time, so that the listing cannot differ from it.
class Resultants {
public:
  Resultants(const DiscreteBody &discrete_body, const NodalForces &nodal_forces)
      : body(discrete_body), forces_of(nodal_forces) {
    no_load.body_forces.resize(body.settings.materials.size());
    no_load.temperature_changes.resize(body.settings.materials.size());
    no_load.boundaries.resize(body.settings.boundaries.size());
  }

  std::vector<ResultantLoad> on_material(std::size_t number, double volume) const {
    const std::optional<Expression> &density = body.settings.materials[number].density;
    std::vector<ResultantLoad> loads;
    for (const LoadCase &load_case : body.settings.load_cases) {
      const std::vector<Expression> &force = load_case.body_forces[number];
      const bool has_weight = density && !is_zero(load_case.gravity);
      if (is_zero(force) && !has_weight)
        continue;
      Point total = has_weight ? weight_of(number, load_case.gravity) : Point{};
      if (std::all_of(force.begin(), force.end(), std::mem_fn(&Expression::is_constant))) {
        total += volume * evaluate(force, {});
      } else {
        LoadCase alone = no_load;
        alone.body_forces[number] = force;
        total += total_of(alone);
      }
      loads.push_back(named(load_case, total));
    }
    return loads;
  }

  std::vector<ResultantLoad> on_boundary(std::size_t number) const {
    std::vector<ResultantLoad> loads;
    for (const LoadCase &load_case : body.settings.load_cases) {
      const BoundaryLoad &load = load_case.boundaries[number];
      const bool is_spread = !is_zero(load.traction) || !is_zero(load.pressure.value_or(0));
      Point total = load.force.value_or(Point{});
      if (is_spread) {
        LoadCase alone = no_load;
        alone.boundaries[number].traction = load.traction;
        alone.boundaries[number].pressure = load.pressure;
        total += total_of(alone);
      }
      if (is_spread || total != Point{})
        loads.push_back(named(load_case, total));
    }
    return loads;
  }

private:
  /// Gravity acts on all materials at once, so it is taken at the centres of the cells here.
  Point weight_of(std::size_t number, const std::vector<Expression> &gravity) const {
    const Expression density = body.settings.materials[number].density.value_or(0);
    Point sum{};
    body.comm.collectively([&] {
      for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
        if (const Point &centre = body.mesh.cells[cell].centre;
            body.materials[cell].number == static_cast<int>(number))
          sum += body.volumes[cell] * density(centre) * evaluate(gravity, centre);
    });
    return sum_over_ranks(sum, body.comm);
  }

  /// A component that cancels, as of the pressure in a bore, is given as zero.
  Point total_of(const LoadCase &load_case) const {
    constexpr double rounding = 1e-12;
    const std::vector<Point> forces = forces_of(load_case);
    Point sum{};
    double gross = 0;
    for (int node = 0; node < body.nodes.size(); ++node)
      if (body.owns(node)) {
        sum += forces[node];
        gross += length(forces[node]);
      }
    sum = sum_over_ranks(sum, body.comm);
    gross = body.comm.sum(gross);
    for (double &component : sum)
      component = std::abs(component) > rounding * gross ? component : 0;
    return sum;
  }

  ResultantLoad named(const LoadCase &load_case, Point total) const {
    if (body.is_axisymmetric())
      total[0] = 0; // radial forces cancel round the circle
    return {load_case.name, total};
  }

  const DiscreteBody &body;
  const NodalForces &forces_of;
  LoadCase no_load;
};

std::vector<MaterialConstant> constants_of(const DiscreteBody &body, int number) {
  const MaterialSettings &material = body.settings.materials[number];
  std::vector<MaterialConstant> constants;
  const auto add = [&](const char *name, const std::optional<Expression> &value) {
    if (!value)
      return;
    MaterialConstant range{name, infinity, -infinity};
    if (value->is_constant()) {
      range.min = range.max = (*value)({});
    } else {
      body.comm.collectively([&] {
        for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
          if (body.materials[cell].number == number) {
            const double here = (*value)(body.mesh.cells[cell].centre);
            range.min = std::min(range.min, here);
            range.max = std::max(range.max, here);
          }
      });
      range.min = body.comm.min(range.min);
      range.max = body.comm.max(range.max);
    }
    if (range.min <= range.max)
      constants.push_back(range);
  };
  if (const auto &law = material.law; law && law->rubber != nullptr)
    for (std::size_t i = 0; i < law->coefficients.size(); ++i)
      add(law->rubber->coefficient_name(i).c_str(), law->coefficients[i]);
  if (const auto &law = material.law; law && law->initial)
    add("Initial shear modulus", law->initial->shear);
  if (body.settings.model == Model::stokes) {
    add("Viscosity", material.shear_modulus);
  } else {
    add("Young's modulus", material.youngs_modulus);
    add("Shear modulus", material.shear_modulus);
    add("Bulk modulus", material.bulk_modulus);
    add("Poisson's ratio", material.poissons_ratio);
  }
  add("Density", material.density);
  add("Thermal expansion", material.thermal_expansion);
  return constants;
}

MaterialDescription describe_material(const DiscreteBody &body, int number,
                                      const Resultants &resultants) {
  MaterialDescription material;
  material.name = body.settings.materials[number].name;
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    if (body.materials[cell].number == number) {
      ++material.n_cells;
      material.volume += body.volumes[cell];
    }
  material.n_cells = body.comm.sum(material.n_cells);
  material.volume = body.comm.sum(material.volume);
  if (const auto &law = body.settings.materials[number].law) {
    material.law = law->name;
    material.fit = law->fit;
  } else if (body.settings.finite_strain) {
    material.law = "neo-Hooke";
  }
  material.constants = constants_of(body, number);
  material.loads = resultants.on_material(number, material.volume);
  return material;
}

/// "fixed", "moved", or "held in x and z"; empty if no component is prescribed.
std::string prescription_text(const Settings &settings, std::size_t number) {
  std::vector<std::string> axes;
  for (int axis = 0; axis < settings.dimension; ++axis)
    if (settings.boundaries[number].prescribed[axis])
      axes.emplace_back(1, "xyz"[axis]);
  const bool is_still = std::all_of(
      settings.load_cases.begin(), settings.load_cases.end(),
      [&](const LoadCase &load_case) { return is_zero(load_case.boundaries[number].values); });
  const bool is_flow = settings.model == Model::stokes;
  const std::string given = is_flow ? "given velocity" : "given displacement";
  if (static_cast<int>(axes.size()) == settings.dimension)
    return !is_still ? given : is_flow ? "at rest" : "fixed";
  return axes.empty() ? "" : (is_still ? "held" : given) + " in " + join(axes, " and ");
}

std::string condition_text(const Settings &settings, std::size_t number) {
  const BoundarySettings &boundary = settings.boundaries[number];
  std::vector<std::string> words;
  const auto add = [&](bool applies, const std::string &word) {
    if (applies && !word.empty() && std::count(words.begin(), words.end(), word) == 0)
      words.push_back(word);
  };
  add(boundary.rigid, "rigid");
  add(true, prescription_text(settings, number));
  add(boundary.prescribed_rotation != std::array<bool, 3>{}, "given rotation");
  add(boundary.slip, "slip");
  add(!boundary.spring_stiffness.empty(), "springs");
  for (const LoadCase &load_case : settings.load_cases) {
    const BoundaryLoad &load = load_case.boundaries[number];
    add(!is_zero(load.normal_displacement.value_or(0)),
        settings.model == Model::stokes ? "normal velocity" : "normal displacement");
    add(!is_zero(load.traction), "traction");
    add(!is_zero(load.pressure.value_or(0)), "pressure");
    add(load.force.value_or(Point{}) != Point{}, "force");
    add(load.moment.value_or(Point{}) != Point{}, "moment");
  }
  return words.empty() ? "free" : join(words, ", ");
}

/// Several cells and ranks list one edge, so the owner of its first node counts it.
void count_edges_and_points(const DiscreteBody &body, const BoundarySelection &selection,
                            BoundaryDescription &boundary) {
  struct Use {
    DofIndex dof;
    bool is_on_edge;
    DofIndex other_end;
  };
  const std::vector<DofIndex> &dofs = body.nodes.dofs;
  std::vector<Use> uses;
  uses.reserve(selection.nodes.size());
  for (const int node : selection.nodes)
    uses.push_back({dofs[node], false, 0});
  for (const std::vector<int> &edge : selection.edges)
    for (std::size_t k = 0; k < edge.size(); ++k)
      uses.push_back({dofs[edge[k]], true, k < 2 ? dofs[edge[1 - k]] : 0});
  for_each_dof(body.exchange.share(uses), [&](const std::vector<Use> &at_node) {
    if (!body.exchange.is_owned(at_node[0].dof))
      return;
    std::set<DofIndex> later_ends;
    for (const Use &use : at_node)
      if (use.other_end > use.dof)
        later_ends.insert(use.other_end);
    boundary.n_edges += static_cast<std::int64_t>(later_ends.size());
    if (std::none_of(at_node.begin(), at_node.end(), std::mem_fn(&Use::is_on_edge)))
      ++boundary.n_points;
  });
  boundary.n_edges = body.comm.sum(boundary.n_edges);
  boundary.n_points = body.comm.sum(boundary.n_points);
}

BoundaryDescription describe_boundary(const DiscreteBody &body, std::size_t number,
                                      const Resultants &resultants) {
  BoundaryDescription boundary;
  boundary.name = body.settings.boundaries[number].name;
  boundary.condition = condition_text(body.settings, number);
  double n_faces = 0;
  for (const SelectedFace &face : body.boundaries[number].faces) {
    n_faces += face.share();
    boundary.area += face.share() * body.face_geometry(face.cell, face.face).size;
  }
  boundary.n_faces = std::llround(body.comm.sum(n_faces));
  boundary.area = body.comm.sum(boundary.area);
  count_edges_and_points(body, body.boundaries[number], boundary);
  boundary.loads = resultants.on_boundary(number);
  return boundary;
}

std::vector<BodyDescription> describe_bodies(const DiscreteBody &body) {
  CellSets sets = connect_through_faces(
      body.mesh, [](int) { return true; }, [](int, int) { return true; });
  join_at_vertices(sets, body);
  // For each body: its cells, volume and first moments, then the cells of each material.
  constexpr std::size_t first_material = 5;
  const std::size_t stride = first_material + body.settings.materials.size();
  std::vector<double> sums(stride * sets.n_sets);
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
    double *own = &sums[stride * sets.of_cell[cell]];
    ++own[0];
    own[1] += body.volumes[cell];
    for (int axis = body.is_axisymmetric() ? 1 : 0; axis < 3; ++axis)
      own[2 + axis] += body.volumes[cell] * body.mesh.cells[cell].centre[axis];
    ++own[first_material + body.materials[cell].number];
  }
  body.comm.sum_in_place(sums);
  std::vector<BodyDescription> bodies(sets.n_sets);
  for (std::size_t set = 0; set < bodies.size(); ++set) {
    const double *own = &sums[stride * set];
    bodies[set] = {std::llround(own[0]), own[1], Point{own[2], own[3], own[4]} / own[1], {}};
    for (std::size_t number = 0; number < body.settings.materials.size(); ++number)
      if (own[first_material + number] > 0)
        bodies[set].materials.push_back(body.settings.materials[number].name);
  }
  return bodies;
}

} // namespace

ModelDescription describe_model(const DiscreteBody &body, const NodalForces &forces_of) {
  const Settings &settings = body.settings;
  ModelDescription model;
  const bool is_plane = settings.dimension == 2 && !body.is_axisymmetric();
  model.geometry = settings.dimension == 3                       ? "3D"
                   : is_plane && settings.model == Model::stokes ? "plane"
                                                                 : name_of(settings.geometry);
  if (is_plane)
    model.thickness = settings.thickness;
  const Resultants resultants(body, forces_of);
  for (int number = 0; number < static_cast<int>(settings.materials.size()); ++number)
    model.materials.push_back(describe_material(body, number, resultants));
  for (std::size_t number = 0; number < settings.boundaries.size(); ++number)
    if (!is_axis(settings.boundaries[number]))
      model.boundaries.push_back(describe_boundary(body, number, resultants));
  model.bodies = describe_bodies(body);
  return model;
}

void warn_of_hidden_materials(const ModelDescription &model, Log &log) {
  for (const MaterialDescription &material : model.materials)
    if (material.n_cells == 0)
      log.warning(fmt::format("The material {0} has no cells, because later materials take all of "
                              "them. Narrow those with Regions or Where, or move {0} below them.",
                              material.name));
}

} // namespace suture
