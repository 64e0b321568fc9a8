#include "tearing/constraints.h"

#include "tearing/glob_exchange.h"
#include "tearing/mechanisms.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
/// Nodal areas serve as the weights of a mean unless one is below this share of the largest.
constexpr double least_area_share = 1e-3;
/// How far a mean must be from the span of the other constraints to be added: at all, and where
/// the recipe is lean.
constexpr double distinct_mean = 1e-6;
constexpr double distinct_lean_mean = 0.5;

/// A sharer's values on a glob, each a column.
struct FluxAndWeights {
  Matrix flux;
  Matrix weights;

  auto members() { return std::tie(flux, weights); }
};

/// Chooses the constraints of one glob.
class GlobChooser {
public:
  GlobChooser(const Glob &chosen_glob, const ConstraintRecipe &chosen_recipe, int dimension)
      : glob(chosen_glob), recipe(chosen_recipe), dim(dimension), basis(glob.size(), 0),
        mean_weights(glob.size(), 1) {}

  /// A subdomain keeps its volume under averaging if the jumps pass none of its flux. Weights that
  /// vary along the glob bend the jumps, so each sharer's weights give a candidate.
  void add_flux(const Matrix &fluxes, const Matrix &weights) {
    Matrix candidates(glob.size(), fluxes.n_columns() * weights.n_columns());
    for (int t = 0; t < weights.n_columns(); ++t) {
      Matrix weighted = fluxes;
      scale_rows(weighted, weights.column(t));
      set_block(candidates, 0, t * fluxes.n_columns(), weighted);
    }
    extend_basis(basis, candidates, geometric_rank_tolerance);
  }

  /// Means become integrals, of which a flat glob's flux is one.
  void weigh_means_like(const Matrix &fluxes, const std::vector<int> &node_sizes) {
    Vector areas;
    int first = 0;
    for (const int size : node_sizes) {
      double square = 0;
      for (int s = 0; s < fluxes.n_columns(); ++s)
        for (int i = first; i < first + size; ++i)
          square += fluxes(i, s) * fluxes(i, s);
      areas.insert(areas.end(), size, std::sqrt(square));
      first += size;
    }
    const auto [smallest, largest] = std::minmax_element(areas.begin(), areas.end());
    if (*smallest > least_area_share * *largest)
      mean_weights = areas;
  }

  void add_means(const Matrix &modes) {
    const ConstraintKinds &kinds = recipe.kinds;
    const bool listed =
        glob.kind == GlobKind::face ? kinds.faces : kinds.edges || (dim == 2 && kinds.faces);
    if (glob.kind == GlobKind::vertex ||
        !(listed || (kinds.rotations && !kinds.edges && !kinds.faces)))
      return;
    Matrix motions;
    extend_basis(motions, block(modes, 0, glob.size(), 0, dim), geometric_rank_tolerance);
    if (kinds.rotations)
      extend_basis(motions, modes, geometric_rank_tolerance);
    scale_rows(motions, mean_weights.data());
    normalize_columns(motions);
    extend_basis(basis, motions, recipe.lean ? distinct_lean_mean : distinct_mean);
  }

  Matrix result() const {
    const bool is_corner = glob.kind == GlobKind::vertex && recipe.kinds.vertices;
    return is_corner ? identity(glob.size()) : simplest_basis(basis);
  }

private:
  const Glob &glob;
  const ConstraintRecipe &recipe;
  int dim;
  Matrix basis;
  Vector mean_weights;
};

/// The flux on the interface, with a largest entry of one; zero if it is not to be constrained.
Matrix wanted_flux(const SubdomainSystem &subdomain, int n_interface,
                   const ConstraintRecipe &recipe) {
  if (!recipe.kinds.flux || (recipe.lean && !is_nearly_incompressible(subdomain)))
    return {n_interface, 1};
  double largest = 0;
  for (const double value : subdomain.flux)
    largest = std::max(largest, std::abs(value));
  Matrix flux = column_matrix({subdomain.flux.end() - n_interface, subdomain.flux.end()});
  scale(flux, largest > 0 ? 1 / largest : 0);
  return flux;
}

std::vector<int> node_sizes_of(const Glob &glob, const SubdomainSystem &subdomain) {
  const int first = subdomain.stiffness.n_nodes() - static_cast<int>(subdomain.shared_nodes.size());
  std::vector<int> sizes;
  sizes.reserve(glob.nodes.size());
  for (const int node : glob.nodes)
    sizes.push_back(subdomain.stiffness.node_size(first + node));
  return sizes;
}

FluxAndWeights side_by_side(const std::vector<FluxAndWeights> &sharers) {
  FluxAndWeights all;
  for (const auto &[flux, weights] : sharers)
    all = {join_columns(all.flux, flux), join_columns(all.weights, weights)};
  return all;
}
} // namespace

Matrix simplest_basis(const Matrix &constraints) {
  const int n = constraints.n_rows();
  return constraints.n_columns() == n ? identity(n) : constraints;
}

Matrix rows_on_glob(const Matrix &values, const Interface &interface, int s, int g) {
  std::vector<int> rows = interface.globs(s)[g].unknowns;
  for (int &row : rows)
    row += values.n_rows() - interface.n_unknowns(s);
  return select_rows(values, rows);
}

Constraints choose_constraints(const DecomposedSystem &system, const Interface &interface,
                               const Weights &weights, const PerGlob<bool> &deluxe,
                               const ConstraintRecipe &recipe) {
  std::vector<Matrix> fluxes;
  fluxes.reserve(system.subdomains.size());
  for (int s = 0; s < interface.n_subdomains(); ++s)
    fluxes.push_back(wanted_flux(system.subdomains[s], interface.n_unknowns(s), recipe));

  const auto sharers = gather_on_owners(interface, [&](int s, int g) -> FluxAndWeights {
    if (!recipe.kinds.flux)
      return {};
    return {rows_on_glob(fluxes[s], interface, s, g), column_matrix(weights.on_glob(s, g))};
  });
  return broadcast_from_owners(interface, [&](int s, int g) {
    const Glob &glob = interface.globs(s)[g];
    GlobChooser chooser(glob, recipe, system.dimension);
    if (recipe.kinds.flux) {
      const FluxAndWeights all = side_by_side(sharers[s][g]);
      chooser.add_flux(all.flux,
                       deluxe[s][g] ? column_matrix(Vector(glob.size(), 1)) : all.weights);
      chooser.weigh_means_like(all.flux, node_sizes_of(glob, system.subdomains[s]));
    }
    chooser.add_means(rows_on_glob(system.subdomains[s].modes, interface, s, g));
    return chooser.result();
  });
}

GlobNumbering::GlobNumbering(const Interface &interface, const std::function<int(int, int)> &count)
    : first(make_per_glob<int>(interface)) {
  std::int64_t n_owned = 0;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (int g = 0; g < static_cast<int>(first[s].size()); ++g)
      if (interface.globs(s)[g].is_owned()) {
        first[s][g] = static_cast<int>(n_owned);
        n_owned += owned_counts.emplace_back(count(s, g));
      }
  const auto offset = static_cast<int>(interface.comm().offset(n_owned));
  total = static_cast<int>(interface.comm().sum(n_owned));
  first = broadcast_from_owners(interface, [&](int s, int g) { return offset + first[s][g]; });
}

} // namespace suture
