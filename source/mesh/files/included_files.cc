#include "mesh/files/included_files.h"

#include "mesh/files/file_content.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace suture::mesh_files {

void Place::fail(const std::string &cause) const {
  throw InputError(fmt::format("{}, line {}: {}", *file, line, cause));
}

IncludedFiles::File IncludedFiles::open(std::string name, const std::vector<Place> &chain) {
  namespace fs = std::filesystem;
  const Place &place = chain.back();
  std::replace(name.begin(), name.end(), '\\', '/');
  fs::path path = fs::path(*place.file).parent_path() / name;
  std::error_code error;
  // Abaqus itself looks in the folder of the job, also for nested files.
  if (const fs::path in_job = fs::path(paths[0]).parent_path() / name; !fs::exists(path, error))
    path = in_job;
  if (!fs::is_regular_file(path, error))
    place.fail(fmt::format("there is no file {} to include.", path.string()));
  for (const Place &open_file : chain)
    if (fs::equivalent(path, *open_file.file, error))
      place.fail(fmt::format("{} includes itself.", path.string()));
  if (chain.size() > max_include_depth || paths.size() > max_included_files)
    place.fail(fmt::format("the limits are {} included files, nested {} deep.", max_included_files,
                           max_include_depth));

  File file{as_text(file_content(path.string(), n_bytes), path.string()),
            {&paths.emplace_back(path.string()), 1}};
  n_bytes += file.text.size();
  return file;
}

} // namespace suture::mesh_files
