#include "mesh/files/read_mesh.h"

#include "mesh/files/describe.h"
#include "mesh/files/file_content.h"
#include "mesh/files/other_formats.h"
#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <filesystem>

namespace suture::mesh_files {
namespace {

using Reader = RawMesh (*)(const std::string &, std::string_view);

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// The reader for a file whose header declares binary data, which decoding would destroy.
Reader binary_reader(const std::string &bytes) {
  if (starts_with(bytes, "\x89HDF"))
    return read_hdf5;
  if (starts_with(bytes, "CDF"))
    return read_netcdf;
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

/// Two lines of one number each, the first of them -1.
bool is_unv(std::string_view text) {
  Scanner in("", trimmed(text));
  return in.line() == "-1" && to_integer(in.line());
}

/// Bulk data have no header, and may follow any number of comments and control statements.
bool is_nastran(std::string_view text) {
  for (Scanner in("", text); !in.at_end();) {
    const std::string start = upper_case(in.line().substr(0, 10));
    for (const char *card : {"BEGIN BULK", "GRID  ", "GRID\t", "GRID,", "GRID*", "GRID ,"})
      if (starts_with(start, card))
        return true;
  }
  return false;
}

Reader xml_reader(const std::string &path, std::string_view text) {
  if (contains(text, "<VTKFile"))
    return read_vtu;
  if (contains(text, "<Xdmf"))
    return read_xdmf;
  if (contains(text, "<dolfin"))
    refuse(path, "this file is a DOLFIN mesh. Convert it with: meshio convert FILE mesh.vtu");
  refuse(path, "this XML file is neither VTK's nor XDMF. Export the mesh as .vtu or .inp.");
}

Reader text_reader(const std::string &path, std::string_view text) {
  const std::string start = upper_case(trimmed(text).substr(0, 16));
  if (starts_with(start, "$MESHFORMAT") ||
      (starts_with(start, "$COMMENTS") && contains(text, "$MeshFormat")))
    return read_gmsh;
  if (starts_with(start, "# VTK"))
    return read_vtk_legacy;
  if (starts_with(start, "<"))
    return xml_reader(path, text);
  if (starts_with(start, "*"))
    return read_abaqus;
  if (is_ucd(text))
    return read_ucd;
  if (is_unv(text))
    return read_unv;
  return is_nastran(text) ? read_nastran : nullptr;
}

[[noreturn]] void refuse_unknown_format(const std::string &path, std::string_view text) {
  if (trimmed(text).empty())
    refuse(path, "the mesh file is empty.");
  if (std::filesystem::path(path).extension() == ".geo" || contains(text, "Point(") ||
      contains(text, "SetFactory("))
    refuse(path, "this is a Gmsh script, not a mesh. Mesh it first, with gmsh -2 or gmsh -3.");
  refuse_by_extension(path);
  refuse(path, fmt::format("it starts with {}, as no supported format does. These are Gmsh, Abaqus "
                           "and CalculiX, Nastran, UNV, MED, Exodus II, XDMF, VTK, VTU and UCD.",
                           excerpt(Scanner("", trimmed(text)).line())));
}

std::string text_of(const std::string &path, std::string bytes) {
  try {
    return as_text(std::move(bytes), path);
  } catch (const InputError &) {
    refuse_by_extension(path);
    throw;
  }
}

RawMesh read_raw_mesh(const std::string &path) {
  std::string bytes = file_content(path);
  if (const Reader read = binary_reader(bytes))
    return read(path, bytes);
  refuse_by_signature(path, bytes);
  const std::string text = text_of(path, std::move(bytes));
  const Reader read = text_reader(path, text);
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
