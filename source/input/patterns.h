#pragma once

// The kinds of value that parameters have.

#include "input/expression.h"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace suture {

/// What the top of the file settles for all other values.
struct Scope {
  int dimension = 3;
  bool is_flow = false;
  Constants constants;
  double end_time = 1;
  /// Only loads and prescribed values may.
  bool may_name_time = false;
};

/// A parameter's text, with what is needed to read it.
struct Value {
  std::string text;
  std::string origin;
  std::string folder;
  const Scope &scope;

  [[noreturn]] void refuse(const std::string &cause) const;
  Value part(const std::string &piece) const { return {piece, origin, folder, scope}; }
  Expression expression(const Range &range = {}) const;
  /// An expression without x, y and z, and its value.
  Expression uniform(const Range &range = {}) const;
  double number(const Range &range = {}) const;
  int integer(int min, int max) const;
  /// The position among `names`.
  std::size_t choice(const std::vector<std::string> &names) const;
};

template <typename T>
struct Pattern {
  /// For the reference.
  std::string description;
  std::function<T(const Value &)> read;
  /// Without it, the default is empty and a value is written back as it was typed.
  std::function<std::string(const T &)> write = {};
};

/// An expression for each dimension, or none where the component is `free`.
using PartialVector = std::vector<std::optional<Expression>>;

/// A number about each axis, or none where it is `free`. In 2D only the last, about z, is typed.
using PartialRotation = std::array<std::optional<Expression>, 3>;

namespace ranges {
extern const Range positive;
extern const Range not_negative;
extern const Range poissons_ratio;
} // namespace ranges

namespace patterns {

Pattern<bool> boolean();
Pattern<int> integer(int min, int max);
Pattern<double> number(const Range &range);
Pattern<std::optional<double>> optional_number(const Range &range);
Pattern<std::string> text(const std::string &description);
/// Made absolute, from the folder of the file that names it.
Pattern<std::string> input_path();
Pattern<std::vector<std::string>> regions();
Pattern<std::optional<Expression>> expression(const Range &range = {});
Pattern<std::optional<Expression>> condition();
Pattern<std::vector<Expression>> vector();
Pattern<PartialVector> partial_vector();
/// A single expression stands for all directions.
Pattern<std::vector<Expression>> by_direction(const Range &range);
Pattern<std::vector<double>> numbers();
Pattern<std::optional<VectorOfTime>> force();
Pattern<std::optional<VectorOfTime>> moment();
Pattern<std::optional<PartialRotation>> rotation();
Pattern<std::optional<Point>> point();
Pattern<std::vector<Point>> points();

/// For a load, whose expressions may name `time`.
template <typename T>
Pattern<T> of_time(const Pattern<T> &pattern) {
  return {pattern.description, [=](const Value &value) {
            Scope scope = value.scope;
            scope.may_name_time = true;
            return pattern.read({value.text, value.origin, value.folder, scope});
          }};
}

std::string describe_choice(const std::vector<std::string> &names);

/// One of `values`, by the name at the same position.
template <typename Enum>
Pattern<Enum> choice(const std::vector<std::string> &names, const std::vector<Enum> &values) {
  return {describe_choice(names), [=](const Value &value) { return values[value.choice(names)]; },
          [=](const Enum &chosen) {
            std::size_t i = 0;
            while (values.at(i) != chosen)
              ++i;
            return names[i];
          }};
}

/// `names` are those of all enumerators, in their order.
template <typename Enum>
Pattern<Enum> choice(const std::vector<std::string> &names) {
  return {describe_choice(names),
          [=](const Value &value) { return static_cast<Enum>(value.choice(names)); },
          [=](const Enum &chosen) { return names.at(static_cast<std::size_t>(chosen)); }};
}

} // namespace patterns

} // namespace suture
