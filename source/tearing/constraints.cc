#include "tearing/constraints.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
/// What rounding leaves of a dependent candidate stays below this share.
constexpr double rank_tolerance = 1e-9;

/// Chooses the constraints of one glob.
class GlobChooser {
public:
  GlobChooser(const Glob &chosen_glob, const ConstraintRecipe &wishes, int dimension)
      : glob(chosen_glob), recipe(wishes), dim(dimension), basis(glob.size(), 0),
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
    extend_basis(basis, candidates, rank_tolerance);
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
    if (*smallest > 1e-3 * *largest)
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
    extend_basis(motions, block(modes, 0, glob.size(), 0, dim), rank_tolerance);
    if (kinds.rotations)
      extend_basis(motions, modes, rank_tolerance);
    scale_rows(motions, mean_weights.data());
    normalize_columns(motions);
    extend_basis(basis, motions, recipe.lean ? 0.5 : 1e-6);
  }

  Matrix result() const {
    const bool is_corner = glob.kind == GlobKind::vertex && recipe.kinds.vertices;
    return is_corner ? identity(glob.size()) : basis;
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

Matrix side_by_side(const std::vector<Parcel> &offers, int item) {
  Matrix all;
  for (const Parcel &offer : offers)
    all = join_columns(all, offer[item]);
  return all;
}
} // namespace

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

  const auto offer = [&](int s, int g) -> Parcel {
    if (!recipe.kinds.flux)
      return {};
    return {rows_on_glob(fluxes[s], interface, s, g), column_matrix(weights.on_glob(s, g))};
  };
  const auto decide = [&](int s, int g, std::vector<Parcel> &offers) {
    const Glob &glob = interface.globs(s)[g];
    GlobChooser chooser(glob, recipe, system.dimension);
    if (recipe.kinds.flux) {
      const Matrix all = side_by_side(offers, 0);
      chooser.add_flux(all, deluxe[s][g] ? column_matrix(Vector(glob.size(), 1))
                                         : side_by_side(offers, 1));
      chooser.weigh_means_like(all, node_sizes_of(glob, system.subdomains[s]));
    }
    chooser.add_means(rows_on_glob(system.subdomains[s].modes, interface, s, g));
    return std::vector<Parcel>(offers.size(), {chooser.result()});
  };
  Constraints constraints = make_per_glob<Matrix>(interface);
  interface.confer(offer, decide,
                   [&](int s, int g, Parcel &answer) { constraints[s][g] = std::move(answer[0]); });
  return constraints;
}

GlobNumbering::GlobNumbering(const Interface &interface, const std::function<int(int, int)> &count)
    : first(make_per_glob<int>(interface)) {
  std::int64_t n_owned = 0;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (int g = 0; g < static_cast<int>(first[s].size()); ++g)
      if (const Glob &glob = interface.globs(s)[g]; glob.own_place == glob.owner_place) {
        first[s][g] = static_cast<int>(n_owned);
        n_owned += owned_counts.emplace_back(count(s, g));
      }
  const auto offset = static_cast<int>(interface.comm().offset(n_owned));
  total = static_cast<int>(interface.comm().sum(n_owned));
  interface.confer([](int, int) { return Parcel(); },
                   [&](int s, int g, std::vector<Parcel> &offers) {
                     return std::vector<Parcel>(offers.size(), {to_matrix({offset + first[s][g]})});
                   },
                   [&](int s, int g, Parcel &answer) { first[s][g] = to_numbers(answer[0])[0]; });
}

} // namespace suture
