// VTK's XML format for unstructured grids.

#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"
#include "mesh/files/vtk_grid.h"
#include "mesh/files/vtu_data.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <pugixml.hpp>

#include <algorithm>

namespace suture::mesh_files {
namespace {

using Node = pugi::xml_node;

std::string_view attribute(const Node &node, const char *name) {
  return trimmed(node.attribute(name).value());
}

std::optional<BinaryType> type_named(std::string_view name) {
  using Kind = BinaryType::Kind;
  for (const int size : {1, 2, 4, 8})
    for (const auto &[stem, kind] : {std::pair{"Int", Kind::signed_integer},
                                     {"UInt", Kind::unsigned_integer},
                                     {"Float", Kind::real}})
      if (name == fmt::format("{}{}", stem, 8 * size) && (kind != Kind::real || size >= 4))
        return BinaryType{kind, size};
  return std::nullopt;
}

class VtuReader {
public:
  VtuReader(const std::string &path, std::string_view file_content)
      : source(path), content(file_content) {}

  RawMesh read() {
    parse_xml();
    const Node file = child(document, "VTKFile");
    if (attribute(file, "type") != "UnstructuredGrid")
      fail(file,
           fmt::format("a VTK file of type {} is not supported. Save it as one .vtu file, for "
                       "example after ParaView's filter Merge Blocks or Append Datasets.",
                       excerpt(attribute(file, "type"))));
    read_storage(file);
    const Node piece = child(child(file, "UnstructuredGrid"), "Piece");
    if (const Node second = piece.next_sibling("Piece"))
      fail(second, "a grid in several pieces is not supported, since they share no points. Join "
                   "them with ParaView's filter Clean to Grid.");
    VtkGrid grid;
    read_points(piece, grid);
    read_cells(piece, grid);
    return to_raw_mesh(source, grid);
  }

private:
  /// Raw appended data are not XML, so the parser gets only what comes before them.
  void parse_xml() {
    const std::size_t tag = content.find("<AppendedData");
    const std::size_t mark = content.find('_', content.find('>', tag));
    xml = content.substr(0, mark);
    if (mark != std::string_view::npos) {
      appended = content.substr(mark + 1);
      xml += "</AppendedData></VTKFile>";
    }
    const pugi::xml_parse_result result = document.load_buffer_inplace(
        xml.data(), xml.size(), pugi::parse_escapes | pugi::parse_cdata, pugi::encoding_utf8);
    if (!result)
      throw InputError(fmt::format("{}, line {}: the XML is cut off or damaged ({}).", source,
                                   line_at(result.offset), result.description()));
  }

  void read_storage(const Node &file) {
    const std::string_view compressor = attribute(file, "compressor");
    storage.is_compressed = !compressor.empty();
    is_zlib = compressor == "vtkZLibDataCompressor";
    if (attribute(file, "byte_order") == "BigEndian")
      storage.byte_order = Encoding::big_endian;
    if (attribute(file, "header_type") == "UInt64")
      storage.header_size = 8;
    appended_is_base64 = attribute(file.child("AppendedData"), "encoding") == "base64";
  }

  void read_points(const Node &piece, VtkGrid &grid) const {
    const std::int64_t n_points = count(piece, "NumberOfPoints");
    const Node array = child(child(piece, "Points"), "DataArray");
    if (attribute(array, "NumberOfComponents") != "3")
      fail(array, "points must have 3 components.");
    read_array(array, 3 * n_points, [&](Scanner &in, BinaryType type) {
      for (std::int64_t i = 0; i < n_points; ++i)
        grid.points.push_back(in.location(type));
    });
  }

  void read_cells(const Node &piece, VtkGrid &grid) const {
    const std::int64_t n_cells = count(piece, "NumberOfCells");
    if (n_cells == 0)
      return;
    const Node cells = child(piece, "Cells");
    grid.types = integers(named_array(cells, "types"), n_cells);
    grid.ends = integers(named_array(cells, "offsets"), n_cells);
    if (grid.ends.back() < 0 || grid.ends.back() > 27 * max_entities)
      fail(cells, "the last offset is out of range.");
    grid.connectivity = integers(named_array(cells, "connectivity"), grid.ends.back());
    for (const Node array : piece.child("CellData").children("DataArray"))
      if (const auto type = type_named(attribute(array, "type"));
          type && array.attribute("NumberOfComponents").as_int(1) <= 1)
        grid.cell_arrays.push_back({std::string(attribute(array, "Name")),
                                    type->kind != BinaryType::Kind::real,
                                    [this, array, n_cells] { return integers(array, n_cells); }});
  }

  std::vector<std::int64_t> integers(const Node &array, std::int64_t n_values) const {
    std::vector<std::int64_t> values;
    read_array(array, n_values, [&](Scanner &in, BinaryType type) {
      values = in.integers(type, n_values, "a value");
    });
    return values;
  }

  /// Calls read_values with a scanner of the array, however it is stored.
  void read_array(const Node &array, std::int64_t n_values,
                  const std::function<void(Scanner &, BinaryType)> &read_values) const {
    const auto type = type_named(attribute(array, "type"));
    if (!type)
      fail(array,
           fmt::format("the data type {} is not supported.", excerpt(attribute(array, "type"))));
    const std::string_view name = attribute(array, "Name");
    const std::string title =
        fmt::format("{}, array {}", source, excerpt(name.empty() ? array.parent().name() : name));
    if (attribute(array, "format") == "ascii") {
      const Node text = array.text().data();
      Scanner in(title, text.value(), line_at((text ? text : array).offset_debug()));
      read_values(in, *type);
      if (!in.at_end())
        in.fail(
            fmt::format("the array goes on after the {} expected.", counted(n_values, "value")));
      return;
    }
    const std::string bytes = binary_data(array, title, n_values * type->size);
    Scanner in(title, bytes);
    in.set_encoding(storage.byte_order);
    read_values(in, *type);
  }

  std::string binary_data(const Node &array, const std::string &title, std::int64_t n_bytes) const {
    if (storage.is_compressed && !is_zlib)
      fail(document.child("VTKFile"),
           fmt::format("the compressor {} is not supported. Save the file with ZLib or none.",
                       excerpt(attribute(document.child("VTKFile"), "compressor"))));
    const std::string_view format = attribute(array, "format");
    if (format == "binary")
      return decode_vtu_array(title, array.text().get(), storage, n_bytes);
    if (format != "appended")
      fail(array, fmt::format("the format {} is not ascii, binary or appended.", excerpt(format)));
    const auto offset = to_integer(attribute(array, "offset"));
    if (!offset || static_cast<std::uint64_t>(*offset) > appended.size())
      fail(array, "the offset lies outside the appended data. The file is cut off or damaged.");
    VtuStorage appended_storage = storage;
    appended_storage.is_base64 = appended_is_base64;
    return decode_vtu_array(title, appended.substr(*offset), appended_storage, n_bytes);
  }

  Node child(const Node &parent, const char *name) const {
    const Node found = parent.child(name);
    if (!found)
      fail(parent, fmt::format("the element <{}> of a .vtu file is missing.", name));
    return found;
  }

  Node named_array(const Node &parent, const char *name) const {
    const Node found = parent.find_child_by_attribute("DataArray", "Name", name);
    if (!found)
      fail(parent, fmt::format("the array \"{}\" is missing.", name));
    return found;
  }

  std::int64_t count(const Node &piece, const char *name) const {
    const auto value = to_integer(attribute(piece, name));
    if (!value || *value < 0 || *value > max_entities)
      fail(piece, fmt::format("{} is {}, and not a number from 0 to the limit of {}.", name,
                              excerpt(attribute(piece, name)), max_entities));
    return *value;
  }

  std::size_t line_at(std::ptrdiff_t offset) const {
    const std::string_view before = content.substr(0, std::max<std::ptrdiff_t>(offset, 0));
    return 1 + std::count(before.begin(), before.end(), '\n');
  }

  [[noreturn]] void fail(const Node &node, const std::string &cause) const {
    throw InputError(fmt::format("{}, line {}: {}", source, line_at(node.offset_debug()), cause));
  }

  const std::string &source;
  std::string_view content;
  std::string_view appended;
  /// The document points into this copy.
  std::string xml;
  pugi::xml_document document;
  VtuStorage storage;
  bool is_zlib = false;
  bool appended_is_base64 = false;
};

} // namespace

RawMesh read_vtu(const std::string &path, std::string_view content) {
  return VtuReader(path, content).read();
}

} // namespace suture::mesh_files
