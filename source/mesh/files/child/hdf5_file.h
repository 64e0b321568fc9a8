#pragma once

#include "mesh/files/child/binary_file.h"

#include <hdf5.h>

#include <string>
#include <vector>

namespace suture::mesh_files::child {

/// Numbers in rows of equal length.
struct Table {
  /// Doubles hold every index within the limits exactly.
  std::vector<double> values;
  std::size_t n_columns = 1;
};

class Hdf5File {
public:
  explicit Hdf5File(const std::string &path);
  Hdf5File(const Hdf5File &) = delete;
  Hdf5File &operator=(const Hdf5File &) = delete;
  ~Hdf5File() { H5Fclose(id); }

  /// Whether the top level has a group, data set or attribute of this name.
  bool has(const char *name) const;

  Table read(const std::string &data_set) const;

private:
  BinaryFile file;
  hid_t id;
};

} // namespace suture::mesh_files::child
