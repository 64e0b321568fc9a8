// read-mesh FORMAT FILE: see ../child_reader.h.

#include "mesh/files/child/hdf5_file.h"
#include "mesh/files/child/library_readers.h"
#include "mesh/files/child_reader.h"
#include <suture/errors.h>

#include <sys/resource.h>

#include <cstdio>
#include <cstdlib>

namespace suture::mesh_files::child {
namespace {

RawMesh read_by_content(const std::string &path) {
  RawMesh (*reader)(const std::string &) = nullptr;
  {
    const Hdf5File file(path);
    if (file.has("CGNSLibraryVersion"))
      refuse(path, "this is a CGNS file, which is not supported. Convert it with meshio convert "
                   "FILE mesh.vtu, or save it from ParaView as .vtu.");
    if (file.has("ENS_MAA") || file.has("INFOS_GENERALES"))
      reader = read_med;
    else if (file.has("num_nodes"))
      reader = read_exodus;
    else
      refuse(path, "this HDF5 file is neither MED nor Exodus II. If it belongs to an .xdmf file, "
                   "name that one.");
  }
  return reader(path);
}

RawMesh read(const std::string &format, const std::string &path) {
  if (format == "xdmf")
    return read_xdmf(path);
  return format == "netcdf" ? read_exodus(path) : read_by_content(path);
}

int answer(std::FILE *pipe, const std::string &bytes, int status) {
  const bool is_written = std::fwrite(bytes.data(), 1, bytes.size(), pipe) == bytes.size();
  return std::fclose(pipe) == 0 && is_written ? status : EXIT_FAILURE;
}

} // namespace
} // namespace suture::mesh_files::child

int main(int argc, char **argv) {
  using namespace suture::mesh_files;
  std::FILE *pipe = fdopen(answer_descriptor, "wb");
  if (argc != 3 || pipe == nullptr) {
    std::fputs("This program is a part of suture, which starts it when it is needed.\n", stderr);
    return EXIT_FAILURE;
  }
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  // Many network file systems have no locks, and a mesher may still have the file open.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
  // The libraries' own clean-up can fail after a damaged file, so the process ends without it.
  try {
    RawMesh mesh = child::read(argv[1], argv[2]);
    std::_Exit(child::answer(pipe, packed(mesh), EXIT_SUCCESS));
  } catch (const suture::InputError &error) {
    std::_Exit(child::answer(pipe, error.what(), refusal_status));
  } catch (const std::bad_alloc &) {
    const std::string message = std::string(argv[2]) + ": there is not enough memory to read it.";
    std::_Exit(child::answer(pipe, message, refusal_status));
  }
}
