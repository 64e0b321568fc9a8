#include "mesh/files/read_mesh.h"

#include "mesh/files/describe.h"
#include "mesh/files/file_content.h"
#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"

#include <fmt/core.h>

#include <filesystem>

namespace suture::mesh_files {
namespace {

using Reader = RawMesh (*)(const std::string &, std::string_view);

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// The reader for a file whose header declares binary data, which decoding would destroy.
Reader binary_reader(const std::string &bytes) {
  const std::string start = upper_case(std::string_view(bytes).substr(0, 1024));
  Scanner in("", start);
  const std::string_view first = in.line();
  const std::string_view second = in.line();
  if (first == "$MESHFORMAT" && contains(second, " 1 "))
    return read_gmsh;
  if (starts_with(first, "# VTK") && in.peek_word() == "BINARY")
    return read_vtk_legacy;
  if (contains(start, "<VTKFILE") && contains(bytes, "<AppendedData"))
    return read_vtu;
  return nullptr;
}

/// Comments, and then a line of five whole numbers.
bool is_ucd(std::string_view text) {
  Scanner in("", text);
  std::string_view line;
  while (!in.at_end() && (line.empty() || line[0] == '#'))
    line = in.line();
  int n_numbers = 0;
  for (Scanner words("", line); !words.at_end(); ++n_numbers)
    if (!to_integer(words.word("a number")))
      return false;
  return n_numbers == 5;
}

Reader text_reader(std::string_view text) {
  const std::string start = upper_case(trimmed(text).substr(0, 16));
  if (starts_with(start, "$MESHFORMAT") || starts_with(start, "$COMMENTS"))
    return read_gmsh;
  if (starts_with(start, "# VTK"))
    return read_vtk_legacy;
  if (starts_with(start, "<"))
    return read_vtu;
  if (starts_with(start, "*"))
    return read_abaqus;
  return is_ucd(text) ? read_ucd : nullptr;
}

/// Says what to do with files that are often taken for meshes.
void refuse_known_formats(const std::string &path, std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, const char *>, 9> signatures{{
      {"\x1F\x8B", "this file is compressed with gzip. Unpack it first."},
      {"PK\x03\x04", "this is a zip archive. Unpack it first."},
      {"\x89HDF", "HDF5 files (MED, CGNS, Exodus) are not supported. Convert it to .msh or .vtu."},
      {"CDF", "Exodus files are not supported. Convert it to .vtu or .inp."},
      {"ISO-10303", "this is a STEP geometry, not a mesh. Mesh it first, for example with Gmsh."},
      {"solid ", "this is an STL surface. Mesh its volume first, for example with Gmsh."},
      {"$NOD", "version 1 of Gmsh's format is not supported. Save the mesh as version 4.1 or 2.2."},
      {"(0 \"", "this is a Fluent mesh, which is not supported. Export it as an Abaqus .inp."},
      {"version https://git-lfs", "this is only a Git LFS pointer. Run git lfs pull."},
  }};
  for (const auto &[signature, advice] : signatures)
    if (starts_with(bytes, signature))
      refuse(path, advice);
}

[[noreturn]] void refuse_unknown_format(const std::string &path, std::string_view text) {
  if (trimmed(text).empty())
    refuse(path, "the mesh file is empty.");
  if (std::filesystem::path(path).extension() == ".geo" || contains(text, "Point(") ||
      contains(text, "SetFactory("))
    refuse(path, "this is a Gmsh script, not a mesh. Mesh it first, with gmsh -2 or gmsh -3.");
  refuse(path, fmt::format("it starts with {}, as no supported format does. These are Gmsh "
                           "($MeshFormat), Abaqus and CalculiX (a keyword or ** comment), VTK, VTU "
                           "and UCD.",
                           excerpt(Scanner("", trimmed(text)).line())));
}

RawMesh read_raw_mesh(const std::string &path) {
  std::string bytes = file_content(path);
  if (const Reader read = binary_reader(bytes))
    return read(path, bytes);
  refuse_known_formats(path, bytes);
  const std::string text = as_text(std::move(bytes), path);
  const Reader read = text_reader(text);
  if (read == nullptr)
    refuse_unknown_format(path, text);
  return read(path, text);
}

} // namespace
} // namespace suture::mesh_files

namespace suture {

MeshDescription read_mesh(const std::string &path, int dimension) {
  return mesh_files::describe(mesh_files::read_raw_mesh(path), dimension);
}

} // namespace suture
