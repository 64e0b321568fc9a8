#include "mesh/files/location.h"

#include <fmt/format.h>

namespace suture::mesh_files {

std::string place_text(const Location &x, int dimension) {
  return dimension == 2 ? fmt::format("({:g}, {:g})", x[0], x[1])
                        : fmt::format("({:g}, {:g}, {:g})", x[0], x[1], x[2]);
}

} // namespace suture::mesh_files
