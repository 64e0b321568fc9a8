#include "physics/region_names.h"

#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <functional>

namespace suture {
namespace {

bool suits(const RegionOutline &region, RegionUse use) {
  if (use == RegionUse::material)
    return region.n_cells > 0;
  return region.n_faces + region.n_edges + region.n_vertices > 0;
}

std::string title_of(const RegionOutline &region) {
  if (!region.number)
    return region.name;
  return region.name.empty() ? std::to_string(*region.number)
                             : fmt::format("{} ({})", region.name, *region.number);
}

std::vector<int> matches(const MeshOutline &mesh, const std::string &name, RegionUse use) {
  const std::array<std::function<bool(const RegionOutline &)>, 3> tests{
      [&](const RegionOutline &region) { return region.name == name; },
      [&](const RegionOutline &region) {
        return region.number && std::to_string(*region.number) == name;
      },
      [&](const RegionOutline &region) { return lowercase(region.name) == lowercase(name); }};
  std::vector<int> found;
  for (const auto &test : tests) {
    for (std::size_t i = 0; i < mesh.regions.size(); ++i)
      if (suits(mesh.regions[i], use) && test(mesh.regions[i]))
        found.push_back(static_cast<int>(i));
    if (!found.empty())
      break;
  }
  return found;
}

std::string known_regions(const MeshOutline &mesh, RegionUse use) {
  std::vector<std::string> titles;
  for (const RegionOutline &region : mesh.regions)
    if (suits(region, use))
      titles.push_back(title_of(region));
  if (titles.empty())
    return "It has none: select with Where.";
  constexpr std::size_t max_listed = 40;
  if (titles.size() > max_listed) {
    titles.resize(max_listed);
    titles.emplace_back("and more that --validate lists");
  }
  return fmt::format("It has: {}.", fmt::join(titles, ", "));
}

} // namespace

std::vector<int> find_regions(const MeshOutline &mesh, const std::vector<std::string> &names,
                              RegionUse use, const std::string &origin) {
  const bool wants_cells = use == RegionUse::material;
  std::vector<int> regions;
  for (const std::string &name : names) {
    const std::vector<int> found = matches(mesh, name, use);
    if (found.empty()) {
      const RegionUse other = wants_cells ? RegionUse::boundary : RegionUse::material;
      const char *other_kind = wants_cells ? ", only a boundary region" : ", only one of cells";
      throw InputError(fmt::format("{}: the mesh {} has no {} '{}'{}. {}", origin, mesh.source,
                                   wants_cells ? "region of cells" : "boundary region", name,
                                   matches(mesh, name, other).empty() ? "" : other_kind,
                                   known_regions(mesh, use)));
    }
    regions.insert(regions.end(), found.begin(), found.end());
  }
  return regions;
}

void log_regions(const MeshOutline &mesh, Log &log) {
  for (const RegionOutline &region : mesh.regions) {
    std::vector<std::string> contents;
    const auto add = [&](std::size_t count, const char *one, const char *many) {
      if (count > 0)
        contents.push_back(with_commas(static_cast<long long>(count)) + (count == 1 ? one : many));
    };
    add(region.n_cells, " cell", " cells");
    add(region.n_faces, " face", " faces");
    add(region.n_edges, " edge", " edges");
    add(region.n_vertices, " vertex", " vertices");
    log.entry("Region " + title_of(region), contents.empty() ? "empty" : join(contents, ", "));
  }
}

} // namespace suture
