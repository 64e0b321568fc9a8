#include "output/peaks.h"

#include "output/material_faces.h"
#include "output/singular_corners.h"
#include "output/symmetric_tensors.h"

#include <utility>

namespace suture {
namespace {

/// Values this close to the largest are equal but for the solver's error. Of their places the first
/// in x, y and z is given, so that it does not change with the number of ranks.
constexpr double tie = 1e-6;
/// At a singularity the cells disagree by a share of the stress that no refinement lessens. Below
/// this share, the load does not excite the singularity that a corner can have.
constexpr double singular_scatter = 0.01;

/// The peak of one quantity in one material.
struct NodalPeak {
  int material = 0;
  DofIndex dof = 0;
  double value = 0;
  Point point{};
  /// The norm of the stress there.
  double stress = 0;
};

/// By material, and the same on all ranks.
using NodalPeaks = std::map<int, NodalPeak>;

class PeakFinder {
public:
  /// Collective.
  PeakFinder(const DiscreteBody &discrete_body, const NodalFields &nodal_fields)
      : body(discrete_body), fields(nodal_fields), stresses(fields.values_of("stress")),
        surface_faces(material_faces(body)) {}

  /// A material in which no value is a number has no peak. Collective.
  NodalPeaks find(const std::function<double(std::size_t point)> &value_at) const {
    const std::size_t n_materials = body.settings.materials.size();
    std::vector<double> largest(n_materials, -infinity);
    for (std::size_t point = 0; point < fields.nodes.size(); ++point)
      largest[fields.materials[point]] =
          std::max(largest[fields.materials[point]], value_at(point));
    for (double &value : largest)
      value = body.comm.max(value);

    NodalPeaks peaks;
    const auto offer = [&](const NodalPeak &candidate) {
      NodalPeak &peak = peaks.try_emplace(candidate.material, candidate).first->second;
      if (candidate.point < peak.point)
        peak = candidate;
    };
    for (std::size_t point = 0; point < fields.nodes.size(); ++point) {
      const int material = fields.materials[point];
      if (const double top = largest[material]; value_at(point) >= top - tie * std::abs(top))
        offer({material, dof_of(point), top, fields.position(point), stress_at(point)});
    }
    std::vector<NodalPeak> own;
    for (const auto &[material, peak] : std::exchange(peaks, {}))
      own.push_back(peak);
    for (const NodalPeak &candidate : body.comm.all_gather(own))
      offer(candidate);
    return peaks;
  }

  /// The materials whose peak of stress or strain is in a cell at a singular corner. Averaging
  /// often puts the peak a node or two away from the corner itself. Collective.
  std::set<int> at_singularities(const NodalPeaks &peaks) const {
    const std::vector<Neighbour> neighbours = body.comm.all_gather(neighbours_of(peaks));
    std::set<DofIndex> nodes;
    std::set<int> unsettled;
    std::set<int> on_surface;
    for (const Neighbour &neighbour : neighbours) {
      nodes.insert(neighbour.dof);
      if (neighbour.scatter > singular_scatter * peaks.at(neighbour.material).stress)
        unsettled.insert(neighbour.material);
      if (neighbour.shares_face)
        on_surface.insert(neighbour.material);
    }
    const std::set<DofIndex> corners = singular_corners(body, surface_faces, nodes);
    std::set<int> materials;
    // A peak on one side of a thin wall is not due to a corner on the other.
    for (const auto &[material, dof, scatter, shares_face] : neighbours)
      if (corners.count(dof) > 0 && unsettled.count(material) > 0 &&
          (shares_face || on_surface.count(material) == 0))
        materials.insert(material);
    return materials;
  }

  /// The materials whose peak is under a force on a point or an edge, where even the displacement
  /// is infinite. Collective.
  std::set<int> under_point_forces(const NodalPeaks &peaks, const LoadCase &load_case) const {
    std::set<DofIndex> loaded;
    for (std::size_t number = 0; number < body.boundaries.size(); ++number)
      if (load_case.boundaries[number].force.value_or(Point{}) != Point{} &&
          !body.comm.any(!body.boundaries[number].faces.empty()))
        for (const int node : body.boundaries[number].nodes)
          loaded.insert(body.nodes.dofs[node]);
    std::set<int> materials;
    for (const auto &[material, peak] : peaks)
      if (body.comm.any(loaded.count(peak.dof) > 0))
        materials.insert(material);
    return materials;
  }

private:
  /// A point that shares a cell with the peak of its material.
  struct Neighbour {
    int material;
    DofIndex dof;
    double scatter;
    /// Both are on one face of the material's surface.
    bool shares_face;
  };

  DofIndex dof_of(std::size_t point) const { return body.nodes.dofs[fields.nodes[point]]; }

  double stress_at(std::size_t point) const {
    SymmetricTensor stress;
    std::copy_n(&stresses[stress.size() * point], stress.size(), stress.begin());
    return std::sqrt(squared_norm(stress));
  }

  bool share_surface_face(int cell, DofIndex a, DofIndex b) const {
    const auto lies_on = [&](int face, DofIndex dof) {
      const std::vector<int> &members = body.nodes.on_faces[face];
      return std::any_of(members.begin(), members.end(), [&](int k) {
        return body.nodes.dofs[body.nodes.of_cell(cell)[k]] == dof;
      });
    };
    for (int face = 0; face < body.mesh.n_faces(); ++face)
      if (((surface_faces[cell] >> face) & 1) != 0 && lies_on(face, a) && lies_on(face, b))
        return true;
    return false;
  }

  std::vector<Neighbour> neighbours_of(const NodalPeaks &peaks) const {
    std::vector<Neighbour> neighbours;
    const std::int32_t *first = fields.cell_points.data();
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell, first += fields.points_per_cell) {
      const auto found = peaks.find(fields.cell_materials[cell]);
      if (found == peaks.end())
        continue;
      const NodalPeak &peak = found->second;
      const std::int32_t *last = first + fields.points_per_cell;
      if (std::any_of(first, last, [&](std::int32_t point) { return dof_of(point) == peak.dof; }))
        for (const std::int32_t *point = first; point != last; ++point)
          neighbours.push_back({peak.material, dof_of(*point), fields.stress_scatter[*point],
                                share_surface_face(cell, peak.dof, dof_of(*point))});
    }
    return neighbours;
  }

  const DiscreteBody &body;
  const NodalFields &fields;
  const std::vector<double> &stresses;
  std::vector<std::uint8_t> surface_faces;
};

} // namespace

ByName<Extremes> extremes(const DiscreteBody &body, const NodalFields &fields,
                          const LoadCase &load_case) {
  std::map<int, Extremes> by_material;
  const auto record = [&](std::optional<Peak> Extremes::*quantity, const NodalPeaks &peaks,
                          const std::set<int> &singular) {
    for (const auto &[material, peak] : peaks)
      by_material[material].*quantity = Peak{peak.value, peak.point, singular.count(material) > 0};
  };
  const PeakFinder finder(body, fields);
  const std::vector<double> &vectors = fields.at_points[0].values;
  const NodalPeaks displacements = finder.find([&](std::size_t point) {
    return length({vectors[3 * point], vectors[3 * point + 1], vectors[3 * point + 2]});
  });
  record(&Extremes::displacement, displacements,
         finder.under_point_forces(displacements, load_case));

  const std::vector<double> &von_mises = fields.values_of("von_mises");
  const NodalPeaks stresses = finder.find([&](std::size_t point) { return von_mises[point]; });
  record(&Extremes::von_mises, stresses, finder.at_singularities(stresses));

  const std::vector<double> &principal = fields.values_of("principal_strains");
  const NodalPeaks strains = finder.find([&](std::size_t point) { return principal[3 * point]; });
  record(&Extremes::principal_strain, strains, finder.at_singularities(strains));

  ByName<Extremes> result;
  for (const auto &[material, peaks] : by_material)
    result.emplace_back(body.settings.materials[material].name, peaks);
  return result;
}

} // namespace suture
