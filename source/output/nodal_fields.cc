#include "output/nodal_fields.h"

#include "output/symmetric_tensors.h"

#include <utility>

namespace suture {
namespace {

/// V - I, where V is the root of F F^T. Its principal values are the stretches less 1.
SymmetricTensor nominal_strain(const Triad &derivatives) {
  Triad columns = derivatives;
  for (int k = 0; k < 3; ++k)
    columns[k][k] += 1;
  // Newton's method finds the rotation R of F = V R: Higham, "Computing the polar decomposition".
  constexpr int most_steps = 30;
  constexpr double settled = 1e-9;
  Triad rotation = columns;
  double change = 1;
  for (int step = 0; step < most_steps && change > settled; ++step) {
    const Jacobian inverse(rotation);
    change = 0;
    for (int k = 0; k < 3 && inverse.determinant != 0; ++k) {
      const Point next = 0.5 * (rotation[k] + inverse.cofactors[k] / inverse.determinant);
      change += length(next - std::exchange(rotation[k], next));
    }
  }
  Triad strain{};
  for (int j = 0; j < 3; ++j)
    strain[j] = combine(columns, {rotation[0][j], rotation[1][j], rotation[2][j]}) - unit_vector(j);
  return symmetric_part(strain);
}

/// A node as one material has it.
struct PointSums {
  DofIndex dof;
  int material;
  int n_cells = 0;
  SymmetricTensor stress{};
  SymmetricTensor strain{};
  double squared_stress = 0;

  void add(const PointSums &part) {
    n_cells += part.n_cells;
    for (std::size_t k = 0; k < stress.size(); ++k) {
      stress[k] += part.stress[k];
      strain[k] += part.strain[k];
    }
    squared_stress += part.squared_stress;
  }

  void add(const PointResponse &at, bool is_finite) {
    add({dof, material, 1, at.stress,
         is_finite ? nominal_strain(at.derivatives) : symmetric_part(at.derivatives),
         squared_norm(at.stress)});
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
      sums.push_back({body.nodes.dofs[node], material});
    return number;
  }

  /// Collective.
  void add_other_ranks() {
    std::vector<PointSums> shared;
    std::map<std::pair<DofIndex, int>, PointSums *> totals;
    for (PointSums &point : sums)
      if (body.exchange.is_on_other_ranks(point.dof)) {
        shared.push_back(std::exchange(point, {point.dof, point.material}));
        totals[{point.dof, point.material}] = &point;
      }
    for (const PointSums &part : body.exchange.share(shared))
      if (const auto total = totals.find({part.dof, part.material}); total != totals.end())
        total->second->add(part);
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
      table.sums[cell_points.back()].add(samples[k], body.settings.finite_strain);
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
  Field strains{"strain", 6};
  Field principal_stresses{"principal_stresses", 3};
  Field principal_strains{"principal_strains", 3};
  for (Field *field :
       {&pressures, &stresses, &von_mises, &strains, &principal_stresses, &principal_strains})
    field->values.reserve(field->n_components * nodes.size());
  for (PointSums &point : table.sums) {
    for (std::size_t k = 0; k < point.stress.size(); ++k) {
      point.stress[k] /= point.n_cells;
      point.strain[k] /= point.n_cells;
    }
    const double variance = point.squared_stress / point.n_cells - squared_norm(point.stress);
    stress_scatter.push_back(std::sqrt(std::max(variance, 0.0)));
    append(strains.values, point.strain);
    append(principal_stresses.values, principal_values(point.stress));
    append(principal_strains.values, principal_values(point.strain));
    append(stresses.values, point.stress);
    pressures.values.push_back(pressure_of(point.stress));
    von_mises.values.push_back(von_mises_of(point.stress));
  }
  for (Field *field : {&vectors, &pressures, &stresses, &von_mises, &strains, &principal_stresses,
                       &principal_strains})
    at_points.push_back(std::move(*field));
  in_cells.push_back(std::move(errors));
}

const std::vector<double> &NodalFields::values_of(const std::string &name) const {
  const auto has_name = [&](const Field &field) { return field.name == name; };
  return at_points
      .at(std::find_if(at_points.begin(), at_points.end(), has_name) - at_points.begin())
      .values;
}

} // namespace suture
