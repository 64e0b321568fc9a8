#include "mesh/generator.h"

#include "mesh/manifold_nodes.h"
#include "mesh/numbered_regions.h"
#include <suture/errors.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/patterns.h>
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
  const auto trial = [&] { GeneratedMeshIn<dim>(settings).describe(0, 1); };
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

template <int dim>
void GeneratedMesh::copy_to(dealii::Triangulation<dim, dim> &triangulation) const {
  dynamic_cast<const GeneratedMeshIn<dim> &>(*this).copy_cells_to(triangulation);
}

template void GeneratedMesh::copy_to(dealii::Triangulation<2> &) const;
template void GeneratedMesh::copy_to(dealii::Triangulation<3> &) const;

} // namespace suture
