// The subsection Load cases.

#include "input/subsections.h"
#include "input/text.h"

namespace suture {

namespace {

/// Calls `change` with each subsection of `group`, and the index of the item of the same name.
template <typename Item, typename Change>
void for_each_change(const Section &group, const std::vector<Item> &items, Reading &reading,
                     const Change &change) {
  group.check_only_subsections();
  if (group.subsections().empty())
    return;
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Item &item : items)
    names.push_back(item.name);
  group.check_names({}, names);

  reading.used.enter(group.name());
  for (const Section &section : group.subsections())
    for (std::size_t i = 0; i < names.size(); ++i)
      if (key_of(names[i]) == key_of(section.name())) {
        reading.used.enter(names[i]);
        change(section, i);
        reading.used.leave();
      }
  reading.used.leave();
}

LoadCase read_load_case(const Section &section, Reading &reading) {
  LoadCase load_case = reading.common_loads;
  load_case.name = section.name();
  const Settings &settings = reading.settings;
  Declarations own;
  declare_gravity(own, load_case.gravity);
  section.check_names(own, {"Materials", "Boundaries", "Obstacles"});
  section.read(own, reading.scope, reading.used);
  check_gravity(section, settings);
  for_each_change(section.subsection("Materials"), settings.materials, reading,
                  [&](const Section &material, std::size_t i) {
                    Declarations list;
                    declare_material_loads(list, load_case.body_forces[i],
                                           load_case.temperature_changes[i]);
                    reading.read(material, list);
                    check_material_loads(material, settings.materials[i], reading);
                  });
  for_each_change(section.subsection("Boundaries"), settings.boundaries, reading,
                  [&](const Section &boundary, std::size_t i) {
                    read_boundary_changes(boundary, settings.boundaries[i], load_case.boundaries[i],
                                          reading);
                  });
  for_each_change(section.subsection("Obstacles"), settings.obstacles, reading,
                  [&](const Section &obstacle, std::size_t i) {
                    read_obstacle_changes(obstacle, i, load_case, reading);
                  });
  return load_case;
}

} // namespace

void read_load_cases(const Section &section, Reading &reading) {
  section.check_only_subsections();
  std::vector<LoadCase> &load_cases = reading.settings.load_cases;
  for (const Section &load_case : section.subsections()) {
    reading.used.enter(load_case.name());
    load_cases.push_back(read_load_case(load_case, reading));
    reading.used.leave();
  }
  if (load_cases.empty())
    load_cases.push_back(reading.common_loads);
}

} // namespace suture
