#include "mesh/files/other_formats.h"

#include "input/text.h"
#include "mesh/files/raw_mesh.h"
#include "mesh/files/scanner.h"

#include <filesystem>

namespace suture::mesh_files {
namespace {

struct OtherFormat {
  /// How a file starts, after any white space; empty if that does not tell.
  std::string_view signature;
  std::string_view extensions;
  const char *name;
  const char *advice;
};

constexpr const char *unpack = "Unpack it first.";
constexpr const char *mesh_it = "Mesh it first, for example with Gmsh.";
constexpr const char *export_step = "Export it as STEP and mesh that, for example with Gmsh.";
constexpr const char *by_meshio = "Convert it with: meshio convert FILE mesh.vtu";
constexpr const char *by_gmsh = "Convert it with: gmsh FILE -save -o mesh.msh";
constexpr const char *by_paraview = "Open it in ParaView, apply Merge Blocks, and save it as .vtu.";
constexpr const char *by_export = "Export the mesh as Abaqus .inp or Nastran bulk data.";

constexpr std::array<OtherFormat, 33> formats{{
    {"\x1F\x8B", "", "compressed with gzip", unpack},
    {"PK\x03\x04", "", "a zip archive", unpack},
    {"BZh", "", "compressed with bzip2", unpack},
    {"\xFD"
     "7zXZ",
     "", "compressed with xz", unpack},
    {"7z\xBC\xAF", "", "a 7-Zip archive", unpack},
    {"version https://git-lfs", "", "only a Git LFS pointer", "Run git lfs pull."},
    {"ISO-10303", " .step .stp ", "a STEP geometry, not a mesh", mesh_it},
    {"", " .iges .igs ", "an IGES geometry, not a mesh", mesh_it},
    {"DBRep_DrawableShape", " .brep ", "an Open CASCADE geometry, not a mesh", mesh_it},
    {"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", " .x_t .x_b ", "a Parasolid geometry, not a mesh",
     export_step},
    {"", " .sat .sab .sldprt .catpart .ipt .prt .f3d .dwg .dxf ", "a CAD model, not a mesh",
     export_step},
    {"solid ", " .stl ", "an STL surface", "Mesh its volume first, for example with Gmsh."},
    {"", " .obj .ply .off ", "a surface", "Mesh its volume first, for example with Gmsh."},
    {"$NOD", "", "version 1 of Gmsh's format", by_gmsh},
    {"MeshVersionFormatted", " .mesh .meshb ", "a Medit mesh", by_meshio},
    {"MFEM ", "", "an MFEM mesh", "Save it with MFEM's Mesh::PrintVTK."},
    {"mesh3d", " .vol ", "a Netgen mesh", "Export it from Netgen in the Gmsh2 format."},
    {"", " .node .ele ", "a mesh of TetGen or Triangle", by_meshio},
    {"NDIME", " .su2 ", "an SU2 mesh", by_meshio},
    {"", " .mdpa ", "a Kratos mesh", by_meshio},
    {"", " .f3grid ", "a FLAC3D mesh", by_meshio},
    {"", " .ugrid ", "a UGRID mesh", by_meshio},
    {"", " .cgns ", "a CGNS file", by_paraview},
    {"", " .plt .tec ", "a Tecplot file", by_paraview},
    {"", " .case .encas ", "an EnSight case", by_paraview},
    {"FoamFile", " .foam ", "an OpenFOAM mesh", by_paraview},
    {"(0 \"", " .cas ", "a Fluent mesh", by_export},
    {"/COM,ANSYS", " .cdb ", "an Ansys archive", by_export},
    {"*KEYWORD", " .k .key .dyn ", "an LS-DYNA deck", by_export},
    {"", " .mphtxt .mphbin .mph ", "a COMSOL file", by_export},
    {"", " .neu ", "a neutral file of Gambit or Femap", by_export},
    {"", " .cae .odb .hm .op2 .rst .cub ", "a program's own database", by_export},
    {"", " .frd ", "a result of CalculiX", "Name the .inp file of that run."},
}};

[[noreturn]] void refuse_as(const std::string &path, const OtherFormat &format) {
  refuse(path, std::string("this file is ") + format.name + ". " + format.advice);
}

} // namespace

void refuse_by_signature(const std::string &path, std::string_view bytes) {
  for (const OtherFormat &format : formats)
    if (!format.signature.empty() && starts_with(mesh_files::trimmed(bytes), format.signature))
      refuse_as(path, format);
}

void refuse_by_extension(const std::string &path) {
  const std::string extension = lowercase(std::filesystem::path(path).extension());
  for (const OtherFormat &format : formats)
    if (format.extensions.find(' ' + extension + ' ') != std::string_view::npos)
      refuse_as(path, format);
}

} // namespace suture::mesh_files
