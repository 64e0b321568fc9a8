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

  bool is_constant() const { return parser == nullptr; }
  /// Throws InputError, on this rank alone, if the result is out of range, as NaN always is.
  double operator()(const Point &point) const { return parser ? evaluate(point) : value; }

private:
  struct Parser;
  double evaluate(const Point &point) const;

  double value = 0;
  std::shared_ptr<Parser> parser;
};

/// Whether expressions give this name, in any letter case, a meaning of their own.
bool is_reserved_name(const std::string &name);

} // namespace suture
