#include "output/contact_profiles.h"

#include <set>

namespace suture {

std::vector<Surface::ContactProfile> contact_profiles(const DeformedSkin &skin) {
  // The pressed segments by their first nodes, and the nodes at which one goes on from another.
  std::map<std::uint64_t, const SkinFacet *> segments;
  std::set<std::uint64_t> passed;
  for (const SkinFacet &facet : skin) {
    if (facet[0].contact_pressure > 0 || facet[1].contact_pressure > 0)
      segments[facet[0].id] = &facet;
    if (facet[1].contact_pressure > 0)
      passed.insert(facet[1].id);
  }

  std::vector<Surface::ContactProfile> profiles;
  while (!segments.empty()) {
    auto next = std::find_if(segments.begin(), segments.end(),
                             [&](const auto &entry) { return passed.count(entry.first) == 0; });
    // What has no beginning is a ring.
    if (next == segments.end())
      next = segments.begin();
    const SkinNode &start = (*next->second)[0];
    Surface::ContactProfile profile{start.place, start.place, {{0, start.contact_pressure}}};
    while (next != segments.end()) {
      const SkinNode &node = (*next->second)[1];
      profile.pressures.push_back(
          {profile.pressures.back()[0] + length(node.place - profile.to), node.contact_pressure});
      profile.to = node.place;
      segments.erase(next);
      next = node.contact_pressure > 0 ? segments.find(node.id) : segments.end();
    }
    profiles.push_back(std::move(profile));
  }
  std::sort(profiles.begin(), profiles.end(),
            [](const auto &a, const auto &b) { return a.from < b.from; });
  return profiles;
}

} // namespace suture
