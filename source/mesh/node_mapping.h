#pragma once

#include "mesh/cell_shape.h"

#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping_fe.h>

#include <memory>

namespace suture {

/// The scalar element whose nodes give a cell its shape.
template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> geometry_element(CellShape shape, int order);

/// For each shape function of geometry_element(), its node in the order of MeshDescription.
template <int dim>
std::vector<int> nodes_of_functions(const dealii::FiniteElement<dim> &element, CellShape shape);

/// Gauss's rule that is exact for polynomials of this degree, up to 8. On squares and cubes, that
/// is the degree in each variable.
template <int dim>
dealii::Quadrature<dim> gauss_rule(bool on_simplex, int degree);

/// Maps each locally owned cell through nodes that are given for it: straight or curved, of any
/// shape. MappingQCache does that for squares and cubes alone.
template <int dim>
class NodeMapping : public dealii::MappingFE<dim> {
public:
  using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

  /// Keeps references to the nodes, cell after cell in the order of MeshDescription, and to each
  /// active cell's place in that sequence.
  NodeMapping(CellShape shape, int order, const std::vector<Point> &cell_nodes,
              const std::vector<int> &cell_numbers);

  std::unique_ptr<dealii::Mapping<dim>> clone() const override;
  bool preserves_vertex_locations() const override { return false; }
  boost::container::small_vector<dealii::Point<dim>, dealii::GeometryInfo<dim>::vertices_per_cell>
  get_vertices(const CellIterator &cell) const override;

  /// Cells with equal vertices need not have equal shapes, so nothing is reused.
  dealii::CellSimilarity::Similarity
  fill_fe_values(const CellIterator &cell, dealii::CellSimilarity::Similarity similarity,
                 const dealii::Quadrature<dim> &quadrature,
                 const typename dealii::Mapping<dim>::InternalDataBase &data,
                 dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim> &output)
      const override;

protected:
  std::vector<dealii::Point<dim>>
  compute_mapping_support_points(const CellIterator &cell) const override;

private:
  const std::vector<Point> &nodes;
  const std::vector<int> &numbers;
  std::vector<int> function_nodes;
};

} // namespace suture
