#include "output/nodal_fields.h"

#include <utility>

namespace suture {
namespace {

/// A node as one material has it.
struct PointSums {
  DofIndex dof;
  int material;
  int n_cells;
  Stress stress;

  void add(const Stress &part, int count) {
    for (std::size_t k = 0; k < part.size(); ++k)
      stress[k] += part[k];
    n_cells += count;
  }
};

class PointTable {
public:
  explicit PointTable(const DiscreteBody &discrete_body)
      : body(discrete_body), first_points(body.nodes.size(), -1) {}

  /// The number of a point, which is sums.size() if it is new.
  int number_of(int node, int material) {
    const auto next = static_cast<int>(sums.size());
    int &first = first_points[node];
    if (first < 0)
      first = next;
    const int number = first == next || sums[first].material == material
                           ? first
                           : further_points.try_emplace({node, material}, next).first->second;
    if (number == next)
      sums.push_back({body.nodes.dofs[node], material, 0, {}});
    return number;
  }

  /// Collective.
  void add_other_ranks() {
    std::vector<PointSums> shared;
    std::map<std::pair<DofIndex, int>, PointSums *> totals;
    for (PointSums &point : sums)
      if (body.exchange.is_on_other_ranks(point.dof)) {
        shared.push_back(std::exchange(point, {point.dof, point.material, 0, {}}));
        totals[{point.dof, point.material}] = &point;
      }
    for (const PointSums &part : body.exchange.share(shared))
      if (const auto total = totals.find({part.dof, part.material}); total != totals.end())
        total->second->add(part.stress, part.n_cells);
  }

  std::vector<PointSums> sums;

private:
  const DiscreteBody &body;
  /// Each node's point in the first material that has it, and those in any others.
  std::vector<int> first_points;
  std::map<std::pair<int, int>, int> further_points;
};

template <typename Tuple>
void append(std::vector<double> &array, const Tuple &tuple) {
  array.insert(array.end(), tuple.begin(), tuple.end());
}

} // namespace

NodalFields::NodalFields(const DiscreteBody &body, const Response &response,
                         const ErrorEstimate &estimate) {
  const CellSampler sampler = response.at_points(unit_nodes(body.mesh.shape, body.element.order()));
  points_per_cell = static_cast<int>(sampler.unit_points.size());
  std::vector<int> nodes_of_points(points_per_cell);
  for (int k = 0; k < points_per_cell; ++k)
    nodes_of_points[k] = nearest_of(body.nodes.unit_points, sampler.unit_points[k]);

  Field vectors{body.settings.model == Model::stokes ? "velocity" : "displacement", 3};
  Field errors{"error_estimate"};
  PointTable table(body);
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
    const int material = body.materials[cell].number;
    const std::vector<PointResponse> &samples = sampler.sample(cell);
    for (int k = 0; k < points_per_cell; ++k) {
      const int node = body.nodes.of_cell(cell)[nodes_of_points[k]];
      cell_points.push_back(table.number_of(node, material));
      table.sums[cell_points.back()].add(samples[k].stress, 1);
      if (table.sums.size() > nodes.size()) {
        nodes.push_back(node);
        materials.push_back(material);
        append(positions, body.nodes.points[node]);
        append(vectors.values, samples[k].displacement);
      }
    }
    cell_materials.push_back(material);
    cell_subdomains.push_back(body.mesh.cells[cell].subdomain);
    errors.values.push_back(std::sqrt(estimate.squares[cell]));
  }
  table.add_other_ranks();

  Field pressures{"pressure"};
  Field stresses{"stress", 6};
  Field von_mises{"von_mises"};
  for (PointSums &point : table.sums) {
    for (double &value : point.stress)
      value /= point.n_cells;
    append(stresses.values, point.stress);
    pressures.values.push_back(pressure_of(point.stress));
    von_mises.values.push_back(von_mises_of(point.stress));
  }
  for (Field *field : {&vectors, &pressures, &stresses, &von_mises})
    at_points.push_back(std::move(*field));
  in_cells.push_back(std::move(errors));
}

} // namespace suture
