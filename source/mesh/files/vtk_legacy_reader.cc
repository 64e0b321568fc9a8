// VTK's legacy format, text or binary, up to version 5.1.

#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"
#include "mesh/files/vtk_grid.h"

#include <fmt/format.h>

#include <map>

namespace suture::mesh_files {
namespace {

constexpr BinaryType int_type{BinaryType::Kind::signed_integer, 4};
constexpr BinaryType byte_type{BinaryType::Kind::unsigned_integer, 1};

class VtkLegacyReader {
public:
  VtkLegacyReader(const std::string &path, std::string_view content) : in(path, content) {}

  VtkGrid read() && {
    read_header();
    while (!in.at_end())
      read_section(upper_case(in.word("a keyword")));
    return std::move(grid);
  }

private:
  void read_header() {
    in.word("the version line");
    in.line();
    in.line(); // the title
    const std::string encoding = upper_case(in.word("ASCII or BINARY"));
    if (encoding != "ASCII" && encoding != "BINARY")
      in.fail(fmt::format("expected ASCII or BINARY, but found {}.", excerpt(encoding)));
    in.expect("DATASET");
    if (const auto kind = in.word("the kind of data set"); upper_case(kind) != "UNSTRUCTURED_GRID")
      in.fail(fmt::format("the data set {} is not supported. Save it as an unstructured grid, for "
                          "example after ParaView's filter Append Datasets.",
                          excerpt(kind)));
    if (encoding == "BINARY")
      in.set_encoding(Encoding::big_endian);
  }

  void read_section(const std::string &keyword) {
    if (keyword == "POINTS")
      read_points();
    else if (keyword == "CELLS")
      read_cells();
    else if (keyword == "CELL_TYPES") {
      const std::int64_t n_cells = in.text_count("the number of cells");
      begin_values();
      grid.types = in.integers(int_type, n_cells, "a cell type");
    } else if (keyword == "CELL_DATA" || keyword == "POINT_DATA") {
      in_cell_data = keyword == "CELL_DATA";
      n_tuples = in.text_integer("the number of values");
    } else if (keyword == "FIELD")
      read_field();
    else if (keyword == "METADATA")
      skip_metadata();
    else if (keyword == "SCALARS")
      read_scalars();
    else if (keyword == "COLOR_SCALARS" || keyword == "LOOKUP_TABLE")
      skip_colours(keyword == "LOOKUP_TABLE");
    else
      skip_attribute(keyword);
  }

  BinaryType type_named(std::string_view name) const {
    using Kind = BinaryType::Kind;
    static const std::map<std::string, BinaryType> types{
        {"CHAR", {Kind::signed_integer, 1}},
        {"SIGNED_CHAR", {Kind::signed_integer, 1}},
        {"UNSIGNED_CHAR", byte_type},
        {"SHORT", {Kind::signed_integer, 2}},
        {"UNSIGNED_SHORT", {Kind::unsigned_integer, 2}},
        {"INT", int_type},
        {"UNSIGNED_INT", {Kind::unsigned_integer, 4}},
        {"LONG", {Kind::signed_integer, 8}},
        {"UNSIGNED_LONG", {Kind::unsigned_integer, 8}},
        {"VTKIDTYPE", int_type},
        {"VTKTYPEINT8", {Kind::signed_integer, 1}},
        {"VTKTYPEUINT8", byte_type},
        {"VTKTYPEINT16", {Kind::signed_integer, 2}},
        {"VTKTYPEUINT16", {Kind::unsigned_integer, 2}},
        {"VTKTYPEINT32", int_type},
        {"VTKTYPEUINT32", {Kind::unsigned_integer, 4}},
        {"VTKTYPEINT64", {Kind::signed_integer, 8}},
        {"VTKTYPEUINT64", {Kind::unsigned_integer, 8}},
        {"FLOAT", {Kind::real, 4}},
        {"DOUBLE", {Kind::real, 8}}};
    const auto found = types.find(upper_case(name));
    if (found == types.end())
      in.fail(fmt::format("the data type {} is not supported.", excerpt(name)));
    return found->second;
  }

  /// Binary values start on the line after their heading.
  void begin_values() {
    if (in.is_binary())
      in.line();
  }

  BinaryType begin_typed_values() {
    const BinaryType type = type_named(in.word("a data type"));
    begin_values();
    return type;
  }

  void read_points() {
    const std::int64_t n_points = in.text_count("the number of points");
    const BinaryType type = begin_typed_values();
    grid.points.clear();
    for (std::int64_t i = 0; i < n_points; ++i)
      grid.points.push_back(in.location(type));
    n_components = 3;
  }

  void read_cells() {
    const std::int64_t n_items = in.text_count("the number of cells");
    const std::int64_t n_values = in.text_count("the size of the list of cells");
    begin_values();
    if (upper_case(in.peek_word().substr(0, 8)) == "OFFSETS")
      read_offsets_and_connectivity(n_items, n_values);
    else
      read_counted_cells(n_items, n_values);
  }

  /// From version 5.
  void read_offsets_and_connectivity(std::int64_t n_offsets, std::int64_t n_values) {
    in.expect("OFFSETS");
    grid.ends = in.integers(begin_typed_values(), n_offsets, "an offset");
    if (!grid.ends.empty()) {
      if (grid.ends[0] != 0)
        in.fail("the offsets must start with 0.");
      grid.ends.erase(grid.ends.begin());
    }
    n_components = 1;
    skip_any_metadata();
    in.expect("CONNECTIVITY");
    grid.connectivity = in.integers(begin_typed_values(), n_values, "a point number");
  }

  void read_counted_cells(std::int64_t n_cells, std::int64_t n_values) {
    grid.ends.clear();
    grid.connectivity.clear();
    for (std::int64_t cell = 0; cell < n_cells; ++cell) {
      const char *what = "the number of points of a cell";
      for (auto n = in.checked_count(in.integer(int_type, what), what); n > 0; --n)
        grid.connectivity.push_back(in.integer(int_type, "a point number"));
      grid.ends.push_back(static_cast<std::int64_t>(grid.connectivity.size()));
    }
    if (const auto n_found = n_cells + static_cast<std::int64_t>(grid.connectivity.size());
        n_found != n_values)
      in.fail(fmt::format("CELLS announces {} numbers, but has {}.", n_values, n_found));
  }

  void read_scalars() {
    const std::string_view name = in.word("a name");
    const std::string_view type = in.word("a data type");
    n_components = in.at_line_end() ? 1 : in.text_integer("the number of components");
    if (upper_case(in.peek_word().substr(0, 13)) == "LOOKUP_TABLE") {
      in.expect("LOOKUP_TABLE");
      in.word("the name of a table");
    }
    read_array(name, type, n_tuples);
  }

  void read_field() {
    in.word("a name");
    for (auto n_arrays = in.text_count("the number of arrays"); n_arrays > 0; --n_arrays) {
      const std::string_view name = in.word("a name");
      if (name == "NULL_ARRAY")
        continue;
      n_components = in.text_integer("the number of components");
      const std::int64_t n = in.text_integer("the number of values");
      read_array(name, in.word("a data type"), n);
      skip_any_metadata();
    }
  }

  void skip_attribute(const std::string &keyword) {
    static const std::map<std::string, int> sizes{
        {"VECTORS", 3},    {"NORMALS", 3},      {"TENSORS", 9},    {"TENSORS6", 6},
        {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}, {"EDGE_FLAGS", 1}, {"TEXTURE_COORDINATES", 0}};
    const auto found = sizes.find(keyword);
    if (found == sizes.end())
      in.fail(fmt::format("expected a keyword such as CELLS, but found {}.", excerpt(keyword)));
    in.word("a name");
    n_components = found->second > 0 ? found->second : in.text_integer("the number of components");
    read_array("", in.word("a data type"), n_tuples);
  }

  void skip_colours(bool is_table) {
    in.word("a name");
    const std::int64_t n = in.text_count("the number of colours");
    n_components = is_table ? 4 : n;
    read_array("", "unsigned_char", is_table ? n : n_tuples);
  }

  /// Steps over the values, and keeps the place of those that might be ids.
  void read_array(std::string_view name, std::string_view type_name, std::int64_t n) {
    if (n < 0 || n_components < 0 || n > 8 * max_entities || n_components > max_entities)
      in.fail(fmt::format("an array of {} by {} values is out of range.", n, n_components));
    const std::int64_t n_values = n * n_components;
    if (upper_case(type_name) == "STRING") {
      skip_strings(n_values);
      return;
    }
    const bool is_bit = upper_case(type_name) == "BIT";
    const BinaryType type = is_bit ? byte_type : type_named(type_name);
    begin_values();
    if (in_cell_data && n_components == 1 && !name.empty() && !is_bit)
      grid.cell_arrays.push_back(
          {std::string(name), type.kind != BinaryType::Kind::real,
           [values = in, type, n]() mutable { return values.integers(type, n, "an id"); }});
    in.skip_numbers(type, is_bit && in.is_binary() ? (n_values + 7) / 8 : n_values,
                    "the data of an array");
  }

  void skip_strings(std::int64_t n) {
    in.line();
    for (in.checked_count(n, "the number of strings"); n > 0; --n) {
      if (!in.is_binary()) {
        in.line();
        continue;
      }
      // The two highest bits say whether the length takes 8, 4, 2 or 1 bytes.
      const auto first = static_cast<std::uint64_t>(in.integer(byte_type, "a length"));
      std::uint64_t length = first & 63U;
      for (unsigned n_more = (8U >> (first >> 6U)) - 1; n_more > 0; --n_more)
        length = length << 8U | static_cast<std::uint64_t>(in.integer(byte_type, "a length"));
      in.bytes(length, "a string");
    }
  }

  void skip_any_metadata() {
    if (upper_case(in.peek_word()) == "METADATA") {
      in.word("METADATA");
      skip_metadata();
    }
  }

  /// It ends with an empty line, but the names of components may be empty lines too.
  void skip_metadata() {
    in.line();
    for (std::string_view line = in.line(); !line.empty(); line = in.line())
      if (line == "COMPONENT_NAMES")
        for (auto n = in.checked_count(n_components, "the number of components"); n > 0; --n)
          in.line();
  }

  Scanner in;
  VtkGrid grid;
  bool in_cell_data = false;
  /// Of the current CELL_DATA or POINT_DATA.
  std::int64_t n_tuples = 0;
  /// Of the latest array.
  std::int64_t n_components = 0;
};

} // namespace

RawMesh read_vtk_legacy(const std::string &path, std::string_view content) {
  return to_raw_mesh(path, VtkLegacyReader(path, content).read());
}

} // namespace suture::mesh_files
