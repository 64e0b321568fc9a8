#include "mesh/generator.h"

#include "mesh/forest.h"
#include "mesh/numbered_regions.h"
#include <suture/errors.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/patterns.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <sstream>

namespace suture {
namespace {

namespace grids = dealii::GridGenerator;

template <int dim>
Point plain(const dealii::Point<dim> &point) {
  Point result{};
  for (int axis = 0; axis < dim; ++axis)
    result[axis] = point[axis];
  return result;
}

template <typename... Types>
std::tuple<Types...> parse_arguments(const std::string &text) {
  return dealii::Patterns::Tools::Convert<std::tuple<Types...>>::to_value(text);
}

void check_counts(const std::vector<unsigned> &counts, std::size_t dimension) {
  AssertThrow(counts.size() == dimension && std::count(counts.begin(), counts.end(), 0) == 0,
              dealii::ExcMessage("Give a positive count for each dimension."));
}

/// deal.II 9.4 looks up only some of its generators by name. The others are called here.
template <int dim>
void generate(dealii::Triangulation<dim> &mesh, const std::string &name, const std::string &text) {
  using Corner = dealii::Point<dim>;
  using Counts = std::vector<unsigned>;
  if (name == "subdivided_hyper_L") {
    const auto [counts, low, high, cut] =
        parse_arguments<Counts, Corner, Corner, std::vector<int>>(text);
    check_counts(counts, dim);
    AssertThrow(cut.size() == dim, dealii::ExcMessage("Give a cut for each dimension."));
    grids::subdivided_hyper_L(mesh, counts, low, high, cut);
  } else if (name == "subdivided_hyper_rectangle_with_simplices") {
    const auto [counts, low, high, colorize] = parse_arguments<Counts, Corner, Corner, bool>(text);
    check_counts(counts, dim);
    grids::subdivided_hyper_rectangle_with_simplices(mesh, counts, low, high, colorize);
  } else if (name == "subdivided_hyper_cube_with_simplices") {
    const auto [count, low, high, colorize] = parse_arguments<unsigned, double, double, bool>(text);
    grids::subdivided_hyper_cube_with_simplices(mesh, count, low, high, colorize);
  } else if (name == "parallelepiped" || name == "parallelogram" ||
             name == "subdivided_parallelepiped") {
    const auto [count, edges, colorize] = parse_arguments<unsigned, std::vector<Corner>, bool>(
        name == "subdivided_parallelepiped" ? text : "1 : " + text);
    AssertThrow(edges.size() == dim, dealii::ExcMessage("Give one edge for each dimension."));
    Corner corners[dim]; // NOLINT(modernize-avoid-c-arrays): as deal.II asks
    std::copy(edges.begin(), edges.end(), corners);
    grids::subdivided_parallelepiped<dim>(mesh, count, corners, colorize);
  } else {
    if (name == "subdivided_hyper_rectangle" || name == "cheese")
      check_counts(
          dealii::Patterns::Tools::Convert<Counts>::to_value(text.substr(0, text.find(':'))), dim);
    grids::generate_from_name_and_arguments(mesh, name, text);
  }
}

/// "point : number : true or false", from the pattern in one of deal.II's messages.
std::string expected_arguments(const std::string &pattern) {
  std::vector<std::string> arguments;
  int depth = 0;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const auto has = [&](const std::string &text) {
      return pattern.compare(at, text.size(), text) == 0;
    };
    depth += has("[") ? 1 : has("]") ? -1 : 0;
    if (depth == 2 && has("["))
      arguments.emplace_back(has("[Bool")               ? "true or false"
                             : has("[Integer")          ? "whole number"
                             : has("[Double")           ? "number"
                             : has("[List of <[Double") ? "point"
                                                        : "list");
  }
  return fmt::format("{}", fmt::join(arguments, " : "));
}

/// deal.II's what() holds a stack trace; this is the message alone, on one line.
std::string message_of(const dealii::ExceptionBase &error) {
  std::stringstream info;
  error.print_info(info);
  std::string message;
  for (std::string word; info >> word;)
    message += (message.empty() ? "" : " ") + word;
  const std::size_t pattern = message.find("[Tuple");
  return pattern == std::string::npos
             ? message
             : "It takes " + expected_arguments(message.substr(pattern)) + ".";
}

/// Lets this process grow by 4 GB at most, which is enough for millions of coarse cells.
void limit_growth() {
  rlim_t n_pages = 0;
  if (std::ifstream("/proc/self/statm") >> n_pages) {
    const rlim_t bytes = n_pages * sysconf(_SC_PAGE_SIZE) + (rlim_t{4} << 30);
    const rlimit limit{bytes, bytes};
    setrlimit(RLIMIT_AS, &limit);
  }
}

/// deal.II's release library does not check the arguments of a generator. On some it crashes, or
/// takes all memory. So the work is tried in a child process first.
bool crashes(const std::function<void()> &work) {
  // The debug library does check them, and would call MPI_Abort, on which a child hangs.
  dealii::deal_II_exceptions::disable_abort_on_exception();
  const pid_t child = fork();
  if (child == 0) {
    for (const int fault : {SIGSEGV, SIGABRT, SIGFPE, SIGBUS})
      std::signal(fault, SIG_DFL);
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    limit_growth();
    std::set_new_handler(std::abort);
    try {
      work();
    } catch (...) {
      _exit(1);
    }
    _exit(0);
  }
  int status = 0;
  return child > 0 && waitpid(child, &status, 0) == child && WIFSIGNALED(status);
}

template <int dim>
using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

template <int dim>
Leaf leaf_of(CellIterator<dim> cell) {
  Leaf leaf;
  leaf.level = cell->level();
  for (int bit = 0; bit < leaf.level; ++bit, cell = cell->parent()) {
    const unsigned child = cell->parent()->child_iterator_to_index(cell);
    for (int axis = 0; axis < dim; ++axis)
      leaf.place[axis] |= static_cast<int>((child >> axis) & 1) << bit;
  }
  leaf.coarse_cell = cell->index();
  return leaf;
}

/// Where one more refinement would put the centre of a vertex, line, face or cell.
template <int dim>
Point node_on_manifold(const CellIterator<dim> &cell, const ReferenceCell &reference,
                       VertexSet vertices) {
  using Info = dealii::GeometryInfo<dim>;
  if (count_of(vertices) == 1)
    return plain(cell->vertex(__builtin_ctz(vertices)));
  for (unsigned line = 0; line < Info::lines_per_cell; ++line)
    if (vertices ==
        (1U << Info::line_to_cell_vertices(line, 0) | 1U << Info::line_to_cell_vertices(line, 1)))
      return plain(cell->line(line)->center(true));
  for (int face = 0; face < reference.n_faces(); ++face)
    if (vertices == reference.faces[face])
      return plain(cell->face(face)->center(true, true));
  return plain(cell->center(true, true));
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
class GeneratedMeshIn : public GeneratedMesh {
public:
  explicit GeneratedMeshIn(const MeshSettings &settings) {
    try {
      generate(mesh, settings.generator, settings.arguments);
    } catch (const dealii::ExceptionBase &error) {
      throw refusal(settings, message_of(error));
    } catch (const std::exception &error) {
      throw refusal(settings, error.what());
    }
    if (mesh.n_levels() != 1)
      throw refusal(settings, "They do not give a coarse mesh.");
  }

  static InputError refusal(const MeshSettings &settings, const std::string &cause) {
    if (cause.find("is not implemented") != std::string::npos ||
        cause.find(settings.generator + "(") != std::string::npos)
      return InputError(fmt::format(
          "{}: deal.II's GridGenerator has no generator '{}' in {} dimensions. Common ones are "
          "subdivided_hyper_rectangle, hyper_shell, hyper_ball, cylinder and plate_with_a_hole.",
          settings.origin, settings.generator, dim));
    return InputError(fmt::format("{}: the generator {} cannot use the Arguments '{}' in {} "
                                  "dimensions. {}",
                                  settings.origin, settings.generator, settings.arguments, dim,
                                  cause));
  }

  MeshDescription describe() const override {
    MeshDescription description;
    description.dimension = dim;
    description.shape = shape();
    description.nodes_per_cell = ReferenceCell::of(shape()).n_vertices();
    for (const auto &vertex : mesh.get_vertices())
      description.nodes.push_back(plain(vertex));
    NumberedRegions regions(description);
    for (const auto &cell : mesh.active_cell_iterators()) {
      regions.add_cell(vertices_of(*cell), cell->material_id());
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
          regions.add_face(vertices_of(*face), (1U << face->n_vertices()) - 1, face->boundary_id());
    }
    regions.finish();
    return description;
  }

  bool is_curved() const override {
    const auto ids = mesh.get_manifold_ids();
    return std::any_of(ids.begin(), ids.end(), [&](dealii::types::manifold_id id) {
      return dynamic_cast<const dealii::FlatManifold<dim> *>(&mesh.get_manifold(id)) == nullptr;
    });
  }

  Mesh refine(const CoarseMesh &coarse, int n_levels, const Basis &geometry,
              const Communicator &comm) const override {
    start_p4est();
    dealii::parallel::distributed::Triangulation<dim> forest(comm.get());
    forest.copy_triangulation(mesh);
    renew_transfinite_manifolds(forest);
    forest.refine_global(n_levels);
    MeshBuilder builder(geometry, forest.n_locally_owned_active_cells());
    for (const auto &cell : forest.active_cell_iterators())
      if (cell->is_locally_owned()) {
        const Leaf leaf = leaf_of<dim>(cell);
        builder.add(leaf.cell(dim), leaf.vertex_labels(coarse), [&](int node) {
          return node_on_manifold<dim>(cell, geometry.cell, geometry.vertices_of(node));
        });
      }
    return builder.finish();
  }

private:
  CellShape shape() const {
    if (mesh.all_reference_cells_are_hyper_cube())
      return dim == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
    return dim == 2 ? CellShape::triangle : CellShape::tetrahedron;
  }

  template <typename Accessor>
  static NumberedRegions::Vertices vertices_of(const Accessor &object) {
    NumberedRegions::Vertices vertices{};
    for (const unsigned vertex : object.vertex_indices())
      vertices[vertex] = static_cast<int>(object.vertex_index(vertex));
    return vertices;
  }

  dealii::Triangulation<dim> mesh;
};

template <int dim>
std::unique_ptr<GeneratedMesh> make_in(const MeshSettings &settings, const Communicator &comm) {
  dealii::MultithreadInfo::set_thread_limit(1);
  const auto trial = [&] { GeneratedMeshIn<dim>(settings).describe(); };
  if (comm.any(comm.is_root() && crashes(trial)))
    throw GeneratedMeshIn<dim>::refusal(
        settings, "A count or a size is out of range, or gives too many cells.");
  std::unique_ptr<GeneratedMesh> mesh;
  comm.collectively([&] { mesh = std::make_unique<GeneratedMeshIn<dim>>(settings); });
  return mesh;
}

} // namespace

std::unique_ptr<GeneratedMesh> GeneratedMesh::make(const MeshSettings &settings, int dimension,
                                                   const Communicator &comm) {
  return dimension == 2 ? make_in<2>(settings, comm) : make_in<3>(settings, comm);
}

} // namespace suture
