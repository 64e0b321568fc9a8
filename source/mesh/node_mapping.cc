#include "mesh/node_mapping.h"

#include "mesh/conversions.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace suture {
namespace {

/// Off a face, the weights of a point on it are this small at most, and should be zero.
constexpr double rounding_of_weights = 1e-14;

template <int dim>
std::function<NodeWeights(const Point &)> node_weights_in(CellShape shape, int order) {
  const std::shared_ptr element = geometry_element<dim>(shape, order);
  return [element, nodes = nodes_of_functions(*element, shape)](const Point &point) {
    NodeWeights weights{std::vector<double>(nodes.size()), std::vector<Point>(nodes.size())};
    for (unsigned i = 0; i < nodes.size(); ++i) {
      const double value = element->shape_value(i, to_point<dim>(point));
      weights.values[nodes[i]] = std::abs(value) < rounding_of_weights ? 0 : value;
      weights.gradients[nodes[i]] = to_plain(element->shape_grad(i, to_point<dim>(point)));
    }
    return weights;
  };
}

template <int dim>
std::vector<Point> points_of(const dealii::Quadrature<dim> &quadrature) {
  std::vector<Point> points;
  for (const auto &point : quadrature.get_points())
    points.push_back(to_plain(point));
  return points;
}

} // namespace

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> geometry_element(CellShape shape, int order) {
  if (is_simplex(shape))
    return std::make_unique<dealii::FE_SimplexP<dim>>(order);
  return std::make_unique<dealii::FE_Q<dim>>(order);
}

template <int dim>
std::vector<int> nodes_of_functions(const dealii::FiniteElement<dim> &element, CellShape shape) {
  const std::vector<Point> nodes = unit_nodes(shape, static_cast<int>(element.degree));
  std::vector<int> places;
  for (const auto &support : element.get_unit_support_points())
    places.push_back(nearest_of(nodes, to_plain(support)));
  return places;
}

template <int dim>
dealii::Quadrature<dim> gauss_rule(bool on_simplex, int degree) {
  // QGaussSimplex is empty from degree 8, and the rule used here is wrong in 3D from degree 11.
  AssertIndexRange(degree, 9);
  if constexpr (dim > 1)
    if (on_simplex)
      return dealii::QWitherdenVincentSimplex<dim>((degree + 1) / 2, degree % 2 == 1);
  return dealii::QGauss<dim>(degree / 2 + 1);
}

std::function<NodeWeights(const Point &)> node_weights(CellShape shape, int order) {
  return mesh_files::layout_of(shape, order).dimension == 2 ? node_weights_in<2>(shape, order)
                                                            : node_weights_in<3>(shape, order);
}

std::vector<NodeWeights> node_weights(CellShape shape, int order,
                                      const std::vector<Point> &unit_points) {
  std::vector<NodeWeights> table(unit_points.size());
  std::transform(unit_points.begin(), unit_points.end(), table.begin(), node_weights(shape, order));
  return table;
}

std::vector<Point> inner_points(CellShape shape, int order) {
  const int degree = is_simplex(shape) && order == 1 ? 1 : 5;
  return mesh_files::layout_of(shape, order).dimension == 2
             ? points_of(gauss_rule<2>(is_simplex(shape), degree))
             : points_of(gauss_rule<3>(is_simplex(shape), degree));
}

template <int dim>
NodeMapping<dim>::NodeMapping(CellShape shape, int order, const std::vector<Point> &cell_nodes,
                              const std::vector<int> &cell_numbers)
    : dealii::MappingFE<dim>(*geometry_element<dim>(shape, order)), nodes(cell_nodes),
      numbers(cell_numbers), function_nodes(nodes_of_functions(*this->fe, shape)) {}

template <int dim>
std::unique_ptr<dealii::Mapping<dim>> NodeMapping<dim>::clone() const {
  return std::make_unique<NodeMapping>(*this);
}

template <int dim>
boost::container::small_vector<dealii::Point<dim>, dealii::GeometryInfo<dim>::vertices_per_cell>
NodeMapping<dim>::get_vertices(const CellIterator &cell) const {
  const std::vector<dealii::Point<dim>> points = compute_mapping_support_points(cell);
  return {points.begin(), points.begin() + cell->n_vertices()};
}

template <int dim>
dealii::CellSimilarity::Similarity NodeMapping<dim>::fill_fe_values(
    const CellIterator &cell, dealii::CellSimilarity::Similarity /*similarity*/,
    const dealii::Quadrature<dim> &quadrature,
    const typename dealii::Mapping<dim>::InternalDataBase &data,
    dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim> &output) const {
  return dealii::MappingFE<dim>::fill_fe_values(cell, dealii::CellSimilarity::none, quadrature,
                                                data, output);
}

template <int dim>
std::vector<dealii::Point<dim>>
NodeMapping<dim>::compute_mapping_support_points(const CellIterator &cell) const {
  Assert(cell->is_locally_owned(), dealii::ExcMessage("Only a rank's own cells have nodes."));
  const Point *own = &nodes[numbers[cell->active_cell_index()] * function_nodes.size()];
  std::vector<dealii::Point<dim>> points(function_nodes.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = to_point<dim>(own[function_nodes[i]]);
  return points;
}

template std::unique_ptr<dealii::FiniteElement<2>> geometry_element(CellShape, int);
template std::unique_ptr<dealii::FiniteElement<3>> geometry_element(CellShape, int);
template std::vector<int> nodes_of_functions(const dealii::FiniteElement<2> &, CellShape);
template std::vector<int> nodes_of_functions(const dealii::FiniteElement<3> &, CellShape);
template dealii::Quadrature<1> gauss_rule(bool, int);
template dealii::Quadrature<2> gauss_rule(bool, int);
template dealii::Quadrature<3> gauss_rule(bool, int);
template class NodeMapping<2>;
template class NodeMapping<3>;

} // namespace suture
