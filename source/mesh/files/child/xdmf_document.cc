#include "mesh/files/child/xdmf_document.h"

#include "mesh/files/cell_map.h"
#include "mesh/files/file_content.h"
#include "mesh/files/raw_mesh.h"
#include "mesh/files/scanner.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <filesystem>

namespace suture::mesh_files::child {
namespace {

using Node = XdmfDocument::Node;

constexpr int max_references = 16;
constexpr std::int64_t max_values = (max_nodes_per_cell + 1) * max_entities;

std::string capitals(const Node &node, const char *attribute) {
  return upper_case(trimmed(node.attribute(attribute).value()));
}

BinaryType number_type(const Node &item) {
  const std::string name = capitals(item, item.attribute("DataType") ? "DataType" : "NumberType");
  const int size = name == "CHAR" || name == "UCHAR" ? 1 : item.attribute("Precision").as_int(4);
  if (name.empty() || name == "FLOAT")
    return {BinaryType::Kind::real, size};
  return {name[0] == 'U' ? BinaryType::Kind::unsigned_integer : BinaryType::Kind::signed_integer,
          size};
}

} // namespace

XdmfDocument::XdmfDocument(std::string path)
    : source(std::move(path)), text(as_text(file_content(source), source)) {
  const pugi::xml_parse_result result = document.load_buffer(
      text.data(), text.size(), pugi::parse_escapes | pugi::parse_cdata, pugi::encoding_utf8);
  if (!result)
    throw InputError(fmt::format("{}, line {}: the XML is cut off or damaged ({}).", source,
                                 line_at(result.offset), result.description()));
}

std::string XdmfDocument::type_of(const Node &node, const char *attribute) {
  return capitals(node, node.attribute(attribute) ? attribute : "Type");
}

bool XdmfDocument::holds_integers(const Node &data_item) {
  return number_type(data_item).kind != BinaryType::Kind::real;
}

Node XdmfDocument::select(const Node &from, const std::string &xpath) const {
  Node found;
  try {
    found = document.select_node(xpath.c_str()).node();
  } catch (const pugi::xpath_exception &) {
    fail(from, fmt::format("the reference {} is not a valid path.", excerpt(xpath)));
  }
  if (!found)
    fail(from, fmt::format("the reference {} leads nowhere.", excerpt(xpath)));
  return found;
}

Node XdmfDocument::followed(Node node) const {
  for (int i = 0; node.attribute("Reference"); ++i) {
    if (i == max_references)
      fail(node, "this reference leads back to itself.");
    const std::string_view reference = node.attribute("Reference").value();
    node = select(node, std::string(trimmed(reference == "XML" ? node.text().get() : reference)));
  }
  return node;
}

Node XdmfDocument::child(const Node &parent, const char *name) const {
  if (const Node found = parent.child(name))
    return followed(found);
  for (const Node include : parent.children("xi:include")) {
    const std::string pointer = include.attribute("xpointer").value();
    if (include.attribute("href") || !starts_with(pointer, "xpointer(") || pointer.back() != ')')
      fail(include, "only includes of the form xpointer(PATH), within this file, are supported.");
    if (const Node found = select(include, pointer.substr(8));
        std::string_view(found.name()) == name)
      return followed(found);
  }
  return {};
}

std::string XdmfDocument::neighbour(const Node &data_item, std::string_view name) const {
  std::string relative(trimmed(name));
  std::replace(relative.begin(), relative.end(), '\\', '/');
  const std::filesystem::path path = std::filesystem::path(source).parent_path() / relative;
  if (std::error_code error; !std::filesystem::is_regular_file(path, error))
    fail(data_item, fmt::format("the data file {} is missing.", path.string()));
  return path;
}

Table XdmfDocument::read_stored(const Node &item, std::size_t n_values) const {
  const std::string format = capitals(item, "Format");
  const std::string_view content = item.text().get();
  if (format == "HDF") {
    const std::size_t colon = content.rfind(':');
    if (colon == std::string_view::npos)
      fail(item, fmt::format("expected FILE:/DATASET, but found {}.", excerpt(trimmed(content))));
    return Hdf5File(neighbour(item, content.substr(0, colon)))
        .read(std::string(trimmed(content.substr(colon + 1))));
  }
  const BinaryType type = number_type(item);
  const auto read_from = [&](Scanner &in) {
    Table table;
    while (in.is_binary() ? table.values.size() < n_values : !in.at_end())
      table.values.push_back(in.real(type, "a value"));
    return table;
  };
  if (format.empty() || format == "XML") {
    const Node data = item.text().data();
    Scanner in(source, content, line_at((data ? data : item).offset_debug()));
    return read_from(in);
  }
  const bool has_known_size =
      type.size == 4 || type.size == 8 ||
      (type.kind != BinaryType::Kind::real && (type.size == 1 || type.size == 2));
  if (format != "BINARY" || item.attribute("Compression") || !has_known_size)
    fail(item, "only data in XML, HDF5 or plain binary files are supported.");
  const std::string path = neighbour(item, content);
  const std::string bytes = file_content(path);
  Scanner in(path, bytes);
  in.set_encoding(capitals(item, "Endian") == "BIG" ? Encoding::big_endian
                                                    : Encoding::little_endian);
  in.bytes(item.attribute("Seek").as_ullong(), "the array");
  return read_from(in);
}

Table XdmfDocument::read(const Node &data_item) const {
  const Node item = followed(data_item);
  if (const std::string type = capitals(item, "ItemType"); !type.empty() && type != "UNIFORM")
    fail(item, fmt::format("a DataItem of type {} is not supported. Save the mesh from ParaView as "
                           ".vtu.",
                           excerpt(type)));
  std::int64_t n_values = 1;
  std::int64_t n_columns = 1;
  Scanner extents(source, item.attribute("Dimensions").value(), line_at(item.offset_debug()));
  for (int rank = 0; rank == 0 || !extents.at_end(); ++rank) {
    const std::int64_t extent = extents.text_integer("the Dimensions of a DataItem");
    if (extent < 0 || extent > max_values || n_values * extent > max_values)
      fail(item, fmt::format("a dimension of {} is beyond the limit.", extent));
    n_values *= extent;
    n_columns = rank > 0 ? extent : 1;
  }
  Table table = read_stored(item, n_values);
  if (static_cast<std::int64_t>(table.values.size()) != n_values)
    fail(item, fmt::format("this DataItem announces {}, but has {}.", counted(n_values, "value"),
                           table.values.size()));
  if (!std::all_of(table.values.begin(), table.values.end(),
                   [](double x) { return std::isfinite(x); }))
    fail(item, "this DataItem has a value that is not a finite number.");
  table.n_columns = n_columns;
  return table;
}

std::size_t XdmfDocument::line_at(std::ptrdiff_t offset) const {
  const std::string_view before =
      std::string_view(text).substr(0, std::max<std::ptrdiff_t>(offset, 0));
  return 1 + std::count(before.begin(), before.end(), '\n');
}

void XdmfDocument::fail(const Node &node, const std::string &cause) const {
  throw InputError(fmt::format("{}, line {}: {}", source, line_at(node.offset_debug()), cause));
}

} // namespace suture::mesh_files::child
