#include "mesh/generator.h"

#include "mesh/generator_arguments.h"
#include "mesh/manifold_nodes.h"
#include "mesh/numbered_regions.h"
#include <suture/errors.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/patterns.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>

#include <sstream>

namespace suture {
namespace {

namespace grids = dealii::GridGenerator;

template <typename... Types>
std::tuple<Types...> parse_arguments(const std::string &text) {
  return dealii::Patterns::Tools::Convert<std::tuple<Types...>>::to_value(text);
}

/// deal.II takes `colorize` only from 9.6 on, and then insists on it. Here it is optional, and
/// gives the same regions: 0 inside, 1 outside, 2 at the bottom and 3 at the top.
template <int dim>
void generate_cylinder_shell(dealii::Triangulation<dim> &mesh, const std::string &text) {
  const auto [length, inner, outer, n_around, n_along, colorize] =
      parse_arguments<double, double, double, unsigned, unsigned, bool>(
          std::count(text.begin(), text.end(), ':') == 4 ? text + " : false" : text);
  grids::cylinder_shell(mesh, length, inner, outer, n_around, n_along);
  for (const auto &face : mesh.active_face_iterators())
    if (colorize && face->at_boundary()) {
      const Point vertex = to_plain(face->vertex(0));
      const Point diagonal = to_plain(face->vertex(3)) - vertex;
      if (diagonal[2] == 0)
        face->set_boundary_id(vertex[2] < length / 2 ? 2 : 3);
      else
        face->set_boundary_id(std::hypot(vertex[0], vertex[1]) < (inner + outer) / 2 ? 0 : 1);
    }
}

/// deal.II 9.4 looks up only some of its generators by name. The others are called here.
template <int dim>
void generate(dealii::Triangulation<dim> &mesh, const std::string &name, const std::string &text) {
  using Corner = dealii::Point<dim>;
  using Counts = std::vector<unsigned>;
  if (name == "subdivided_hyper_L") {
    const auto [counts, low, high, cut] =
        parse_arguments<Counts, Corner, Corner, std::vector<int>>(text);
    grids::subdivided_hyper_L(mesh, counts, low, high, cut);
  } else if (name == "subdivided_hyper_rectangle_with_simplices") {
    const auto [counts, low, high, colorize] = parse_arguments<Counts, Corner, Corner, bool>(text);
    grids::subdivided_hyper_rectangle_with_simplices(mesh, counts, low, high, colorize);
  } else if (name == "subdivided_hyper_cube_with_simplices") {
    const auto [count, low, high, colorize] = parse_arguments<unsigned, double, double, bool>(text);
    grids::subdivided_hyper_cube_with_simplices(mesh, count, low, high, colorize);
  } else if (name == "parallelepiped" || name == "parallelogram" ||
             name == "subdivided_parallelepiped") {
    const auto [count, edges, colorize] = parse_arguments<unsigned, std::vector<Corner>, bool>(
        name == "subdivided_parallelepiped" ? text : "1 : " + text);
    Corner corners[dim]; // NOLINT(modernize-avoid-c-arrays): as deal.II asks
    std::copy(edges.begin(), edges.end(), corners);
    grids::subdivided_parallelepiped<dim>(mesh, count, corners, colorize);
  } else if (name == "cylinder_shell") {
    generate_cylinder_shell(mesh, text);
  } else {
    grids::generate_from_name_and_arguments(mesh, name, text);
  }
}

/// deal.II's what() holds a stack trace; this is the message alone, on one line.
std::string message_of(const dealii::ExceptionBase &error) {
  std::stringstream info;
  error.print_info(info);
  std::string message;
  for (std::string word; info >> word;)
    message += (message.empty() ? "" : " ") + word;
  return message;
}

/// A copy of such a manifold still looks for its cells in the original triangulation. It has to go
/// before a new one starts, since that asks the cells' manifolds for points.
template <int dim>
void renew_transfinite_manifolds(dealii::Triangulation<dim> &mesh) {
  using Transfinite = dealii::TransfiniteInterpolationManifold<dim>;
  for (const dealii::types::manifold_id id : mesh.get_manifold_ids())
    if (dynamic_cast<const Transfinite *>(&mesh.get_manifold(id)) != nullptr) {
      mesh.set_manifold(id, dealii::FlatManifold<dim>());
      Transfinite manifold;
      manifold.initialize(mesh);
      mesh.set_manifold(id, manifold);
    }
}

template <int dim>
CellShape shape_of(const dealii::Triangulation<dim> &mesh) {
  if (mesh.all_reference_cells_are_hyper_cube())
    return dim == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
  return dim == 2 ? CellShape::triangle : CellShape::tetrahedron;
}

/// Simplices must have order 1. The vertices keep their numbers.
template <int dim>
MeshDescription description_of(const dealii::Triangulation<dim> &mesh, int order) {
  MeshDescription description;
  description.dimension = dim;
  description.shape = shape_of(mesh);
  description.order = order;
  const mesh_files::CellLayout &layout = mesh_files::layout_of(description);
  description.nodes_per_cell = layout.n_nodes();
  for (const auto &vertex : mesh.get_vertices())
    description.nodes.push_back(to_plain(vertex));

  std::map<std::pair<int, std::int64_t>, int> middles;
  const auto number_of = [&](const ManifoldNode &node) {
    if (node.object.first == 0)
      return static_cast<int>(node.object.second);
    const auto [entry, is_new] = middles.emplace(node.object, description.nodes.size());
    if (is_new)
      description.nodes.push_back(node.point);
    return entry->second;
  };

  NumberedRegions regions(description);
  std::vector<int> nodes(layout.n_nodes());
  for (const auto &cell : mesh.active_cell_iterators()) {
    for (int k = 0; k < layout.n_nodes(); ++k)
      nodes[k] = number_of(node_on_manifold<dim>(cell, vertices_around(layout, k)));
    regions.add_cell(nodes, cell->index() >> (dim * cell->level()), cell->material_id());
    for (const auto &face : cell->face_iterators())
      if (face->at_boundary()) {
        mesh_files::FaceKey vertices{};
        for (const unsigned k : face->vertex_indices())
          vertices[k] = static_cast<int>(face->vertex_index(k));
        regions.add_face(vertices, face->n_vertices(), face->boundary_id());
      }
  }
  regions.finish();
  return description;
}

template <int dim>
class GeneratedMeshIn : public GeneratedMesh {
public:
  explicit GeneratedMeshIn(const MeshSettings &settings) {
    try {
      generate(mesh, settings.generator, settings.arguments);
    } catch (const dealii::ExceptionBase &error) {
      refuse_generator_arguments(settings, dim, message_of(error));
    } catch (const std::exception &error) {
      refuse_generator_arguments(settings, dim, error.what());
    }
    if (mesh.n_levels() != 1)
      refuse_generator_arguments(settings, dim, "They do not give a coarse mesh.");
  }

  MeshDescription describe(int n_levels, int order) const override {
    if (n_levels == 0)
      return description_of(mesh, order);
    dealii::Triangulation<dim> refined;
    copy_cells_to(refined);
    refined.refine_global(n_levels);
    return description_of(refined, order);
  }

  void copy_cells_to(dealii::Triangulation<dim> &triangulation) const {
    triangulation.copy_triangulation(mesh);
    renew_transfinite_manifolds(triangulation);
  }

  bool is_curved() const override {
    const auto ids = mesh.get_manifold_ids();
    return std::any_of(ids.begin(), ids.end(), [&](dealii::types::manifold_id id) {
      return dynamic_cast<const dealii::FlatManifold<dim> *>(&mesh.get_manifold(id)) == nullptr;
    });
  }

private:
  dealii::Triangulation<dim> mesh;
};

template <int dim>
std::unique_ptr<GeneratedMesh> make_in(const MeshSettings &settings, const Communicator &comm) {
  dealii::MultithreadInfo::set_thread_limit(1);
  // What the debug library finds fault with must be refused too, and not end the program.
  dealii::deal_II_exceptions::disable_abort_on_exception();
  check_generator_arguments(settings, dim);
  std::unique_ptr<GeneratedMesh> mesh;
  comm.collectively([&] { mesh = std::make_unique<GeneratedMeshIn<dim>>(settings); });
  return mesh;
}

} // namespace

std::unique_ptr<GeneratedMesh> GeneratedMesh::make(const MeshSettings &settings, int dimension,
                                                   const Communicator &comm) {
  return dimension == 2 ? make_in<2>(settings, comm) : make_in<3>(settings, comm);
}

template <int dim>
void GeneratedMesh::copy_to(dealii::Triangulation<dim, dim> &triangulation) const {
  dynamic_cast<const GeneratedMeshIn<dim> &>(*this).copy_cells_to(triangulation);
}

template void GeneratedMesh::copy_to(dealii::Triangulation<2> &) const;
template void GeneratedMesh::copy_to(dealii::Triangulation<3> &) const;

} // namespace suture
