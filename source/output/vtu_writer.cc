#include "output/vtu_writer.h"

#include <suture/errors.h>

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

namespace suture {
namespace {

struct ArrayGroup {
  std::string tag;
  std::string attributes;
  const std::vector<VtuArray> &arrays;
};

std::array<ArrayGroup, 4> groups_of(const VtuPiece &piece) {
  const std::string vectors =
      piece.point_data.empty() ? "" : fmt::format(" Vectors=\"{}\"", piece.point_data[0].name);
  return {{{"PointData", vectors, piece.point_data},
           {"CellData", "", piece.cell_data},
           {"Points", "", piece.points},
           {"Cells", "", piece.cells}}};
}

std::string opening(const std::string &type) {
  return fmt::format("<?xml version=\"1.0\"?>\n"
                     "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" "
                     "header_type=\"UInt64\">\n",
                     type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

std::string attributes_of(const VtuArray &array) {
  return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", array.type, array.name,
                     array.n_components);
}

void write_bytes(std::ofstream &file, const void *bytes, std::uint64_t n_bytes) {
  file.write(static_cast<const char *>(bytes), static_cast<std::streamsize>(n_bytes));
}

void finish(std::ofstream &file, const std::string &path) {
  file << "</VTKFile>\n";
  file.close();
  if (!file)
    throw RunError(fmt::format("{} cannot be written: {}.", path, std::strerror(errno)));
}

} // namespace

void write_vtu(const std::string &path, const VtuPiece &piece) {
  std::ofstream file(path, std::ios::binary);
  file << opening("UnstructuredGrid") << "<UnstructuredGrid>\n"
       << fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n", piece.n_points,
                      piece.n_cells);
  std::uint64_t offset = 0;
  for (const ArrayGroup &group : groups_of(piece)) {
    file << '<' << group.tag << group.attributes << ">\n";
    for (const VtuArray &array : group.arrays) {
      file << fmt::format("<DataArray {} format=\"appended\" offset=\"{}\"/>\n",
                          attributes_of(array), offset);
      offset += sizeof(array.n_bytes) + array.n_bytes;
    }
    file << "</" << group.tag << ">\n";
  }
  file << "</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_";
  for (const ArrayGroup &group : groups_of(piece))
    for (const VtuArray &array : group.arrays) {
      write_bytes(file, &array.n_bytes, sizeof(array.n_bytes));
      write_bytes(file, array.bytes, array.n_bytes);
    }
  file << "\n</AppendedData>\n";
  finish(file, path);
}

void write_pvtu(const std::string &path, const VtuPiece &example,
                const std::vector<std::string> &files) {
  std::ofstream file(path);
  file << opening("PUnstructuredGrid") << "<PUnstructuredGrid GhostLevel=\"0\">\n";
  for (const ArrayGroup &group : groups_of(example)) {
    if (&group.arrays == &example.cells)
      continue;
    file << "<P" << group.tag << group.attributes << ">\n";
    for (const VtuArray &array : group.arrays)
      file << "<PDataArray " << attributes_of(array) << "/>\n";
    file << "</P" << group.tag << ">\n";
  }
  for (const std::string &name : files)
    file << "<Piece Source=\"" << name << "\"/>\n";
  file << "</PUnstructuredGrid>\n";
  finish(file, path);
}

} // namespace suture
