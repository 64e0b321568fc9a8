#include "output/report/result_directory.h"

#include "input/text.h"
#include <suture/errors.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <set>
#include <sstream>

namespace suture {

namespace {

namespace fs = std::filesystem;

constexpr const char *manifest_name = ".suture-files";
constexpr const char *staging_stem = ".suture-unfinished-";
/// Tells the unfinished folder from one of the user's.
constexpr const char *unfinished_mark = ".suture-run";
constexpr const char *converged_mark = "# Holds converged results.";

/// What Suture has put into one folder.
struct Manifest {
  std::vector<std::string> names;
  bool has_converged_results = false;
};

bool is_real_folder(const fs::path &path) { return fs::is_directory(fs::symlink_status(path)); }
bool is_taken(const fs::path &path) { return fs::exists(fs::symlink_status(path)); }

Manifest read_manifest(const fs::path &folder) {
  Manifest manifest;
  std::ifstream stream(folder / manifest_name);
  for (std::string line; std::getline(stream, line);)
    if (line == converged_mark)
      manifest.has_converged_results = true;
    // A damaged list must not reach outside its folder.
    else if (!line.empty() && line[0] != '#' && line[0] != '.' &&
             line.find('/') == std::string::npos)
      manifest.names.push_back(line);
  return manifest;
}

void write_manifest(const fs::path &folder, const Manifest &manifest) {
  replace_file(folder / manifest_name,
               fmt::format("# The files here that the next run of Suture replaces.\n{}{}\n",
                           manifest.has_converged_results ? converged_mark + std::string("\n") : "",
                           join(manifest.names, "\n")));
}

/// Lists all that is in a folder as ours, and the summary last: it announces a complete result.
void adopt(const fs::path &folder, bool has_converged_results) {
  Manifest manifest{{}, has_converged_results};
  for (const fs::directory_entry &entry : fs::directory_iterator(folder))
    manifest.names.push_back(entry.path().filename());
  std::sort(manifest.names.begin(), manifest.names.end());
  std::stable_partition(manifest.names.begin(), manifest.names.end(), [](const std::string &name) {
    return name != "summary.json" && name != "sweep.csv";
  });
  for (const std::string &name : manifest.names)
    if (is_real_folder(folder / name))
      adopt(folder / name, has_converged_results);
  write_manifest(folder, manifest);
}

void remove_if_empty(const fs::path &folder) { rmdir(folder.c_str()); }

void remove_results(const fs::path &folder) {
  for (const std::string &name : read_manifest(folder).names)
    if (is_real_folder(folder / name)) {
      remove_results(folder / name);
      remove_if_empty(folder / name);
    } else
      fs::remove(folder / name);
  fs::remove(folder / manifest_name);
}

/// STEM-1, or the first such name that nothing has.
fs::path free_name(const fs::path &stem) {
  fs::path path;
  for (int number = 1; path.empty() || is_taken(path); ++number)
    path = fmt::format("{}-{}", stem.string(), number);
  return path;
}

/// Frees a name that one of the user's files has.
void set_aside(const fs::path &path, Log &log) {
  if (!is_taken(path))
    return;
  const fs::path other = free_name(path.string() + ".saved");
  fs::rename(path, other);
  log.warning(fmt::format("{} was not written by Suture, and is kept as {}.", path.string(),
                          other.filename().string()));
}

void move_results(const fs::path &from, const fs::path &to, Log &log);

void move_into_subfolder(const fs::path &from, const fs::path &to, Log &log) {
  if (!is_real_folder(to))
    set_aside(to, log);
  fs::create_directory(to);
  remove_results(to);
  move_results(from, to, log);
}

/// Whenever this is interrupted, each file is whole, and listed in the folder where it is.
void move_results(const fs::path &from, const fs::path &to, Log &log) {
  const Manifest manifest = read_manifest(from);
  for (const std::string &name : manifest.names)
    if (!is_real_folder(from / name) || !is_real_folder(to / name))
      set_aside(to / name, log);
  write_manifest(to, manifest);
  for (const std::string &name : manifest.names)
    if (is_real_folder(from / name)) {
      move_into_subfolder(from / name, to / name, log);
      remove_if_empty(from / name);
    } else if (is_taken(from / name))
      fs::rename(from / name, to / name);
  fs::remove(from / manifest_name);
}

/// Makes runs that share a directory take turns, where the file system has locks.
class FolderLock {
public:
  explicit FolderLock(const fs::path &folder, int mode = LOCK_EX)
      : descriptor(open(folder.c_str(), O_RDONLY | O_CLOEXEC)),
        error(flock(descriptor, mode) == 0 ? 0 : errno) {}
  FolderLock(const FolderLock &) = delete;
  FolderLock &operator=(const FolderLock &) = delete;
  ~FolderLock() { close(descriptor); }

  bool is_held() const { return error == 0; }
  bool is_held_by_another() const { return error == EWOULDBLOCK; }

private:
  int descriptor;
  int error;
};

/// Names the machine, since a lock may be unknown to other machines that share the file system.
std::string staging_prefix() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return fmt::format("{}{}.", staging_stem, safe_folder_names({host.data()})[0]);
}

/// Changes whenever results are published in the folder.
fs::file_time_type publication_time(const fs::path &folder) {
  std::error_code none_yet;
  return fs::last_write_time(folder / manifest_name, none_yet);
}

RunError placement_error(const fs::filesystem_error &error) {
  return RunError{fmt::format("{}: Cannot put the results in place: {}.", error.path1().string(),
                              error.code().message())};
}

} // namespace

ResultDirectory::ResultDirectory(const std::string &directory, Start start) : root(directory) {
  try {
    create_folders(start);
  } catch (const std::system_error &error) {
    clean_up();
    throw InputError(fmt::format("{}: Cannot write results to this directory: {}. Choose another "
                                 "with --output.",
                                 directory, error.code().message()));
  }
}

ResultDirectory::~ResultDirectory() { clean_up(); }

void ResultDirectory::create_folders(Start start) {
  if (start == Start::resumed && !has_unfinished_run())
    throw InputError(root.string() +
                     ": There is no unfinished run here to resume. It has ended, or "
                     "was killed before its first output. Leave out --resume, or name its "
                     "directory with --output.");
  for (fs::path folder = root; !folder.empty() && !is_taken(folder); folder = folder.parent_path())
    created_folders.push_back(folder);
  fs::create_directories(root);
  const FolderLock turn(root);
  check_other_staging_folders();
  last_publication = publication_time(root);
  is_in_sight = start == Start::resumed;
  staging = is_in_sight ? fs::absolute(root) / unfinished_folder : make_hidden_folder();
  staging_descriptor = open(staging.c_str(), O_RDONLY | O_CLOEXEC);
  flock(staging_descriptor, LOCK_EX);
}

fs::path ResultDirectory::make_hidden_folder() const {
  std::string name = fs::absolute(root) / (staging_prefix() + "XXXXXX");
  if (mkdtemp(name.data()) == nullptr)
    throw fs::filesystem_error("mkdtemp", root, {errno, std::generic_category()});
  return name;
}

bool ResultDirectory::has_unfinished_run() const {
  std::error_code ignored;
  return fs::exists(root / unfinished_folder / unfinished_mark, ignored);
}

void ResultDirectory::remove_unfinished_run() const {
  if (!has_unfinished_run())
    return;
  // A half removed run must not be resumed.
  const fs::path hidden = make_hidden_folder();
  fs::rename(root / unfinished_folder, hidden);
  fs::remove_all(hidden);
}

void ResultDirectory::keep_in_sight(Log &log) try {
  if (is_in_sight)
    return;
  const FolderLock turn(root);
  const fs::path folder = fs::absolute(root) / unfinished_folder;
  remove_unfinished_run();
  set_aside(folder, log);
  write_file(staging / unfinished_mark, "The next run of Suture replaces this whole folder.\n");
  fs::permissions(staging, fs::status(root).permissions());
  fs::rename(staging, folder);
  staging = folder;
  is_in_sight = true;
} catch (const fs::filesystem_error &error) {
  throw placement_error(error);
}

void ResultDirectory::check_other_staging_folders() const {
  const std::string own_prefix = staging_prefix();
  std::error_code ignored;
  for (const fs::directory_entry &entry : fs::directory_iterator(root)) {
    const std::string name = entry.path().filename();
    if (name.rfind(staging_stem, 0) != 0 && name != unfinished_folder)
      continue;
    const FolderLock lock(entry.path(), LOCK_EX | LOCK_NB);
    if (lock.is_held_by_another())
      throw InputError(fmt::format("{}: Another run of Suture is writing its results to this "
                                   "directory. Wait until it ends, or choose another directory "
                                   "with --output.",
                                   root.string()));
    if (lock.is_held() && name.rfind(own_prefix, 0) == 0)
      fs::remove_all(entry.path(), ignored);
  }
}

void ResultDirectory::keep_results_of_other_run(Log &log) const {
  if (publication_time(root) == last_publication || read_manifest(root).names.empty())
    return;
  const fs::path kept = free_name(root / "other-run");
  move_into_subfolder(root, kept, log);
  log.warning(fmt::format("Another run wrote its results to {} while this one was solving. They "
                          "are kept in {}. Give each run its own directory with --output.",
                          root.string(), kept.string()));
}

void ResultDirectory::clean_up() noexcept {
  std::error_code ignored;
  if (!staging.empty()) {
    if (!is_in_sight)
      fs::remove_all(staging, ignored);
    close(staging_descriptor);
  }
  for (const fs::path &folder : created_folders)
    remove_if_empty(folder);
}

void ResultDirectory::publish(Converged converged, Log &log) try {
  adopt(staging, converged != Converged::none);
  const FolderLock turn(root);
  if (is_in_sight) {
    const fs::path hidden = make_hidden_folder();
    fs::rename(staging, hidden);
    staging = hidden;
    is_in_sight = false;
  }
  remove_unfinished_run();
  keep_results_of_other_run(log);
  const fs::path previous = root / previous_results_folder;
  // Converged results are removed only once their successors are in place.
  const bool keeps_earlier = read_manifest(root).has_converged_results;
  if (keeps_earlier)
    move_into_subfolder(root, previous, log);
  else
    remove_results(root);
  move_results(staging, root, log);

  if (!is_real_folder(previous) || !read_manifest(previous).has_converged_results)
    return;
  if (converged == Converged::all) {
    remove_results(previous);
    remove_if_empty(previous);
  } else
    log.entry("Earlier results", previous.string());
} catch (const fs::filesystem_error &error) {
  throw placement_error(error);
}

void write_file(const fs::path &file, const std::string &content) {
  std::ofstream stream(file, std::ios::binary);
  stream << content;
  stream.close();
  if (!stream)
    throw RunError(
        fmt::format("{}: Cannot write this file: {}.", file.string(), std::strerror(errno)));
}

void replace_file(const fs::path &file, const std::string &content) try {
  const fs::path draft = file.parent_path() / ".suture-draft";
  write_file(draft, content);
  fs::rename(draft, file);
} catch (const fs::filesystem_error &error) {
  throw placement_error(error);
}

std::string file_content(const fs::path &file) {
  std::ostringstream content;
  content << std::ifstream(file, std::ios::binary).rdbuf();
  return content.str();
}

void make_folder(const fs::path &folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw RunError(
        fmt::format("{}: Cannot make this folder: {}.", folder.string(), error.message()));
}

std::vector<std::string> safe_folder_names(const std::vector<std::string> &names) {
  // In lower case, for file systems that ignore it. The names of our files all have a dot.
  std::set<std::string> taken = {previous_results_folder, unfinished_folder};
  std::vector<std::string> folders;
  for (const std::string &name : names) {
    std::string stem = name.substr(0, 60);
    for (std::size_t i = 0; i < stem.size(); ++i)
      if (std::isalnum(static_cast<unsigned char>(stem[i])) == 0 && (stem[i] != '-' || i == 0))
        stem[i] = '_';
    std::string folder = stem;
    for (int number = 2; folder.empty() || !taken.insert(lowercase(folder)).second; ++number)
      folder = fmt::format("{}_{}", stem, number);
    folders.push_back(folder);
  }
  return folders;
}

} // namespace suture
