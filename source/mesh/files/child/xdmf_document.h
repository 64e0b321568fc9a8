#pragma once

#include "mesh/files/child/hdf5_file.h"

#include <pugixml.hpp>

#include <string>

namespace suture::mesh_files::child {

/// The XML of an XDMF file, and the arrays that its DataItem elements hold or point to.
class XdmfDocument {
public:
  using Node = pugi::xml_node;

  explicit XdmfDocument(std::string path);

  Node root() const { return document.child("Xdmf"); }

  /// The child of that name, also through a Reference or an XInclude within this file. Empty if
  /// there is none.
  Node child(const Node &parent, const char *name) const;

  Table read(const Node &data_item) const;

  static bool holds_integers(const Node &data_item);

  /// In capitals. XDMF 2 may call the attribute of an element's type just Type.
  static std::string type_of(const Node &node, const char *attribute);

  [[noreturn]] void fail(const Node &node, const std::string &cause) const;

private:
  Node select(const Node &from, const std::string &xpath) const;
  Node followed(Node node) const;
  std::size_t line_at(std::ptrdiff_t offset) const;
  std::string neighbour(const Node &data_item, std::string_view name) const;
  Table read_stored(const Node &data_item, std::size_t n_values) const;

  std::string source;
  std::string text;
  pugi::xml_document document;
};

} // namespace suture::mesh_files::child
