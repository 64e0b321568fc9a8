#include "input/expression.h"

#include "input/condition.h"
#include "input/expression_syntax.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <cstdint>
#include <limits>

namespace suture {

namespace {

/// The finalizer of the SplitMix64 generator.
std::uint64_t scramble(std::uint64_t bits) {
  bits += 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

/// Arguments are rounded to 30 bits of the largest, so that the rounding errors in a cell's centre
/// do not matter, not even in a coordinate that should be zero.
double random_at(double x, double y, double z) {
  if (!std::isfinite(x + y + z))
    return std::numeric_limits<double>::quiet_NaN();
  int exponent = 0;
  // The factor keeps powers of two, which are common, away from the step in the exponent.
  std::frexp(0.77 * std::max({std::abs(x), std::abs(y), std::abs(z)}), &exponent);
  std::uint64_t hash = scramble(static_cast<std::uint64_t>(exponent));
  for (const double argument : {x, y, z})
    hash = scramble(hash ^
                    static_cast<std::uint64_t>(std::llround(std::ldexp(argument, 30 - exponent))));
  return std::ldexp(static_cast<double>(hash >> 11), -53);
}

/// Adds what deal.II's FunctionParser adds to muparser, and our own.
void define_names(mu::Parser &parser) {
  parser.ClearConst();
  parser.DefineConst("pi", std::acos(-1.0));
  parser.DefineConst("inf", std::numeric_limits<double>::infinity());
  parser.DefineConst("true", 1);
  parser.DefineConst("false", 0);
  const std::pair<const char *, double (*)(double)> unary_functions[] = {
      {"int", [](double a) { return std::round(a); }},
      {"ceil", [](double a) { return std::ceil(a); }},
      {"floor", [](double a) { return std::floor(a); }},
      {"cot", [](double a) { return 1 / std::tan(a); }},
      {"csc", [](double a) { return 1 / std::sin(a); }},
      {"sec", [](double a) { return 1 / std::cos(a); }},
      {"log", [](double a) { return std::log(a); }},
      {"erf", [](double a) { return std::erf(a); }},
      {"erfc", [](double a) { return std::erfc(a); }}};
  for (const auto &[name, function] : unary_functions)
    parser.DefineFun(name, function);
  const auto power = [](double a, double b) { return std::pow(a, b); };
  const auto modulo = [](double a, double b) { return a - b * std::floor(a / b); };
  const auto choose = [](double condition, double a, double b) {
    return std::isnan(condition) ? condition : condition != 0 ? a : b;
  };
  const auto equal = [](double a, double b) { return compares_equal(a, b) ? 1.0 : 0.0; };
  const auto unequal = [](double a, double b) { return compares_equal(a, b) ? 0.0 : 1.0; };
  const auto at_most = [](double a, double b) { return compares_equal(a, b) || a < b ? 1.0 : 0.0; };
  const auto at_least = [](double a, double b) {
    return compares_equal(a, b) || a > b ? 1.0 : 0.0;
  };
  parser.DefineFun("pow", +power);
  parser.DefineFun("mod", +modulo);
  parser.DefineFun("if", +choose);
  parser.DefineFun("random", random_at);
  parser.DefineOprt(equal_operator, +equal, mu::prCMP);
  parser.DefineOprt(unequal_operator, +unequal, mu::prCMP);
  parser.DefineOprt(at_most_operator, +at_most, mu::prCMP);
  parser.DefineOprt(at_least_operator, +at_least, mu::prCMP);
}

const std::vector<std::string> &built_in_names() {
  static const std::vector<std::string> names = [] {
    mu::Parser parser;
    define_names(parser);
    std::vector<std::string> list = {"x", "y", "z"};
    for (const auto &constant : parser.GetConst())
      list.push_back(constant.first);
    for (const auto &function : parser.GetFunDef())
      list.push_back(function.first);
    return list;
  }();
  return names;
}

/// muparser's positions count in the translated text, which the user has not seen.
std::string cause_of(const mu::ParserError &error) {
  std::string cause = error.GetMsg();
  cause = cause.substr(0, std::min(cause.find(" found at "), cause.find(" at ")));
  return cause.empty() || cause.back() == '.' ? cause : cause + '.';
}

} // namespace

struct Expression::Parser {
  mu::Parser formula;
  Point point{};
  std::string text;
  std::string origin;
  Range range;

  [[noreturn]] void refuse_text(const std::string &cause) const {
    throw InputError(fmt::format("{}: Cannot read {}. {}", origin, in_quotes(text), cause));
  }

  [[noreturn]] void refuse_result(double result, const std::string &where) const {
    const std::string shown = std::isnan(result) ? "NaN" : fmt::format("{}", result);
    const std::string subject =
        shown == text ? "The value is" : fmt::format("{} gives", in_quotes(text));
    throw InputError(fmt::format("{}: {} {}{}, but it must be {}.", origin, subject, shown, where,
                                 range.description));
  }
};

Expression::Expression(const std::string &text, const std::string &origin,
                       const Constants &constants, const Range &range)
    : parser(std::make_shared<Parser>()) {
  parser->text = text;
  parser->origin = origin;
  parser->range = range;
  mu::Parser &formula = parser->formula;
  try {
    define_names(formula);
    // The optimizer reorders arithmetic, and truncates the constant operands of && and ||.
    formula.EnableOptimizer(false);
    for (std::size_t d = 0; d < 3; ++d)
      formula.DefineVar(std::string(1, "xyz"[d]), &parser->point[d]);
    formula.SetExpr(translate_expression(text, built_in_names(), constants));
    // muparser reports most errors only at the first evaluation.
    value = formula.Eval();
    if (!formula.GetUsedVar().empty())
      return;
  } catch (const mu::ParserError &error) {
    parser->refuse_text(cause_of(error));
  } catch (const InputError &error) {
    parser->refuse_text(error.what());
  }
  if (!range.contains(value))
    parser->refuse_result(value, "");
  parser = nullptr;
}

double Expression::evaluate(const Point &point) const {
  parser->point = point;
  const double result = parser->formula.Eval();
  if (!parser->range.contains(result))
    parser->refuse_result(result, fmt::format(" at ({:g})", fmt::join(point, ", ")));
  return result;
}

bool is_reserved_name(const std::string &name) {
  const std::vector<std::string> &names = built_in_names();
  return lowercase(name) == "free" ||
         std::find(names.begin(), names.end(), lowercase(name)) != names.end();
}

} // namespace suture
