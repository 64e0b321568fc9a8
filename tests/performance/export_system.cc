// export_system CASE.prm FOLDER [NAME=VALUE...] writes the system that Suture's solver is given,
// for other solvers to read: a folder of NumPy arrays for each subdomain. It runs on one rank.

#include "app/run_case.h"
#include "app/runtime.h"
#include "input/parameter_file.h"
#include "output/integrals.h"
#include "physics/assembly.h"
#include "physics/enclosures.h"
#include <suture/errors.h>
#include <suture/process_setup.h>

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

namespace suture {
namespace {

namespace fs = std::filesystem;

/// Writes folder/name.npy, a flat array in version 1 of NumPy's format.
template <typename Number>
void save(const fs::path &folder, const std::string &name, const std::vector<Number> &values) {
  constexpr char header_size = 118; // so that the data begin at byte 128
  const std::string header =
      fmt::format("{{'descr': '={}{}', 'fortran_order': False, 'shape': ({},)}}",
                  std::is_integral_v<Number> ? 'i' : 'f', sizeof(Number), values.size());
  const fs::path path = folder / (name + ".npy");
  std::ofstream file(path, std::ios::binary);
  file << "\x93NUMPY\x01" << '\0' << header_size << '\0'
       << fmt::format("{:{}}\n", header, header_size - 1);
  file.write(reinterpret_cast<const char *>(values.data()),
             static_cast<std::streamsize>(values.size() * sizeof(Number)));
  if (!file.flush())
    throw RunError("Cannot write " + path.string() + ".");
}

/// A sparse matrix that is filled row by row.
class CompressedRows {
public:
  void add(int row, int column, double value) {
    starts.resize(row + 2, starts.back());
    ++starts.back();
    columns.push_back(column);
    values.push_back(value);
  }

  void write(const fs::path &folder, const std::string &name) const {
    save(folder, name + "_starts", starts);
    save(folder, name + "_columns", columns);
    save(folder, name + "_values", values);
  }

private:
  std::vector<int> starts{0};
  std::vector<int> columns;
  Vector values;
};

void write_stiffness(const SubdomainSystem &subdomain, const fs::path &folder) {
  CompressedRows lower;
  subdomain.stiffness.for_each_entry(
      [&](int row, int column, double value) { lower.add(row, column, value); });
  lower.write(folder, "lower_stiffness");
  const Matrix &modes = subdomain.modes;
  save(folder, "modes", Vector(modes.data(), modes.data() + modes.size()));
  save(folder, "flux", subdomain.flux);
}

/// A discontinuous pressure is numbered cell by cell, and has a diagonal mass matrix.
void write_pressure_rows(const SubdomainSystem &subdomain, const fs::path &folder) {
  const std::vector<int> &starts = subdomain.stiffness.node_starts();
  CompressedRows divergence;
  Vector mass;
  Vector mu;
  Vector lambda;
  for (const PressureCell &cell : subdomain.pressure_cells)
    for (int k = 0; k < cell.mass.n_rows(); ++k) {
      assert(cell.pressures[k] == static_cast<int>(mass.size()));
      const double *entry = cell.gradient.column(k);
      for (const int node : cell.nodes)
        for (int unknown = starts[node]; unknown < starts[node + 1]; ++unknown)
          divergence.add(cell.pressures[k], unknown, *entry++);
      mass.push_back(cell.mass(k, k));
      mu.push_back(cell.mu);
      lambda.push_back(cell.lambda);
    }
  divergence.write(folder, "divergence");
  save(folder, "mass", mass);
  save(folder, "mu", mu);
  save(folder, "lambda", lambda);
}

/// Numbers the nodes as they first appear, so that each subdomain owns a run of numbers.
class NodeNumbering {
public:
  void write(const Discretization &space, int piece, const fs::path &folder) {
    std::vector<int> numbers;
    std::vector<int> earlier_sharers;
    Vector coordinates;
    for (const int node : space.free_nodes[piece]) {
      const Seen first_sight{static_cast<int>(seen.size()), 0};
      Seen &entry = seen.try_emplace(space.nodes.labels[node], first_sight).first->second;
      numbers.push_back(entry.number);
      earlier_sharers.push_back(entry.n_sharers++);
      const Point &point = space.nodes.points[node];
      coordinates.insert(coordinates.end(), point.begin(), point.begin() + space.dimension());
    }
    save(folder, "nodes", numbers);
    save(folder, "earlier_sharers", earlier_sharers);
    save(folder, "coordinates", coordinates);
  }

private:
  struct Seen {
    int number;
    int n_sharers;
  };
  std::map<NodeLabel, Seen> seen;
};

void check_is_supported(const DecomposedSystem &system) {
  for (const SubdomainSystem &subdomain : system.subdomains)
    if (system.continuous_pressure || subdomain.n_pressures == 0 ||
        subdomain.stiffness.size() != system.dimension * subdomain.stiffness.n_nodes())
      throw InputError("The peers need a discontinuous pressure, and nodes that are prescribed in "
                       "all directions or in none.");
}

void export_system(const Settings &settings, const fs::path &folder) {
  Log silent;
  Timings timings;
  const Context context{Communicator(), silent, timings};
  const PartitionedMesh mesh = make_partitioned_mesh(settings, context);
  const ElementType &element = ElementType::choose(settings, mesh.mesh.reference().shape);
  const Discretization space(settings, mesh, element, context.comm);
  const Enclosures enclosures(space);
  NodalLoad load(space, settings.load_cases[0]);
  enclosures.make_compatible(settings.load_cases[0], load, silent);
  const DecomposedSystem system = assemble_system(space, silent);
  check_is_supported(system);

  const MixedVector right_hand_side = space.to_unknowns(load.right_hand_side);
  const MixedVector forces = space.to_unknowns({load.forces, Vector(space.pressures.size())});
  NodeNumbering numbering;
  for (int piece = 0; piece < space.n_pieces(); ++piece) {
    const fs::path own = folder / fmt::format("subdomain-{}", piece);
    fs::create_directories(own);
    numbering.write(space, piece, own);
    write_stiffness(system.subdomains[piece], own);
    write_pressure_rows(system.subdomains[piece], own);
    save(own, "f", right_hand_side.displacement[piece]);
    save(own, "g", right_hand_side.pressure[piece]);
    save(own, "forces", forces.displacement[piece]);
  }
  save(folder, "work_on_prescribed", Vector{compliance(space, load.forces, load.lifting)});
  save(folder, "n_enclosures", std::vector<int>{enclosures.cells().n_sets});
}

} // namespace
} // namespace suture

int main(int argc, char **argv) {
  suture::prepare_process();
  const suture::Runtime runtime(argv[0]);
  try {
    if (argc < 3 || suture::Communicator().size() > 1)
      throw suture::InputError("Usage, on one rank: export_system CASE.prm FOLDER [NAME=VALUE...]");
    const std::string file = argv[1];
    suture::export_system(
        suture::parse_settings(suture::read_parameter_bytes(file), {argv + 3, argv + argc}, file),
        argv[2]);
  } catch (const std::exception &error) {
    std::cerr << "Error: " << error.what() << '\n';
    return 1;
  }
}
