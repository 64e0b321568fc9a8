#include "input/patterns.h"

#include "input/parameter_file.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <filesystem>

namespace suture {

void Value::refuse(const std::string &cause) const { throw InputError(origin + ": " + cause); }

Expression Value::expression(const Range &range) const {
  if (text.empty())
    refuse("A value is missing.");
  Expression parsed = Expression::of_time(text, origin, scope.constants, range, scope.end_time);
  if (parsed.names_time() && !scope.may_name_time)
    refuse(in_quotes(text) + " names time, on which only loads and prescribed values may depend.");
  return parsed;
}

Expression Value::uniform(const Range &range) const {
  Expression parsed = expression(range);
  if (!parsed.is_constant())
    refuse(in_quotes(text) + " must be a number, which does not depend on x, y or z.");
  return parsed;
}

double Value::number(const Range &range) const { return uniform(range)({}); }

int Value::integer(int min, int max) const {
  const double exact = number();
  const double whole = std::round(exact);
  if (std::abs(exact - whole) > 1e-9 || whole < min || whole > max)
    refuse(fmt::format("{} is not a whole number from {} to {}.", in_quotes(text), min, max));
  // Much of the world writes a thousand so.
  if (const std::size_t point = text.find('.');
      whole != 0 && point != std::string::npos && text.substr(point) == ".000")
    refuse(in_quotes(text) + " is ambiguous. Write a whole number without a point.");
  return static_cast<int>(whole);
}

std::size_t Value::choice(const std::vector<std::string> &names) const {
  for (std::size_t i = 0; i < names.size(); ++i)
    if (key_of(names[i]) == key_of(unquoted(text)))
      return i;
  refuse(fmt::format("{} is not a valid choice. {}", in_quotes(text), suggestion(text, names)));
}

namespace ranges {
const Range positive{[](double value) { return value > 0 && std::isfinite(value); },
                     "positive and finite"};
const Range not_negative{[](double value) { return value >= 0 && std::isfinite(value); },
                         "at least 0 and finite"};
const Range poissons_ratio{[](double value) { return value > -1 && value <= 0.5; },
                           "above -1 and at most 0.5"};
} // namespace ranges

namespace patterns {

namespace {

/// The pieces of a list, which may end with its separator.
std::vector<std::string> items_of(const std::string &list, std::string_view separators) {
  std::vector<std::string> items = split(list, separators);
  if (items.size() > 1 && items.back().empty())
    items.pop_back();
  return items;
}

std::vector<std::string> components_of(const Value &value) {
  std::vector<std::string> components = items_of(value.text, ";");
  if (static_cast<int>(components.size()) != value.scope.dimension)
    value.refuse(fmt::format("{} must have {} components, separated by semicolons, but has {}.",
                             in_quotes(value.text), value.scope.dimension, components.size()));
  return components;
}

/// About x, y and z. In 2D the first two are empty.
std::vector<std::string> components_about_axes(const Value &value) {
  if (value.scope.dimension == 3)
    return components_of(value);
  const std::vector<std::string> components = items_of(value.text, ";");
  if (components.size() != 1)
    value.refuse(fmt::format("{} must have one component in 2D, which turns about z, but has {}.",
                             in_quotes(value.text), components.size()));
  return {"", "", components[0]};
}

int first_axis_of_rotation(const Value &value) { return value.scope.dimension == 3 ? 0 : 2; }

Point read_point(const Value &value) {
  const std::string &text = value.text;
  std::vector<std::string> coordinates = split(text, ",");
  if (coordinates.size() == 1 && text.size() > 2 && text.front() == '(' && text.back() == ')')
    coordinates = split(text.substr(1, text.size() - 2), ",");
  if (static_cast<int>(coordinates.size()) != value.scope.dimension)
    value.refuse(fmt::format("The point {} must have {} coordinates, but has {}. Commas separate "
                             "coordinates, semicolons separate points, and there is no decimal "
                             "comma.",
                             in_quotes(text), value.scope.dimension, coordinates.size()));
  Point point{};
  for (std::size_t d = 0; d < coordinates.size(); ++d)
    point[d] = value.part(coordinates[d]).number();
  return point;
}

} // namespace

std::string describe_choice(const std::vector<std::string> &names) { return join(names, " | "); }

Pattern<bool> boolean() {
  return {"true | false",
          [](const Value &value) {
            return value.choice({"true", "false", "yes", "no", "on", "off", "1", "0"}) % 2 == 0;
          },
          [](bool flag) { return flag ? "true" : "false"; }};
}

Pattern<int> integer(int min, int max) {
  return {fmt::format("a whole number from {} to {}", min, max),
          [=](const Value &value) { return value.integer(min, max); },
          [](int whole) { return std::to_string(whole); }};
}

Pattern<double> number(const Range &range) {
  return {fmt::format("a number, {}", range.description),
          [=](const Value &value) { return value.number(range); },
          [](double real) { return fmt::format("{}", real); }};
}

Pattern<std::optional<double>> optional_number(const Range &range) {
  return {number(range).description, [=](const Value &value) { return value.number(range); }};
}

Pattern<std::string> text(const std::string &description) {
  return {description, [](const Value &value) { return unquoted(value.text); }};
}

Pattern<std::string> input_path() {
  return {"a path",
          [](const Value &value) {
            const std::filesystem::path path =
                std::filesystem::absolute(resolve_path(value.text, value.folder));
            // Dropping "folder/.." unseen would be wrong where the folder is a symbolic link.
            std::error_code error;
            const auto folder = std::filesystem::weakly_canonical(path.parent_path(), error);
            return (error ? path : folder / path.filename()).string();
          },
          [](const std::string &path) { return path; }};
}

Pattern<std::vector<std::string>> regions() {
  return {"names or numbers, separated by commas", [](const Value &value) {
            std::vector<std::string> names = items_of(value.text, ",;");
            for (std::string &name : names) {
              name = unquoted(name);
              if (name.empty())
                value.refuse(fmt::format("A name is missing in {}.", in_quotes(value.text)));
            }
            return names;
          }};
}

Pattern<std::optional<Expression>> expression(const Range &range) {
  const bool is_limited = std::string_view(range.description) != Range().description;
  return {is_limited ? fmt::format("an expression, {}", range.description) : "an expression",
          [=](const Value &value) { return value.expression(range); }};
}

Pattern<std::optional<Expression>> condition() {
  return {"a condition in x, y and z", [](const Value &value) { return value.expression(); }};
}

Pattern<std::vector<Expression>> vector() {
  return {"an expression for each dimension, separated by semicolons", [](const Value &value) {
            std::vector<Expression> components;
            for (const std::string &component : components_of(value))
              components.push_back(value.part(component).expression());
            return components;
          }};
}

Pattern<PartialVector> partial_vector() {
  return {"an expression or free for each dimension, separated by semicolons",
          [](const Value &value) {
            PartialVector components;
            for (const std::string &component : components_of(value))
              if (key_of(component) == "free")
                components.emplace_back();
              else
                components.emplace_back(value.part(component).expression());
            return components;
          }};
}

Pattern<std::vector<Expression>> by_direction(const Range &range) {
  return {fmt::format("one expression, or one for each dimension, {}", range.description),
          [=](const Value &value) {
            const std::vector<std::string> items = items_of(value.text, ";");
            if (items.size() == 1)
              return std::vector<Expression>(value.scope.dimension,
                                             value.part(items[0]).expression(range));
            std::vector<Expression> components;
            for (const std::string &component : components_of(value))
              components.push_back(value.part(component).expression(range));
            return components;
          }};
}

Pattern<std::vector<double>> numbers() {
  return {"numbers separated by semicolons", [](const Value &value) {
            if (split(value.text, ";").size() == 1 && split(value.text, ",").size() > 1)
              value.refuse(fmt::format("{} has a comma. Separate numbers by semicolons, and write "
                                       "a decimal point.",
                                       in_quotes(value.text)));
            std::vector<double> list;
            for (const std::string &item : items_of(value.text, ";"))
              list.push_back(value.part(item).number());
            return list;
          }};
}

Pattern<std::optional<VectorOfTime>> force() {
  return {"a number for each dimension, separated by semicolons", [](const Value &value) {
            const std::vector<std::string> components = components_of(value);
            VectorOfTime total{};
            for (std::size_t d = 0; d < components.size(); ++d)
              total[d] = value.part(components[d]).uniform();
            return total;
          }};
}

Pattern<std::optional<VectorOfTime>> moment() {
  return {"three numbers separated by semicolons, or one in 2D", [](const Value &value) {
            const std::vector<std::string> components = components_about_axes(value);
            VectorOfTime total{};
            for (int d = first_axis_of_rotation(value); d < 3; ++d)
              total[d] = value.part(components[d]).uniform();
            return total;
          }};
}

Pattern<std::optional<PartialRotation>> rotation() {
  return {"a number or free for each axis, separated by semicolons, or one in 2D",
          [](const Value &value) {
            const std::vector<std::string> components = components_about_axes(value);
            PartialRotation angles;
            for (int d = first_axis_of_rotation(value); d < 3; ++d)
              if (key_of(components[d]) != "free")
                angles[d] = value.part(components[d]).uniform();
            return angles;
          }};
}

Pattern<std::optional<Point>> point() {
  return {"a point such as 1,0.5,0", [](const Value &value) {
            // With only one point, semicolons can mean nothing else than in a vector.
            const bool is_like_vector = split(value.text, ",").size() == 1;
            return is_like_vector && value.text.find(';') != std::string::npos
                       ? at_end(force().read(value).value_or(VectorOfTime{}))
                       : read_point(value);
          }};
}

Pattern<std::vector<Point>> points() {
  return {"points such as 1,0.5,0, separated by semicolons", [](const Value &value) {
            std::vector<Point> list;
            for (const std::string &item : items_of(value.text, ";"))
              list.push_back(read_point(value.part(item)));
            return list;
          }};
}

} // namespace patterns

} // namespace suture
