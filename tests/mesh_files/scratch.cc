#include "scratch.h"

#include "mesh/files/read_mesh.h"
#include <suture/errors.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace suture::test {
namespace {

namespace fs = std::filesystem;

struct Folder {
  Folder() {
    if (mkdtemp(path.data()) == nullptr)
      throw std::runtime_error("cannot make " + path);
  }
  Folder(const Folder &) = delete;
  Folder &operator=(const Folder &) = delete;
  ~Folder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  std::string path = fs::temp_directory_path() / "suture-meshes-XXXXXX";
};

} // namespace

std::string write_file(const std::string &name, const std::string &content) {
  static const Folder folder;
  const fs::path path = fs::path(folder.path) / name;
  fs::create_directories(path.parent_path());
  fs::remove(path); // truncating instead makes some file systems flush
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

MeshDescription read(const std::string &content, int dimension) {
  return read_mesh(write_file("sample", content), dimension);
}

std::string refusal(const std::string &content, int dimension) {
  try {
    read(content, dimension);
  } catch (const InputError &error) {
    return error.what();
  }
  return "accepted";
}

std::string edited(std::string text, const std::string &old_text, const std::string &new_text) {
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

Region region(const MeshDescription &mesh, const std::string &name) {
  for (const Region &candidate : mesh.regions)
    if (candidate.name == name)
      return candidate;
  throw std::out_of_range("no region " + name);
}

Region region(const MeshDescription &mesh, std::int64_t number) {
  for (const Region &candidate : mesh.regions)
    if (candidate.number == number)
      return candidate;
  throw std::out_of_range("no region " + std::to_string(number));
}

Location node_of(const MeshDescription &mesh, int cell, int place) {
  return mesh.nodes.at(mesh.cell_nodes.at(cell * mesh.nodes_per_cell + place));
}

std::vector<Location> face_centres(const MeshDescription &mesh, const Region &region) {
  std::vector<Location> centres;
  for (const auto &face : region.faces) {
    const auto n_vertices = std::find(face.begin(), face.end(), -1) - face.begin();
    Location &centre = centres.emplace_back();
    for (int i = 0; i < n_vertices; ++i)
      for (int d = 0; d < 3; ++d)
        centre[d] += mesh.nodes.at(face[i])[d] / static_cast<double>(n_vertices);
  }
  return centres;
}

} // namespace suture::test
