#pragma once

// VTK's XML files for unstructured grids, with raw binary data. deal.II's DataOutBase repeats every
// node for each of its cells, and keeps only single precision.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace suture {

/// A view of numbers that somebody else owns.
struct VtuArray {
  template <typename T>
  VtuArray(std::string array_name, int components, const std::vector<T> &values)
      : name(std::move(array_name)), type(type_name(T{})), n_components(components),
        bytes(values.data()), n_bytes(values.size() * sizeof(T)) {}

  std::string name;
  const char *type;
  int n_components;
  const void *bytes;
  std::uint64_t n_bytes;

private:
  static const char *type_name(double /*value*/) { return "Float64"; }
  static const char *type_name(std::int32_t /*value*/) { return "Int32"; }
  static const char *type_name(std::uint8_t /*value*/) { return "UInt8"; }
};

struct VtuPiece {
  std::size_t n_points = 0;
  std::size_t n_cells = 0;
  std::vector<VtuArray> points;
  /// connectivity, offsets and types.
  std::vector<VtuArray> cells;
  /// The first is the vector field that ParaView warps by.
  std::vector<VtuArray> point_data;
  std::vector<VtuArray> cell_data;
};

/// Both throw RunError if the file cannot be written.
void write_vtu(const std::string &path, const VtuPiece &piece);
/// Lists files whose pieces have arrays like those of `example`.
void write_pvtu(const std::string &path, const VtuPiece &example,
                const std::vector<std::string> &files);

} // namespace suture
