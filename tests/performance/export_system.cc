// export_system CASE.prm FOLDER [NAME=VALUE...] writes the system that Suture's solver is given,
// for other solvers to read: a folder of NumPy arrays for each subdomain. It runs on one rank.

#include "app/case_view.h"
#include "app/run_case.h"
#include "app/runtime.h"
#include "decomposition/shared_indices.h"
#include "input/parameter_file.h"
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
  explicit NodeNumbering(const DiscreteBody &body) : dimension(body.dimension()) {
    for (int node = 0; node < body.nodes.size(); ++node)
      points[decomposition::scrambled(body.nodes.dofs[node])] = body.nodes.points[node];
  }

  /// `coordinates` is right at the nodes that no other subdomain has.
  void write(const SubdomainSystem &subdomain, Vector coordinates, const fs::path &folder) {
    std::vector<int> numbers(subdomain.stiffness.n_nodes() - subdomain.shared_nodes.size());
    std::vector<int> earlier_sharers(numbers.size());
    for (int &number : numbers)
      number = n_nodes++;
    for (const SharedNode &node : subdomain.shared_nodes) {
      Seen &entry = seen.try_emplace(node.label, Seen{n_nodes, 0}).first->second;
      n_nodes += entry.n_sharers == 0 ? 1 : 0;
      std::copy_n(points.at(node.label).begin(), dimension,
                  &coordinates[numbers.size() * dimension]);
      numbers.push_back(entry.number);
      earlier_sharers.push_back(entry.n_sharers++);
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
  int dimension;
  int n_nodes = 0;
  std::map<NodeLabel, Point> points;
  std::map<NodeLabel, Seen> seen;
};

void check_is_supported(const DecomposedSystem &system) {
  for (const SubdomainSystem &subdomain : system.subdomains)
    if (system.continuous_pressure ||
        subdomain.stiffness.size() != system.dimension * subdomain.stiffness.n_nodes())
      throw InputError("The peers take no continuous pressure, and need nodes that are prescribed "
                       "in all directions or in none.");
}

void export_system(const CaseView &view, const fs::path &folder) {
  const auto [system, right_hand_side, split] = view.assemble();
  check_is_supported(system);
  const MixedVector forces = split(view.lifted.applied_forces);
  const MixedVector coordinates = split(view.body.nodes.points);
  NodeNumbering numbering(view.body);
  for (std::size_t piece = 0; piece < system.subdomains.size(); ++piece) {
    const fs::path own = folder / fmt::format("subdomain-{}", piece);
    fs::create_directories(own);
    numbering.write(system.subdomains[piece], coordinates.displacement[piece], own);
    write_stiffness(system.subdomains[piece], own);
    write_pressure_rows(system.subdomains[piece], own);
    save(own, "f", right_hand_side.displacement[piece]);
    save(own, "g", right_hand_side.pressure[piece]);
    save(own, "forces", forces.displacement[piece]);
  }
  save(folder, "work_on_prescribed", Vector{compliance(view.body, view.lifted)});
  save(folder, "n_enclosures", std::vector<int>{view.n_enclosures});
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
    suture::Log silent;
    suture::Timings timings;
    suture::inspect_case(
        suture::parse_settings(suture::read_parameter_bytes(file), {argv + 3, argv + argc}, file),
        {suture::Communicator(), silent, timings},
        [&](const suture::CaseView &view) { suture::export_system(view, argv[2]); });
  } catch (const std::exception &error) {
    std::cerr << "Error: " << error.what() << '\n';
    return 1;
  }
}
