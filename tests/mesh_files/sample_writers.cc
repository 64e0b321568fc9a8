#include "sample_mesh.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>

namespace suture::test {
namespace {

enum class Mode : std::uint8_t { text, little_endian, big_endian };

/// Numbers as text, or as the bytes of their type.
struct Stream {
  Mode mode;
  std::string data{};

  template <typename Stored, typename... Numbers>
  void put(Numbers... numbers) {
    (put_one(static_cast<Stored>(numbers)), ...);
  }
  template <typename Stored, typename List>
  void put_all(const List &numbers, int shift = 0) {
    for (const auto number : numbers)
      put<Stored>(number + shift);
    end_line();
  }
  void end_line() { data += mode == Mode::text ? "\n" : ""; }
  void heading(const std::string &text) {
    data += (data.empty() || mode == Mode::text ? "" : "\n") + text + "\n";
  }

private:
  template <typename Stored>
  void put_one(Stored number) {
    std::string bytes(sizeof number, '\0');
    std::memcpy(bytes.data(), &number, sizeof number);
    if ((mode == Mode::big_endian) != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
      std::reverse(bytes.begin(), bytes.end());
    data += mode == Mode::text ? fmt::format("{} ", number) : bytes;
  }
};

Stream gmsh_header(const char *version, Mode mode) {
  Stream out{mode};
  out.heading(fmt::format("$MeshFormat\n{} {} 8", version, mode == Mode::text ? 0 : 1));
  if (mode != Mode::text)
    out.put<int>(1);
  out.heading("$EndMeshFormat");
  return out;
}

std::string gmsh2(const SampleMesh &mesh, Mode mode) {
  Stream out = gmsh_header("2.2", mode);
  out.heading(fmt::format("$Nodes\n{}", mesh.nodes.size()));
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
    out.put<int>(node + 1);
    out.put_all<double>(mesh.nodes[node]);
  }
  out.heading(fmt::format("$EndNodes\n$Elements\n{}", mesh.cells.size()));
  if (mode != Mode::text)
    out.put<int>(mesh.type.gmsh, mesh.cells.size(), 2);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    out.put<int>(cell + 1);
    if (mode == Mode::text)
      out.put<int>(mesh.type.gmsh, 2);
    out.put<int>(mesh.id(cell), 7);
    out.put_all<int>(in_gmsh_order(mesh.type, mesh.cells[cell]), 1);
  }
  out.heading("$EndElements");
  return out.data;
}

void put_gmsh_entities(const SampleMesh &mesh, Stream &out) {
  out.heading("$Entities");
  out.put_all<std::uint64_t>(
      std::array{0, 0, 6 - 2 * mesh.type.dimension, 2 * mesh.type.dimension - 4});
  for (const int id : {1, 2}) {
    out.put<int>(10 + id);
    out.put<double>(0, 0, 0, 1, 1, 1);
    out.put<std::uint64_t>(1);
    out.put<int>(id);
    out.put_all<std::uint64_t>(std::array{0});
  }
  out.heading("$EndEntities");
}

std::string gmsh4(const SampleMesh &mesh, Mode mode) {
  Stream out = gmsh_header("4.1", mode);
  const auto begin_block = [&](int id, int type, std::size_t size) {
    out.put<int>(mesh.type.dimension, 10 + id, type);
    out.put_all<std::uint64_t>(std::array{size});
  };
  put_gmsh_entities(mesh, out);
  out.heading("$Nodes");
  out.put_all<std::uint64_t>(
      std::array<std::size_t, 4>{1, mesh.nodes.size(), 1, mesh.nodes.size()});
  begin_block(1, 0, mesh.nodes.size());
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    out.put_all<std::uint64_t>(std::array{node + 1});
  for (const Location &node : mesh.nodes)
    out.put_all<double>(node);
  out.heading("$EndNodes\n$Elements");
  const std::size_t n_cells = mesh.cells.size();
  out.put_all<std::uint64_t>(std::array<std::size_t, 4>{2, n_cells, 1, n_cells});
  begin_block(1, mesh.type.gmsh, n_cells / 2);
  for (std::size_t cell = 0; cell < n_cells; ++cell) {
    if (cell == n_cells / 2)
      begin_block(2, mesh.type.gmsh, n_cells - cell);
    out.put<std::uint64_t>(cell + 1);
    out.put_all<std::uint64_t>(in_gmsh_order(mesh.type, mesh.cells[cell]), 1);
  }
  out.heading("$EndElements");
  return out.data;
}

std::string abaqus(const SampleMesh &mesh) {
  std::string text = "*Node\n";
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    text += fmt::format("{}, {}\n", node + 1, fmt::join(mesh.nodes[node], ", "));
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (cell == 0 || mesh.id(cell) != mesh.id(cell - 1))
      text += fmt::format("*Element, type={}, elset=id{}\n", mesh.type.abaqus, mesh.id(cell));
    text += std::to_string(cell + 1);
    int n_on_line = 1;
    for (const int node : in_abaqus_order(mesh.type, mesh.cells[cell]))
      text += (n_on_line++ == 16 ? ",\n" : ", ") + std::to_string(node + 1);
    text += '\n';
  }
  return text;
}

std::string ucd(const SampleMesh &mesh) {
  if (mesh.type.ucd.empty())
    return "";
  Stream out{Mode::text};
  out.heading(fmt::format("# a box\n{} {} 0 0 0", mesh.nodes.size(), mesh.cells.size()));
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node) {
    out.put<int>(node + 1);
    out.put_all<double>(mesh.nodes[node]);
  }
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    out.data += fmt::format("{} {} {} ", cell + 1, mesh.id(cell), mesh.type.ucd);
    out.put_all<int>(mesh.cells[cell], 1);
  }
  return out.data;
}

struct VtkArrays {
  VtkArrays(const SampleMesh &mesh, Mode mode)
      : points{mode}, counted_cells{mode}, connectivity{mode}, ends{mode}, types{mode}, ids{mode} {
    for (const Location &node : mesh.nodes)
      points.put_all<double>(node);
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      counted_cells.put<int>(mesh.type.n_nodes);
      counted_cells.put_all<int>(mesh.cells[cell]);
      connectivity.put_all<std::int64_t>(mesh.cells[cell]);
      ends.put<std::int64_t>((cell + 1) * mesh.type.n_nodes);
      types.put<int>(mesh.type.vtk);
      ids.put<short>(mesh.id(cell));
    }
  }

  Stream points, counted_cells, connectivity, ends, types, ids;
};

std::string vtk_legacy(const SampleMesh &mesh, const std::string &version, Mode mode) {
  const VtkArrays arrays(mesh, mode);
  const std::size_t n = mesh.cells.size();
  std::string text = fmt::format(
      "# vtk DataFile Version {}\na box\n{}\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double\n{}\n",
      version, mode == Mode::text ? "ASCII" : "BINARY", mesh.nodes.size(), arrays.points.data);
  Stream zero{mode};
  zero.put<std::int64_t>(0);
  if (version == "5.1")
    text += fmt::format("CELLS {} {}\nOFFSETS vtktypeint64\n{}{}\nCONNECTIVITY vtktypeint64\n{}\n",
                        n + 1, n * mesh.type.n_nodes, zero.data, arrays.ends.data,
                        arrays.connectivity.data);
  else
    text +=
        fmt::format("CELLS {} {}\n{}\n", n, n * (mesh.type.n_nodes + 1), arrays.counted_cells.data);
  const std::string heading = version == "5.1"
                                  ? fmt::format("FIELD FieldData 1\nMaterialID 1 {} short", n)
                                  : "SCALARS MaterialID short 1\nLOOKUP_TABLE default";
  return text + fmt::format("CELL_TYPES {0}\n{1}\nCELL_DATA {0}\n{2}\n{3}\n", n, arrays.types.data,
                            heading, arrays.ids.data);
}

std::string base64(const std::string &bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (std::size_t j = i; j < i + 3; ++j)
      group = group << 8U | (j < bytes.size() ? static_cast<unsigned char>(bytes[j]) : 0U);
    for (std::size_t j = 0; j < 4; ++j)
      text += i + j <= bytes.size() ? digits[group >> (18 - 6 * j) & 63U] : '=';
  }
  return text;
}

std::string deflated(const std::string &bytes) {
  uLongf size = compressBound(bytes.size());
  std::string result(size, '\0');
  compress(reinterpret_cast<Bytef *>(result.data()), &size,
           reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
  return result.substr(0, size);
}

struct VtuStyle {
  Mode mode;
  bool is_appended = false;
  bool is_base64 = false;
  bool is_compressed = false;
  int header_bits = 32;
};

std::string packed(const std::string &bytes, const VtuStyle &style) {
  std::vector<std::size_t> sizes{bytes.size()};
  std::string body = bytes;
  if (style.is_compressed) {
    const std::size_t block = std::max<std::size_t>(64, bytes.size() / 3);
    sizes = {(bytes.size() + block - 1) / block, block, bytes.size() % block};
    body.clear();
    for (std::size_t start = 0; start < bytes.size(); start += block) {
      const std::string piece = deflated(bytes.substr(start, block));
      sizes.push_back(piece.size());
      body += piece;
    }
  }
  Stream header{style.mode};
  if (style.header_bits == 32)
    header.put_all<std::uint32_t>(sizes);
  else
    header.put_all<std::uint64_t>(sizes);
  if (!style.is_base64)
    return header.data + body;
  return style.is_compressed ? base64(header.data) + base64(body) : base64(header.data + body);
}

std::string vtu(const SampleMesh &mesh, const VtuStyle &style) {
  const VtkArrays arrays(mesh, style.mode);
  std::string appended;
  const auto array = [&](const char *type, const char *attribute, const Stream &values) {
    const std::string start = fmt::format("<DataArray type='{}' {} format=", type, attribute);
    if (style.mode == Mode::text)
      return start + "'ascii'>\n" + values.data + "</DataArray>\n";
    if (!style.is_appended)
      return start + "'binary'>\n" + packed(values.data, style) + "</DataArray>\n";
    const std::size_t offset = appended.size();
    appended += packed(values.data, style);
    return start + fmt::format("'appended' offset='{}'/>\n", offset);
  };
  std::string text = fmt::format(
      "<?xml version='1.0'?>\n<VTKFile type='UnstructuredGrid' byte_order='{}' header_type='UInt{}'"
      "{}>\n<UnstructuredGrid><Piece NumberOfPoints='{}' NumberOfCells='{}'>\n",
      style.mode == Mode::big_endian ? "BigEndian" : "LittleEndian", style.header_bits,
      style.is_compressed ? " compressor='vtkZLibDataCompressor'" : "", mesh.nodes.size(),
      mesh.cells.size());
  text += "<Points>" + array("Float64", "NumberOfComponents='3'", arrays.points) + "</Points>";
  text += "<Cells>" + array("Int64", "Name='connectivity'", arrays.connectivity);
  text += array("Int64", "Name='offsets'", arrays.ends);
  text += array("Int32", "Name='types'", arrays.types) + "</Cells>";
  text += "<CellData>" + array("Int16", "Name='MaterialID'", arrays.ids) + "</CellData>";
  text += "</Piece></UnstructuredGrid>\n";
  if (style.is_appended)
    text += fmt::format("<AppendedData encoding='{}'>\n_{}\n</AppendedData>\n",
                        style.is_base64 ? "base64" : "raw", appended);
  return text + "</VTKFile>\n";
}

template <typename Writer, typename... Options>
Format format(const char *name, Writer write, const Options &...options) {
  return {name, [=](const SampleMesh &mesh) { return write(mesh, options...); }};
}

Format in_child(Format format) {
  format.is_read_by_child = true;
  return format;
}

} // namespace

const std::vector<Format> &formats() {
  constexpr Mode little = Mode::little_endian;
  constexpr Mode big = Mode::big_endian;
  static const std::vector<Format> all{
      format("gmsh2", gmsh2, Mode::text),
      format("gmsh2_binary", gmsh2, little),
      format("gmsh4", gmsh4, Mode::text),
      format("gmsh4_binary", gmsh4, little),
      format("gmsh4_big_endian", gmsh4, big),
      format("abaqus", abaqus),
      format("ucd", ucd),
      format("unv", as_unv),
      format("nastran", as_nastran, 8),
      format("nastran_large", as_nastran, 16),
      in_child(format("xdmf", as_xdmf)),
      in_child(format("med", as_med)),
      in_child(format("exodus", as_exodus, false, ExodusSets())),
      in_child(format("exodus_netcdf4", as_exodus, true, ExodusSets())),
      format("vtk2", vtk_legacy, "2.0", Mode::text),
      format("vtk4_binary", vtk_legacy, "4.2", big),
      format("vtk5", vtk_legacy, "5.1", Mode::text),
      format("vtk5_binary", vtk_legacy, "5.1", big),
      format("vtu", vtu, VtuStyle{Mode::text}),
      format("vtu_base64", vtu, VtuStyle{little, false, true, false, 32}),
      format("vtu_base64_zlib", vtu, VtuStyle{little, false, true, true, 64}),
      format("vtu_raw", vtu, VtuStyle{big, true, false, false, 64}),
      format("vtu_raw_zlib", vtu, VtuStyle{little, true, false, true, 32}),
      format("vtu_appended_base64_zlib", vtu, VtuStyle{little, true, true, true, 32})};
  return all;
}

std::string written_as(const std::string &format, const SampleMesh &mesh) {
  for (const Format &candidate : formats())
    if (candidate.name == format)
      return candidate.write(mesh);
  throw std::out_of_range(format);
}

} // namespace suture::test
