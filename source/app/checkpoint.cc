#include "app/checkpoint.h"

#include "output/report/result_directory.h"
#include "physics/discrete_body.h"

#include <boost/crc.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace suture {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Probe, point, displacement, pressure, stress, von_mises)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RigidBoundaryMotion, displacement, rotation)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ContactResult, force, area, max_pressure, penetration)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(HistoryRow, time, newton_iterations, reactions, moments, rigid,
                                   contacts, probes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LoadHistory, time, newton_iterations, steps)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PathTally, n_steps, newton_iterations, linear_iterations,
                                   largest_volume_change)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Checkpoint, output, field, amplitudes, contact_forces, tally,
                                   history, stretches, fingerprint, warnings)

namespace {

/// The first line of a file. The rest is CBOR, which keeps every bit of a number.
std::string heading_of(std::string_view content) {
  boost::crc_32_type sum;
  sum.process_bytes(content.data(), content.size());
  return fmt::format("Suture checkpoint 1 {:08x}\n", sum.checksum());
}

} // namespace

std::uint32_t fingerprint_of(const DiscreteBody &body) {
  boost::crc_32_type sum;
  const auto add = [&](const auto &values) {
    sum.process_bytes(values.data(), values.size() * sizeof(values[0]));
  };
  add(body.nodes.points);
  add(body.nodes.dofs);
  add(body.nodes.cell_nodes);
  for (const CellMaterial &material : body.materials)
    add(std::array{static_cast<double>(material.number), material.mu});
  for (const BoundarySelection &boundary : body.boundaries) {
    add(boundary.nodes);
    for (const SelectedFace &face : boundary.faces)
      add(std::array{face.cell, face.face});
  }
  return sum.checksum();
}

void write_checkpoint(const std::filesystem::path &file, const Checkpoint &checkpoint) {
  std::string content;
  nlohmann::json::to_cbor(checkpoint, content);
  write_file(file, heading_of(content) + content);
}

std::optional<Checkpoint> read_checkpoint(const std::filesystem::path &file) {
  const std::string bytes = file_content(file);
  const std::size_t start = bytes.find('\n') + 1;
  const std::string_view content = std::string_view(bytes).substr(start);
  if (bytes.compare(0, start, heading_of(content)) != 0)
    return {};
  return nlohmann::json::from_cbor(content).get<Checkpoint>();
}

} // namespace suture
