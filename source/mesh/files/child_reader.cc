#include "mesh/files/child_reader.h"

#include "mesh/files/readers.h"
#include <suture/errors.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <tuple>
#include <type_traits>

namespace suture::mesh_files {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_as_damaged(const std::string &path) {
  refuse(path, "the library that reads this format failed on the file. It is cut off or damaged.");
}

struct Packer {
  void copy(void *data, std::size_t n_bytes) { bytes.append(static_cast<char *>(data), n_bytes); }
  void require(std::size_t /*n_bytes*/) const {}

  std::string bytes;
};

struct Unpacker {
  void copy(void *data, std::size_t n_bytes) {
    require(n_bytes);
    bytes.remove_prefix(bytes.copy(static_cast<char *>(data), n_bytes));
  }
  void require(std::size_t n_bytes) const {
    if (n_bytes > bytes.size())
      refuse_as_damaged(path);
  }

  const std::string &path;
  std::string_view bytes;
};

/// One description serves both directions.
template <typename Archive, typename T>
void transfer(Archive &archive, T &item) {
  if constexpr (std::is_trivially_copyable_v<T>)
    archive.copy(&item, sizeof item);
  else if constexpr (std::is_same_v<T, RawGroup>)
    std::apply([&](auto &...parts) { (transfer(archive, parts), ...); },
               std::tie(item.name, item.number, item.elements, item.sides, item.nodes));
  else if constexpr (std::is_same_v<T, RawMesh>)
    std::apply([&](auto &...parts) { (transfer(archive, parts), ...); },
               std::tie(item.nodes, item.elements, item.element_nodes, item.groups, item.notes,
                        item.warnings, item.has_orientation));
  else {
    std::size_t size = item.size();
    transfer(archive, size);
    archive.require(size);
    item.resize(size);
    for (auto &entry : item)
      transfer(archive, entry);
  }
}

/// Below the folder of the running program in a build, and beside that folder once installed.
std::string find_program() {
  std::error_code error;
  const fs::path folder = fs::read_symlink("/proc/self/exe", error).parent_path();
  for (const fs::path &prefix : {folder, folder.parent_path()})
    if (const fs::path program = prefix / "libexec/suture/read-mesh"; fs::exists(program, error))
      return program;
  throw RunError(fmt::format("The program libexec/suture/read-mesh, which reads MED, Exodus and "
                             "XDMF files, is neither in {} nor beside it. Install Suture again.",
                             folder.string()));
}

struct Answer {
  std::string bytes;
  int status = -1;
};

/// Unlike fork(), posix_spawn() copies none of the memory that MPI has registered with a network.
Answer run(std::string program, std::string format, std::string path) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw RunError(fmt::format("Cannot start {}: {}.", program, std::strerror(errno)));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], answer_descriptor);
  for (const int usual : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&actions, usual, "/dev/null", O_RDWR, 0);
  const std::array<char *, 4> arguments{program.data(), format.data(), path.data(), nullptr};
  pid_t child = 0;
  const int error =
      posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);

  Answer answer;
  std::array<char, 1U << 16U> buffer{};
  for (ssize_t n = -1; error == 0 && n != 0;) {
    n = read(ends[0], buffer.data(), buffer.size());
    if (n < 0 && errno != EINTR)
      break;
    answer.bytes.append(buffer.data(), std::max<ssize_t>(n, 0));
  }
  close(ends[0]);
  if (error != 0)
    throw RunError(fmt::format("Cannot start {}: {}.", program, std::strerror(error)));
  while (waitpid(child, &answer.status, 0) < 0 && errno == EINTR)
    ;
  return answer;
}

RawMesh read_in_child(const char *format, const std::string &path) {
  constexpr int loader_status = 127;
  const std::string program = find_program();
  const Answer answer = run(program, format, path);
  const int status = WIFEXITED(answer.status) ? WEXITSTATUS(answer.status) : -1;
  if (status == refusal_status)
    throw InputError(answer.bytes);
  if (status == loader_status)
    throw RunError(fmt::format("{} cannot load its libraries. Run it to see which.", program));
  if (status != 0)
    refuse_as_damaged(path);
  RawMesh mesh;
  mesh.source = path;
  Unpacker unpacker{path, answer.bytes};
  transfer(unpacker, mesh);
  return mesh;
}

} // namespace

std::string packed(RawMesh &mesh) {
  Packer packer;
  transfer(packer, mesh);
  return std::move(packer.bytes);
}

RawMesh read_hdf5(const std::string &path, std::string_view /*content*/) {
  return read_in_child("hdf5", path);
}

RawMesh read_netcdf(const std::string &path, std::string_view /*content*/) {
  return read_in_child("netcdf", path);
}

RawMesh read_xdmf(const std::string &path, std::string_view /*content*/) {
  return read_in_child("xdmf", path);
}

} // namespace suture::mesh_files
