#include "mesh/files/child/hdf5_file.h"

#include "mesh/files/cell_map.h"
#include "mesh/files/raw_mesh.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

namespace suture::mesh_files::child {

Hdf5File::Hdf5File(const std::string &path)
    : file(path), id(file.require(H5Fopen(file.absolute_path(), H5F_ACC_RDONLY, H5P_DEFAULT),
                                  "the HDF5 header")) {}

bool Hdf5File::has(const char *name) const {
  return H5Lexists(id, name, H5P_DEFAULT) > 0 || H5Aexists(id, name) > 0;
}

Table Hdf5File::read(const std::string &data_set) const {
  const hid_t data = H5Dopen2(id, data_set.c_str(), H5P_DEFAULT);
  if (data < 0)
    refuse(file.path(), fmt::format("there is no data set {}.", excerpt(data_set)));
  const hid_t space = H5Dget_space(data);
  const std::int64_t n_values = file.require(H5Sget_simple_extent_npoints(space), "a data set");
  // A list of mixed cells has up to this many numbers for each.
  constexpr std::int64_t width = max_nodes_per_cell + 1;
  file.checked_count(n_values / width, width, "rows of a data set");
  Table table{std::vector<double>(n_values)};
  if (n_values > 0)
    file.require(
        H5Dread(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, table.values.data()),
        ("the data set " + excerpt(data_set)).c_str());
  H5Sclose(space);
  H5Dclose(data);
  return table;
}

} // namespace suture::mesh_files::child
