#include "input/sweep.h"

#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {

namespace {

constexpr std::size_t none = std::string::npos;

std::size_t find_brace(const std::string &text, std::size_t start) {
  std::size_t at = text.find_first_of("{}", start);
  while (at != none && at > 0 && text[at - 1] == '\\')
    at = text.find_first_of("{}", at + 1);
  return at;
}

std::string unescaped(const std::string &text) {
  return replaced(replaced(text, "\\{", "{"), "\\}", "}");
}

/// Neither || nor a bar in parentheses separates: they are the "or" of expressions.
std::vector<std::string> alternatives_in(const std::string &text) {
  const std::string stand_in = "\n"; // which no value holds
  std::vector<std::string> alternatives = split(replaced(text, "||", stand_in), "|");
  for (std::string &alternative : alternatives)
    alternative = unescaped(replaced(alternative, stand_in, "||"));
  return alternatives;
}

/// The constant whose definition the text breaks off in; empty if it does not.
std::string last_constant_in(const std::string &definitions) {
  const std::string last = split(definitions, ";").back();
  return last.find('=') == none ? "" : trimmed(last.substr(0, last.find('=')));
}

} // namespace

Sweep::Sweep(Statements all_statements) : statements(std::move(all_statements)) {
  for (const Statement &statement : statements) {
    templates.push_back(parse_template(statement));
    if (!templates.back().groups.empty() && key_of(join(statement.path, "/")) == "output/directory")
      throw InputError(statement.origin() +
                       ": The directory cannot be swept. Each run gets a folder inside it.");
  }
}

Sweep::Template Sweep::parse_template(const Statement &statement) {
  const std::string &text = statement.value;
  Template result;
  std::size_t done = 0;
  for (std::size_t open = find_brace(text, 0); open != none; open = find_brace(text, done)) {
    const bool is_joint = text.compare(open, 2, "{{") == 0;
    const std::size_t width = is_joint ? 2 : 1;
    const std::size_t close = find_brace(text, open + width);
    if (text[open] != '{' || close == none || text.compare(close, width, "}}", width) != 0)
      throw InputError(fmt::format("{}: The braces in {} do not pair up. A sweep is {{a | b}} or "
                                   "{{{{a | b}}}}, and cannot be nested.",
                                   statement.origin(), in_quotes(text)));
    Group group{unescaped(text.substr(done, open - done)),
                alternatives_in(text.substr(open + width, close - open - width))};
    group.axis = add_axis(group.alternatives.size(), is_joint, statement);
    result.groups.push_back(std::move(group));
    done = close + width;
  }
  result.text_after = unescaped(text.substr(done));
  return result;
}

std::size_t Sweep::add_axis(std::size_t size, bool is_joint, const Statement &statement) {
  if (size == 1)
    throw InputError(statement.origin() + ": A sweep needs two or more values, separated by |.");
  if (is_joint && !joint_place.empty()) {
    if (size != axis_sizes[joint_axis])
      throw InputError(fmt::format("{}: These {} values vary together with the {} at {}. Give "
                                   "equally many.",
                                   statement.origin(), size, axis_sizes[joint_axis], joint_place));
    return joint_axis;
  }
  if (is_joint) {
    joint_axis = axis_sizes.size();
    joint_place = statement.place;
  }
  axis_sizes.push_back(size);
  if (n_runs() > max_sweep_runs)
    throw InputError(
        fmt::format("{}: A sweep may have at most {} runs.", statement.origin(), max_sweep_runs));
  return axis_sizes.size() - 1;
}

std::size_t Sweep::n_runs() const {
  std::size_t product = 1;
  for (const std::size_t size : axis_sizes)
    product *= size;
  return product;
}

const std::string &Sweep::chosen(const Group &group, std::size_t run) const {
  for (std::size_t axis = group.axis + 1; axis < axis_sizes.size(); ++axis)
    run /= axis_sizes[axis];
  return group.alternatives[run % axis_sizes[group.axis]];
}

std::string Sweep::filled(const Template &value, std::size_t run) const {
  std::string text;
  for (const Group &group : value.groups)
    text += group.text_before + chosen(group, run);
  return trimmed(text + value.text_after);
}

Statements Sweep::statements_of(std::size_t run) const {
  Statements result = statements;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i].value = filled(templates[i], run);
  return result;
}

std::vector<Sweep::Column> Sweep::columns(std::size_t run) const {
  std::vector<Column> result;
  for (std::size_t i = 0; i < statements.size(); ++i) {
    const std::string name = join(statements[i].path, "/");
    if (key_of(name) == "constants") {
      std::string text;
      for (const Group &group : templates[i].groups) {
        const std::string constant = last_constant_in(text += group.text_before);
        result.push_back({constant.empty() ? name : constant, chosen(group, run)});
      }
    } else if (!templates[i].groups.empty())
      result.push_back({name, filled(templates[i], run)});
  }
  return result;
}

std::vector<std::string> Sweep::column_names() const {
  std::vector<std::string> names;
  for (const Column &column : columns(0))
    names.push_back(column.name);
  return names;
}

std::vector<std::string> Sweep::column_values(std::size_t run) const {
  std::vector<std::string> values;
  for (const Column &column : columns(run))
    values.push_back(column.value);
  return values;
}

} // namespace suture
