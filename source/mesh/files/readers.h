#pragma once

#include "mesh/files/raw_mesh.h"

#include <string>
#include <string_view>

/// One reader for each format. Each takes the file's path and its content, decoded if it is text,
/// and throws InputError.
namespace suture::mesh_files {

RawMesh read_gmsh(const std::string &path, std::string_view content);
RawMesh read_abaqus(const std::string &path, std::string_view content);
RawMesh read_vtk_legacy(const std::string &path, std::string_view content);
RawMesh read_vtu(const std::string &path, std::string_view content);
RawMesh read_ucd(const std::string &path, std::string_view content);
RawMesh read_unv(const std::string &path, std::string_view content);
RawMesh read_nastran(const std::string &path, std::string_view content);

// These open the file themselves, in another process: see child_reader.h.

/// MED, or Exodus II in netCDF-4.
RawMesh read_hdf5(const std::string &path, std::string_view content);
/// Exodus II in classic netCDF.
RawMesh read_netcdf(const std::string &path, std::string_view content);
RawMesh read_xdmf(const std::string &path, std::string_view content);

} // namespace suture::mesh_files
