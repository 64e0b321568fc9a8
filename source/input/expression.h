#pragma once

#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <string>

namespace suture {

/// In two dimensions z is zero.
using Point = std::array<double, 3>;

/// The user's named numbers.
using Constants = std::map<std::string, double>;

/// The values that an expression may take.
struct Range {
  bool (*contains)(double) = [](double value) { return std::isfinite(value); };
  /// Completes "It must be ...".
  const char *description = "a finite number";
};

/// A function of x, y and z from the parameter file. Copies share one parser.
class Expression {
public:
  Expression(double constant = 0) : value(constant) {}
  /// Throws InputError unless the text parses. `origin` begins every message:
  /// "case.prm:12: Boundaries/load/Traction".
  Expression(const std::string &text, const std::string &origin, const Constants &constants = {},
             const Range &range = {});

  /// A load. Unless a constant has that name, the text may name `time`, which is `end_time`.
  static Expression of_time(const std::string &text, const std::string &origin,
                            const Constants &constants, const Range &range, double end_time);

  /// In space.
  bool is_constant() const { return parser == nullptr; }
  /// Throws InputError, on this rank alone, if the result is out of range, as NaN always is.
  double operator()(const Point &point) const { return parser ? factor * evaluate(point) : value; }

  bool names_time() const { return source != nullptr; }
  /// As written if it names `time`, and else scaled by time / end_time. Throws InputError.
  Expression at_time(double time, double end_time) const;

private:
  struct Parser;
  struct Source;
  double evaluate(const Point &point) const;

  double value = 0;
  double factor = 1;
  std::shared_ptr<Parser> parser;
  std::shared_ptr<const Source> source;
};

/// A vector that is the same everywhere, but whose components may name `time`.
using VectorOfTime = std::array<Expression, 3>;

inline Point at_end(const VectorOfTime &vector) {
  return {vector[0]({}), vector[1]({}), vector[2]({})};
}

/// Whether expressions give this name, in any letter case, a meaning of their own.
bool is_reserved_name(const std::string &name);

} // namespace suture
