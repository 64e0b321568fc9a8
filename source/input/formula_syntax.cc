#include "input/formula_syntax.h"

#include "input/expression_syntax.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <cctype>
#include <charconv>

namespace suture {
namespace {

using hyperelastic::Formula;
using hyperelastic::Operation;
using hyperelastic::Variable;

/// Deeper nesting is no energy, and would exhaust the stack.
constexpr int max_depth = 200;

const std::map<std::string, Variable> variables = {
    {"i1", Variable::i1},   {"i2", Variable::i2},   {"j", Variable::j},     {"i4", Variable::i4},
    {"e11", Variable::e11}, {"e22", Variable::e22}, {"e33", Variable::e33}, {"e23", Variable::e23},
    {"e32", Variable::e23}, {"e13", Variable::e13}, {"e31", Variable::e13}, {"e12", Variable::e12},
    {"e21", Variable::e12}};

const std::map<std::string, Operation> elementary_functions = {
    {"exp", Operation::exp},   {"log", Operation::log},   {"ln", Operation::log},
    {"sqrt", Operation::sqrt}, {"sin", Operation::sin},   {"cos", Operation::cos},
    {"atan", Operation::atan}, {"acos", Operation::acos}, {"tanh", Operation::tanh}};

/// With their numbers of arguments.
const std::map<std::string, std::size_t> other_functions = {{"abs", 1},  {"tan", 1}, {"sinh", 1},
                                                            {"cosh", 1}, {"pow", 2}, {"min", 2},
                                                            {"max", 2},  {"if", 3}};

std::vector<std::string> built_in_names() {
  std::vector<std::string> names = {"pi"};
  const auto add_keys = [&](const auto &table) {
    for (const auto &entry : table)
      names.push_back(entry.first);
  };
  add_keys(variables);
  add_keys(elementary_functions);
  add_keys(other_functions);
  return names;
}

/// Recursive descent through a translated expression. Each rule returns the position of the
/// instruction that has its value.
class Parser {
public:
  explicit Parser(std::string translated) : text(std::move(translated)) {}

  Formula parse() {
    conditional();
    if (!is_at_end())
      refuse_here();
    return formula;
  }

private:
  bool is_at_end() {
    while (position < text.size() && text[position] == ' ')
      ++position;
    return position == text.size();
  }

  bool take(std::string_view symbol) {
    if (is_at_end() || text.compare(position, symbol.size(), symbol) != 0)
      return false;
    position += symbol.size();
    return true;
  }

  void expect(std::string_view symbol) {
    if (!take(symbol))
      refuse_here();
  }

  [[noreturn]] void refuse_here() {
    if (take(equal_operator) || take(unequal_operator) || take("&&") || take("||"))
      throw InputError("A condition in an energy is one comparison by <, <=, > or >=.");
    throw InputError(is_at_end() ? "It ends too early."
                                 : "An operator or an operand is missing or out of place.");
  }

  int add(const hyperelastic::Instruction &instruction) {
    formula.instructions.push_back(instruction);
    return static_cast<int>(formula.instructions.size()) - 1;
  }
  int add(Operation operation, int a, int b = 0, int c = 0) { return add({operation, {a, b, c}}); }
  int constant(double number) { return add({Operation::constant, {}, number}); }
  int negated(int a) { return add(Operation::subtract, constant(0), a); }

  int conditional() {
    const int condition = comparison();
    if (!take("?"))
      return condition;
    const int yes = nested(&Parser::conditional);
    expect(":");
    return add(Operation::choose, condition, yes, nested(&Parser::conditional));
  }

  int comparison() {
    const int left = sum();
    if (take(at_most))
      return add(Operation::less_or_equal, left, sum());
    if (take(at_least))
      return add(Operation::less_or_equal, sum(), left);
    if (take("<"))
      return add(Operation::less, left, sum());
    return take(">") ? add(Operation::less, sum(), left) : left;
  }

  int sum() {
    for (int left = product();;)
      if (take("+"))
        left = add(Operation::add, left, product());
      else if (take("-"))
        left = add(Operation::subtract, left, product());
      else
        return left;
  }

  int product() {
    for (int left = factor();;)
      if (take("*"))
        left = add(Operation::multiply, left, factor());
      else if (take("/"))
        left = add(Operation::divide, left, factor());
      else
        return left;
  }

  int factor() {
    if (take("-"))
      return negated(nested(&Parser::factor));
    if (take("+"))
      return nested(&Parser::factor);
    const int base = operand();
    return take("^") ? add(Operation::power, base, nested(&Parser::factor)) : base;
  }

  int nested(int (Parser::*rule)()) {
    if (++depth > max_depth)
      throw InputError("It is nested too deeply.");
    const int result = (this->*rule)();
    --depth;
    return result;
  }

  int operand() {
    if (take("(")) {
      const int inner = nested(&Parser::conditional);
      expect(")");
      return inner;
    }
    double number = 0;
    const char *const start = text.data() + position;
    if (const auto read = std::from_chars(start, text.data() + text.size(), number);
        read.ec == std::errc()) {
      position += read.ptr - start;
      return constant(number);
    }
    std::string name;
    while (position < text.size() && std::isalnum(static_cast<unsigned char>(text[position])) != 0)
      name += text[position++];
    if (name.empty())
      refuse_here();
    if (name == "pi")
      return constant(std::acos(-1.0));
    if (variables.count(name) > 0)
      return add({Operation::variable, {}, 0, variables.at(name)});
    return call(name, arguments_of(name));
  }

  std::vector<int> arguments_of(const std::string &name) {
    const std::size_t count = other_functions.count(name) > 0 ? other_functions.at(name) : 1;
    std::vector<int> arguments;
    if (take("(")) {
      do
        arguments.push_back(nested(&Parser::conditional));
      while (take(","));
      expect(")");
    }
    if (arguments.size() != count)
      throw InputError(fmt::format("{} takes {} argument{} in parentheses.", in_quotes(name), count,
                                   count == 1 ? "" : "s"));
    return arguments;
  }

  int call(const std::string &name, const std::vector<int> &arguments) {
    const int a = arguments.front();
    const int b = arguments.back();
    if (elementary_functions.count(name) > 0)
      return add(elementary_functions.at(name), a);
    if (name == "if")
      return add(Operation::choose, a, arguments[1], b);
    if (name == "pow")
      return add(Operation::power, a, b);
    if (name == "min")
      return add(Operation::choose, add(Operation::less, b, a), b, a);
    if (name == "max")
      return larger(a, b);
    if (name == "abs")
      return larger(a, negated(a));
    if (name == "tan")
      return add(Operation::divide, add(Operation::sin, a), add(Operation::cos, a));
    const int twice = add(name == "cosh" ? Operation::add : Operation::subtract,
                          add(Operation::exp, a), add(Operation::exp, negated(a)));
    return add(Operation::multiply, constant(0.5), twice);
  }

  int larger(int a, int b) { return add(Operation::choose, add(Operation::less, a, b), b, a); }

  const std::string at_most = translate_expression("<=", {}, {});
  const std::string at_least = translate_expression(">=", {}, {});
  std::string text;
  std::size_t position = 0;
  int depth = 0;
  Formula formula;
};

} // namespace

Formula read_formula(const Value &value) {
  for (const auto &[name, number] : value.scope.constants)
    if (variables.count(lowercase(name)) > 0 && mentions(value.text, lowercase(name)))
      value.refuse(fmt::format("{} is both one of your Constants and a variable of the energy. "
                               "Rename the constant.",
                               in_quotes(name)));
  try {
    return Parser(translate_expression(value.text, built_in_names(), value.scope.constants))
        .parse();
  } catch (const InputError &error) {
    value.refuse(fmt::format("Cannot read {}. {}", in_quotes(value.text), error.what()));
  }
}

} // namespace suture
