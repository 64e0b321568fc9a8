#include "input/expression_syntax.h"

#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <utility>

namespace suture {

namespace {

bool is_digit(char c) { return std::isdigit(static_cast<unsigned char>(c)) != 0; }
bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; }

std::string with_plain_symbols(const std::string &text) {
  return replaced(replaced(with_plain_dashes(text), " and ", " && "), " or ", " || ");
}

class Translator {
public:
  Translator(const std::string &typed, const std::vector<std::string> &built_in_names,
             const Constants &user_constants)
      : text(with_plain_symbols(typed)), built_in(built_in_names), constants(user_constants) {}

  std::string translate() {
    while (skip_spaces(), position < text.size())
      if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1))))
        add_number();
      else if (is_letter(peek()))
        add_name();
      else
        add_symbol();
    if (levels.size() > 1)
      throw InputError("A closing parenthesis is missing.");
    return result;
  }

private:
  /// What stands between a pair of parentheses.
  struct Level {
    bool is_call = false;
    bool has_comparison = false;
  };

  char peek(std::size_t ahead = 0) const {
    return position + ahead < text.size() ? text[position + ahead] : '\0';
  }

  void skip_spaces() {
    while (peek() == ' ' || peek() == '\t')
      ++position;
  }

  bool take(std::string_view symbol) {
    if (text.compare(position, symbol.size(), symbol) != 0)
      return false;
    position += symbol.size();
    return true;
  }

  /// Skips an exponent's letter and sign, of which Fortran's d is one.
  bool take_exponent() {
    const std::size_t n_marks = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    if (std::string_view("eEdD").find(peek()) == std::string_view::npos || !is_digit(peek(n_marks)))
      return false;
    text[position] = 'e';
    position += n_marks;
    return true;
  }

  void add_number() {
    const std::size_t start = position;
    while (is_digit(peek()) || peek() == '.')
      ++position;
    if (take_exponent())
      while (is_digit(peek()))
        ++position;
    const std::string digits = text.substr(start, position - start);
    double number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc() || end != digits.data() + digits.size())
      throw InputError(in_quotes(digits) + " is not a number of double precision.");
    check_after_number(digits);
    result += fmt::format("{} ", number);
  }

  void check_after_number(const std::string &digits) {
    skip_spaces();
    if (is_digit(peek()))
      throw InputError(fmt::format("An operator or separator is missing after {}.", digits));
    if (is_letter(peek()) || peek() == '%' || peek() == '[')
      throw InputError(fmt::format("{} follows the number {}. Leave out units, and write a "
                                   "product with *.",
                                   in_quotes(text.substr(position)), digits));
  }

  void add_name() {
    const std::size_t start = position;
    while (is_letter(peek()) || is_digit(peek()))
      ++position;
    const std::string name = text.substr(start, position - start);
    if (std::find(built_in.begin(), built_in.end(), lowercase(name)) == built_in.end()) {
      result += fmt::format("({})", constant(name));
      return;
    }
    result += lowercase(name);
    skip_spaces();
    if (take("("))
      open(true);
    else
      result += ' ';
  }

  /// Letter case matters only where it tells constants apart, as H from h.
  double constant(const std::string &name) const {
    if (constants.count(name) > 0)
      return constants.at(name);
    std::vector<std::string> names = built_in;
    std::vector<double> matches;
    for (const auto &[other, value] : constants) {
      names.push_back(other);
      if (lowercase(other) == lowercase(name))
        matches.push_back(value);
    }
    if (matches.size() != 1)
      throw InputError(
          fmt::format("The name {} is unknown. {}", in_quotes(name), suggestion(name, names)));
    return matches[0];
  }

  void add_symbol() {
    if (take("("))
      open(false);
    else if (take(")"))
      close();
    else if (take(","))
      add_comma();
    else if (!take_comparison() && !take_logical() && !take_arithmetic())
      refuse_symbol();
  }

  void open(bool is_call) {
    levels.push_back({is_call, false});
    result += '(';
  }

  void close() {
    if (levels.size() == 1)
      throw InputError("An opening parenthesis is missing.");
    levels.pop_back();
    result += ')';
  }

  void add_comma() {
    if (!levels.back().is_call)
      throw InputError("A comma cannot stand here. Write a decimal point, not a decimal comma, "
                       "and no thousands separator.");
    levels.back().has_comparison = false;
    result += ',';
  }

  bool take_comparison() {
    const std::pair<const char *, const char *> spellings[] = {{"==", equal_operator},
                                                               {"!=", unequal_operator},
                                                               {"<=", at_most_operator},
                                                               {">=", at_least_operator},
                                                               {"\u2264", at_most_operator},
                                                               {"\u2265", at_least_operator},
                                                               {"<", "<"},
                                                               {">", ">"}};
    for (const auto &[typed, meant] : spellings)
      if (take(typed)) {
        if (std::exchange(levels.back().has_comparison, true))
          throw InputError("Comparisons cannot be chained. Write a < x && x < b.");
        result += meant;
        return true;
      }
    return false;
  }

  bool take_logical() {
    const std::pair<const char *, const char *> spellings[] = {
        {"&&", "&&"}, {"&", "&&"}, {"||", "||"}, {"|", "||"}, {"?", "?"}, {":", ":"}};
    for (const auto &[typed, meant] : spellings)
      if (take(typed)) {
        levels.back().has_comparison = false;
        result += meant;
        return true;
      }
    return false;
  }

  bool take_arithmetic() {
    if (take("**"))
      result += '^';
    else if (std::string_view("+-*/^").find(peek()) != std::string_view::npos)
      result += text[position++];
    else
      return false;
    return true;
  }

  [[noreturn]] void refuse_symbol() const {
    if (peek() == '=')
      throw InputError("Write == to compare two values.");
    throw InputError(in_quotes(text.substr(position)) + " is no part of an expression.");
  }

  std::string text;
  const std::vector<std::string> &built_in;
  const Constants &constants;
  std::size_t position = 0;
  std::vector<Level> levels{Level{}};
  std::string result;
};

} // namespace

std::string translate_expression(const std::string &text,
                                 const std::vector<std::string> &built_in_names,
                                 const Constants &constants) {
  return Translator(text, built_in_names, constants).translate();
}

} // namespace suture
