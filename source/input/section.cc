#include "input/section.h"

#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace suture {

namespace {

bool is_among(const std::string &name, const std::vector<std::string> &names) {
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string &other) { return key_of(other) == key_of(name); });
}

} // namespace

Section::Section(const Statements &statements, const std::string &file) : place(file) {
  for (const Statement &statement : statements) {
    Section *section = this;
    const std::size_t depth = statement.path.size() - (statement.is_subsection ? 0 : 1);
    for (std::size_t level = 0; level < depth; ++level)
      section = &section->child(statement.path[level], statement.place);
    if (!statement.is_subsection)
      section->values.push_back(statement);
  }
}

Section::Section(const Section &parent, const std::string &name, std::string where)
    : own_name(name), key(key_of(name)),
      path(parent.path.empty() ? name : parent.path + "/" + name), place(std::move(where)) {}

Section &Section::child(const std::string &child_name, const std::string &where) {
  const std::string child_key = key_of(child_name);
  for (Section &section : children)
    if (section.key == child_key)
      return section;
  return children.emplace_back(Section(*this, child_name, where));
}

std::string Section::origin() const { return path.empty() ? place : place + ": " + path; }

void Section::refuse(const std::string &cause) const { throw InputError(origin() + ": " + cause); }

Section Section::subsection(const std::string &subsection_name) const {
  const std::string wanted = key_of(subsection_name);
  for (const Section &section : children)
    if (section.key == wanted)
      return section;
  return {*this, subsection_name, place};
}

const Statement *Section::find(const std::string &parameter) const {
  for (const Statement &statement : values)
    if (key_of(statement.path.back()) == key_of(parameter))
      return &statement;
  return nullptr;
}

bool Section::gives(const std::string &parameter) const {
  const Statement *statement = find(parameter);
  return statement != nullptr && !statement->value.empty();
}

void Section::supply(const std::string &parameter, const std::string &value) {
  if (!gives(parameter))
    values.insert(values.begin(), {{path, parameter}, false, value, place, ""});
}

void Section::check_names(const Declarations &declarations,
                          const std::vector<std::string> &subsection_names) const {
  std::vector<std::string> names;
  for (const Parameter &parameter : declarations.parameters())
    names.push_back(parameter.name);
  for (const Statement &statement : values)
    if (!is_among(statement.path.back(), names))
      throw InputError(fmt::format("{}: There is no such parameter. {}", statement.origin(),
                                   suggestion(statement.path.back(), names)));
  for (const Section &section : children)
    if (!is_among(section.name(), subsection_names))
      section.refuse("There is no such subsection. " +
                     suggestion(section.name(), subsection_names));
}

void Section::check_only_subsections() const {
  if (!values.empty())
    throw InputError(fmt::format("{}: A parameter cannot stand directly in {}. Put it in a "
                                 "subsection with a name of your own.",
                                 values[0].origin(), own_name));
}

void Section::read(const Declarations &declarations, const Scope &scope,
                   ParameterWriter &used) const {
  std::vector<std::pair<std::string, std::string>> in_use;
  std::size_t width = 0;
  for (const Parameter &parameter : declarations.parameters()) {
    std::string text = parameter.default_value;
    const Statement *statement = find(parameter.name);
    if (statement != nullptr) {
      const Value value{statement->value, statement->origin(), statement->folder, scope};
      if (value.text.empty() && !parameter.default_value.empty())
        value.refuse(fmt::format("The value is missing. Give {}.", parameter.pattern));
      text = parameter.store(value);
    }
    if (statement != nullptr || !text.empty()) {
      in_use.emplace_back(parameter.name, text);
      width = std::max(width, parameter.name.size());
    }
  }
  for (const auto &[name, text] : in_use)
    used.set(name, text, width);
}

} // namespace suture
