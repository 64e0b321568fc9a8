// The estimate of Zienkiewicz and Zhu, "The superconvergent patch recovery and a posteriori error
// estimates". Round each vertex, the stress in the cells of one material is projected on the
// polynomials of the displacement's degree. The vertices' hat functions blend these into a smoother
// and better stress s*, and the error is that of the element's stress s against it:
//
//   integral of |dev(s* - s)|^2 / (2 mu) + (p* - p)^2 / (bulk modulus).
//
// deal.II's KellyErrorEstimator only ranks cells: it has an unknown constant, and sees the true
// jump of the strain between steel and rubber as an error.

#include "output/error_estimate.h"

#include "linear/dense.h"

#include <numeric>
#include <unordered_map>
#include <utility>

namespace suture {
namespace {

/// Added to the unit diagonal of a patch's Gram matrix, which slender cells make nearly singular.
constexpr double gram_shift = 1e-12;
/// A body that only moves, or only bears a pressure, has an energy of mere rounding. So the norm of
/// the solution includes this share of its displacements and pressures, taken as shear.
constexpr double unstrained_share = 1e-5;

double energy_density(const Stress &stress, const CellMaterial &material) {
  const double pressure = pressure_of(stress);
  return squared_deviator(stress) / (2 * material.mu) +
         pressure * pressure / (material.lambda + 2 * material.mu / 3);
}

/// For polynomials with n terms: those of degree 1 or 2, in 2 or 3 dimensions.
template <int n>
class PatchRecovery {
public:
  PatchRecovery(const DiscreteBody &discrete_body, const Response &response)
      : body(discrete_body), sampler(response.at_gauss_points(2 * body.element.order() + 1)),
        hats(node_weights(body.mesh.shape, 1, sampler.unit_points)) {
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
      add_moments(cell);
    add_other_ranks();
    for (Patch &patch : patches)
      project(patch);
  }

  ErrorEstimate estimate() const {
    ErrorEstimate result{0, std::vector<double>(body.mesh.n_cells())};
    const double size = body.mesh.bounds.diameter();
    double squared_norm = 0;
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
      const CellMaterial &material = body.materials[cell];
      const std::vector<PointResponse> &samples = sampler.sample(cell);
      for (std::size_t q = 0; q < samples.size(); ++q) {
        const PointResponse &at = samples[q];
        result.squares[cell] += at.weight * energy_density(error_at(cell, q, at), material);
        const double unstrained =
            material.mu * dot(at.displacement, at.displacement) / size / size +
            at.pressure * at.pressure / material.mu;
        squared_norm += at.weight * (energy_density(at.stress, material) +
                                     unstrained_share * unstrained_share * unstrained);
      }
      result.total += result.squares[cell];
    }
    result.total = body.comm.sum(result.total);
    // The exact solution's energy is about that of ours plus the error's.
    squared_norm = body.comm.sum(squared_norm) + result.total;
    if (squared_norm > 0) {
      result.total = std::sqrt(result.total / squared_norm);
      for (double &square : result.squares)
        square /= squared_norm;
    }
    return result;
  }

private:
  using Terms = std::array<double, n>;

  struct Patch {
    DofIndex dof;
    int material;
    /// The integrals of each term times the others, and times each component of the stress.
    /// project() turns the latter into coefficients.
    std::array<Terms, n> gram;
    std::array<Terms, 6> stress;
  };

  static Terms terms_at(const Point &offset) {
    const auto &[x, y, z] = offset;
    if constexpr (n == 3)
      return {1, x, y};
    else if constexpr (n == 4)
      return {1, x, y, z};
    else if constexpr (n == 6)
      return {1, x, y, x * x, x * y, y * y};
    else
      return {1, x, y, z, x * x, x * y, y * y, x * z, y * z, z * z};
  }

  static void add(Terms &sum, double factor, const Terms &terms) {
#pragma GCC unroll 10
    for (int i = 0; i < n; ++i)
      sum[i] += factor * terms[i];
  }

  std::uint64_t key_of(DofIndex dof, int material) const {
    return dof * body.settings.materials.size() + material;
  }

  void add_moments(int cell) {
    const int material = body.materials[cell].number;
    const std::vector<PointResponse> &samples = sampler.sample(cell);
    for (int vertex = 0; vertex < body.nodes.n_vertices; ++vertex) {
      const int node = body.nodes.of_cell(cell)[vertex];
      const DofIndex dof = body.nodes.dofs[node];
      const auto [entry, is_new] = numbers.try_emplace(key_of(dof, material), patches.size());
      if (is_new)
        patches.push_back({dof, material, {}, {}});
      cell_patches.push_back(entry->second);
      Patch &patch = patches[entry->second];
      for (const PointResponse &at : samples) {
        const Terms terms = terms_at(at.point - body.nodes.points[node]);
        for (int i = 0; i < n; ++i)
          add(patch.gram[i], at.weight * terms[i], terms);
        for (int k = 0; k < 6; ++k)
          add(patch.stress[k], at.weight * at.stress[k], terms);
      }
    }
  }

  void add_other_ranks() {
    std::vector<Patch> shared;
    for (Patch &patch : patches)
      if (body.exchange.is_on_other_ranks(patch.dof))
        shared.push_back(std::exchange(patch, {patch.dof, patch.material, {}, {}}));
    for (const Patch &part : body.exchange.share(shared))
      if (const auto entry = numbers.find(key_of(part.dof, part.material));
          entry != numbers.end()) {
        for (int i = 0; i < n; ++i)
          add(patches[entry->second].gram[i], 1, part.gram[i]);
        for (int k = 0; k < 6; ++k)
          add(patches[entry->second].stress[k], 1, part.stress[k]);
      }
  }

  static void project(Patch &patch) {
    Terms scales;
    for (int i = 0; i < n; ++i)
      scales[i] = 1 / std::sqrt(patch.gram[i][i]);
    Matrix gram(n, n);
    Matrix moments(n, 6);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j)
        gram(i, j) = scales[i] * patch.gram[i][j] * scales[j] + (i == j ? gram_shift : 0);
      for (int k = 0; k < 6; ++k)
        moments(i, k) = scales[i] * patch.stress[k][i];
    }
    const Matrix coefficients = nearest_cholesky(gram).solve(moments);
    for (int i = 0; i < n; ++i)
      for (int k = 0; k < 6; ++k)
        patch.stress[k][i] = scales[i] * coefficients(i, k);
  }

  Stress error_at(int cell, std::size_t q, const PointResponse &at) const {
    std::array<Terms, 6> products{};
    const std::size_t n_vertices = body.nodes.n_vertices;
    for (std::size_t vertex = 0; vertex < n_vertices; ++vertex) {
      Terms terms{};
      add(terms, hats[q].values[vertex],
          terms_at(at.point - body.nodes.points[body.nodes.of_cell(cell)[vertex]]));
      const Patch &patch = patches[cell_patches[cell * n_vertices + vertex]];
      for (int k = 0; k < 6; ++k) {
#pragma GCC unroll 10
        for (int i = 0; i < n; ++i)
          products[k][i] += patch.stress[k][i] * terms[i];
      }
    }
    Stress error;
    for (int k = 0; k < 6; ++k)
      error[k] = std::accumulate(products[k].begin(), products[k].end(), -at.stress[k]);
    return error;
  }

  const DiscreteBody &body;
  CellSampler sampler;
  std::vector<NodeWeights> hats;
  std::vector<Patch> patches;
  /// The patches by key_of(), and those at each cell's vertices.
  std::unordered_map<std::uint64_t, int> numbers;
  std::vector<int> cell_patches;
};

} // namespace

ErrorEstimate estimate_error(const DiscreteBody &body, const Response &response) {
  const bool is_linear = body.element.order() == 1;
  if (body.dimension() == 2)
    return is_linear ? PatchRecovery<3>(body, response).estimate()
                     : PatchRecovery<6>(body, response).estimate();
  return is_linear ? PatchRecovery<4>(body, response).estimate()
                   : PatchRecovery<10>(body, response).estimate();
}

} // namespace suture
