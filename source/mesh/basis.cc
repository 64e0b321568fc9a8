#include "mesh/basis.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_simplex_p_bubbles.h>

#include <cassert>
#include <map>
#include <memory>

namespace suture {
namespace {

template <int dim>
dealii::Point<dim> to_deal(const Point &point) {
  dealii::Point<dim> result;
  for (int axis = 0; axis < dim; ++axis)
    result[axis] = point[axis];
  return result;
}

template <int dim>
Point from_deal(const dealii::Tensor<1, dim> &vector) {
  Point result{};
  for (int axis = 0; axis < dim; ++axis)
    result[axis] = vector[axis];
  return result;
}

/// The 3^dimension lattice, x fastest.
std::vector<VertexSet> quadratic_hypercube_nodes(const ReferenceCell &cell) {
  std::vector<VertexSet> nodes{cell.all_vertices()};
  for (std::size_t face = 0; face < cell.faces.size(); face += 2) {
    std::vector<VertexSet> layers;
    for (const VertexSet layer : {cell.faces[face], cell.all_vertices(), cell.faces[face + 1]})
      for (const VertexSet node : nodes)
        layers.push_back(node & layer);
    nodes = layers;
  }
  return nodes;
}

std::vector<VertexSet> nodes_of(const ReferenceCell &cell, Basis::Kind kind) {
  if (!cell.is_simplex && kind != Basis::Kind::linear)
    return quadratic_hypercube_nodes(cell);
  std::vector<VertexSet> nodes(cell.n_vertices());
  for (int vertex = 0; vertex < cell.n_vertices(); ++vertex)
    nodes[vertex] = 1U << vertex;
  if (kind != Basis::Kind::linear)
    for (const auto &[first, second] : cell.edges)
      nodes.push_back(1U << first | 1U << second);
  if (kind == Basis::Kind::quadratic_with_bubbles) {
    if (cell.dimension == 3)
      nodes.insert(nodes.end(), cell.faces.begin(), cell.faces.end());
    nodes.push_back(cell.all_vertices());
  }
  return nodes;
}

/// Only scalar elements: in deal.II 9.4, the 3D bubbles corrupt the heap inside an FESystem.
template <int dim>
std::shared_ptr<dealii::FiniteElement<dim>> make_element(bool is_simplex, Basis::Kind kind) {
  const unsigned degree = kind == Basis::Kind::linear ? 1 : 2;
  if (!is_simplex)
    return std::make_shared<dealii::FE_Q<dim>>(degree);
  if (kind == Basis::Kind::quadratic_with_bubbles)
    return std::make_shared<dealii::FE_SimplexP_Bubbles<dim>>(degree);
  return std::make_shared<dealii::FE_SimplexP<dim>>(degree);
}

template <int dim>
QuadratureRule plain_rule(const dealii::Quadrature<dim> &quadrature) {
  QuadratureRule rule{{}, quadrature.get_weights()};
  for (const auto &point : quadrature.get_points())
    rule.points.push_back(from_deal<dim>(point));
  return rule;
}

template <int dim>
QuadratureRule make_rule(bool is_simplex, int degree) {
  // QGaussSimplex is empty from degree 8, and the rule used here is wrong in 3D from degree 11.
  assert(degree >= 1 && degree <= 8);
  if constexpr (dim > 1)
    if (is_simplex)
      return plain_rule(dealii::QWitherdenVincentSimplex<dim>((degree + 1) / 2, degree % 2 == 1));
  return plain_rule(dealii::QGauss<dim>(degree / 2 + 1));
}

} // namespace

template <int dim>
void Basis::bind_functions() {
  const auto element = make_element<dim>(cell.is_simplex, kind);
  const auto &supports = element->get_unit_support_points();
  assert(supports.size() == nodes.size());
  std::vector<unsigned> functions;
  for (const Point &point : points) {
    const auto support = std::find_if(supports.begin(), supports.end(), [&](const auto &other) {
      return other.distance(to_deal<dim>(point)) < 1e-10;
    });
    functions.push_back(static_cast<unsigned>(support - supports.begin()));
  }
  value_of = [element, functions](int node, const Point &point) {
    return element->shape_value(functions[node], to_deal<dim>(point));
  };
  gradient_of = [element, functions](int node, const Point &point) {
    return from_deal<dim>(element->shape_grad(functions[node], to_deal<dim>(point)));
  };
}

Basis::Basis(const ReferenceCell &reference, Kind basis_kind)
    : cell(reference), kind(basis_kind), nodes(nodes_of(reference, basis_kind)),
      nodes_on_faces(reference.n_faces()) {
  for (int node = 0; node < size(); ++node) {
    points.push_back(cell.centre_of(nodes[node]));
    for (int face = 0; face < cell.n_faces(); ++face)
      if (is_subset(nodes[node], cell.faces[face]))
        nodes_on_faces[face].push_back(node);
  }
  for (int vertex = 0; vertex < cell.n_vertices(); ++vertex)
    vertex_nodes.push_back(node_at(1U << vertex));
  if (cell.dimension == 2)
    bind_functions<2>();
  else
    bind_functions<3>();
}

const Basis &Basis::of(CellShape shape, Kind kind) {
  static std::map<std::pair<CellShape, Kind>, Basis> bases;
  const std::pair key{shape, kind};
  if (bases.count(key) == 0)
    bases.emplace(key, Basis(ReferenceCell::of(shape), kind));
  return bases.at(key);
}

int Basis::node_at(VertexSet vertices) const {
  const auto node = std::find(nodes.begin(), nodes.end(), vertices);
  return node == nodes.end() ? -1 : static_cast<int>(node - nodes.begin());
}

QuadratureRule QuadratureRule::on_cell(const ReferenceCell &cell, int degree) {
  return cell.dimension == 2 ? make_rule<2>(cell.is_simplex, degree)
                             : make_rule<3>(cell.is_simplex, degree);
}

QuadratureRule QuadratureRule::on_face(const ReferenceCell &cell, int face, int degree) {
  QuadratureRule rule = cell.dimension == 2 ? make_rule<1>(cell.is_simplex, degree)
                                            : make_rule<2>(cell.is_simplex, degree);
  for (Point &point : rule.points)
    point = cell.face_point(face, point);
  return rule;
}

QuadratureRule QuadratureRule::at_points(const std::vector<Point> &points) {
  return {points, std::vector<double>(points.size(), 1)};
}

Tabulation::Tabulation(const Basis &basis, const std::vector<Point> &points)
    : dimension(basis.cell.dimension), n_nodes(basis.size()) {
  for (const Point &point : points)
    for (int node = 0; node < n_nodes; ++node) {
      value_table.push_back(basis.value(node, point));
      gradient_table.push_back(basis.gradient(node, point));
    }
}

} // namespace suture
