#include "input/table_file.h"

#include "input/text.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <sstream>
#include <utility>

namespace suture {
namespace {

bool is_digit(char c) { return std::isdigit(static_cast<unsigned char>(c)) != 0; }

/// A space as the separator stands for any run of spaces and tabs.
std::vector<TableRow> rows_of(const std::string &text, char separator) {
  std::vector<TableRow> rows;
  int line = 1;
  TableRow row{line, {""}};
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    std::string &cell = row.cells.back();
    line += c == '\n' ? 1 : 0;
    // A quotation mark within a cell is one of inches.
    if (c == '"' && (is_quoted || trimmed(cell).empty() || text[i - 1] == '"')) {
      is_quoted = !is_quoted && text.find('"', i + 1) != std::string::npos;
    } else if (is_quoted) {
      cell += c == '\n' ? ' ' : c;
    } else if (c == '\n') {
      rows.push_back(std::exchange(row, {line, {""}}));
    } else if (c != separator && (separator != ' ' || c != '\t')) {
      cell += c == '\t' ? ' ' : c;
    } else if (separator != ' ' || !cell.empty()) {
      row.cells.emplace_back();
    }
  }
  rows.push_back(row);
  for (TableRow &each : rows)
    std::transform(each.cells.begin(), each.cells.end(), each.cells.begin(), trimmed);
  const auto is_empty = [](const TableRow &each) { return join(each.cells, "").empty(); };
  rows.erase(std::remove_if(rows.begin(), rows.end(), is_empty), rows.end());
  return rows;
}

/// Comments before the first numbers may hold the titles of the columns, as NumPy writes them, so
/// they only lose their "#".
std::string without_comments(const std::string &text) {
  std::istringstream lines(text);
  std::string result;
  bool is_in_head = true;
  const auto starts_with_number = [](const std::string &line) {
    const std::size_t first = line.find_first_not_of(" \t\"+-.");
    return first != std::string::npos && is_digit(line[first]);
  };
  for (std::string line; std::getline(lines, line); result += '\n') {
    const std::string content = trimmed(line);
    is_in_head = is_in_head && !starts_with_number(line);
    if (content.empty() || content[0] != '#')
      result += line;
    else if (is_in_head && !starts_with_number(content.substr(1)))
      result += trimmed(content.substr(1));
  }
  return result;
}

/// Rows of nothing but numbers count double.
std::size_t merit_of(const std::vector<TableRow> &rows) {
  std::size_t merit = 0;
  for (const TableRow &row : rows)
    if (const std::size_t n_numbers = row.numeric_columns().size(); n_numbers >= 2) {
      const auto n_empty = std::count(row.cells.begin(), row.cells.end(), "");
      merit += n_numbers + n_empty == row.cells.size() ? 2 : 1;
    }
  return merit;
}

/// Whether a mark at this place stands between groups of three digits.
bool groups_thousands(const std::string &text, std::size_t place,
                      const std::string &digits_before) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789", place + 1), text.size());
  const std::size_t first = digits_before.find_first_not_of('-');
  return end == place + 4 && first != std::string::npos && digits_before[first] != '0' &&
         digits_before.find('.') == std::string::npos;
}

} // namespace

std::vector<std::size_t> TableRow::numeric_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < cells.size(); ++column)
    if (read_quantity(cells[column], '.') || read_quantity(cells[column], ','))
      columns.push_back(column);
  return columns;
}

std::optional<Quantity> read_quantity(const std::string &cell, char decimal_mark) {
  const std::string text = replaced(lowercase(with_plain_dashes(cell)), "\u2019", "'");
  std::string digits;
  // An apostrophe in front is a spreadsheet's mark for text.
  std::size_t i = std::min(text.find_first_not_of("'+"), text.size());
  for (; i < text.size(); ++i) {
    const char c = text[i];
    if (is_digit(c) || (c == '-' && digits.empty()))
      digits += c;
    else if (c == decimal_mark && i + 1 < text.size() && is_digit(text[i + 1]))
      digits += '.';
    else if (std::string_view(".,' ").find(c) == std::string_view::npos ||
             !groups_thousands(text, i, digits))
      break;
  }
  const std::size_t n_digits = digits.size();
  digits += text.substr(i);
  Quantity quantity;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), quantity.number);
  if (error != std::errc() || end < digits.data() + n_digits || !std::isfinite(quantity.number))
    return std::nullopt;
  quantity.unit = trimmed(end);
  if (quantity.unit == ".")
    quantity.unit.clear();
  for (const char *unit : {"", "%", "pa", "kpa", "mpa", "gpa", "psi", "ksi"})
    if (quantity.unit == unit)
      return quantity;
  return std::nullopt;
}

char decimal_mark_of(const std::vector<std::string> &cells) {
  int lead_of_comma = 0;
  bool has_point = false;
  for (const std::string &cell : cells) {
    lead_of_comma += (read_quantity(cell, ',') ? 1 : 0) - (read_quantity(cell, '.') ? 1 : 0);
    has_point = has_point || cell.find('.') != std::string::npos;
  }
  return lead_of_comma > 0 || (lead_of_comma == 0 && !has_point) ? ',' : '.';
}

std::vector<TableRow> parse_table(const std::string &bytes, const std::string &file) {
  const std::string text = without_comments(decode_text_with_tabs(bytes, file));
  std::vector<TableRow> best;
  std::size_t best_merit = 0;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::vector<TableRow> rows = rows_of(text, separator);
    if (const std::size_t merit = merit_of(rows); merit > best_merit) {
      best = std::move(rows);
      best_merit = merit;
    }
  }
  return best;
}

} // namespace suture
