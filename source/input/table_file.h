#pragma once

// Tables of numbers as spreadsheets and testing machines save them, in any country.

#include <optional>
#include <string>
#include <vector>

namespace suture {

struct TableRow {
  int line = 0;
  std::vector<std::string> cells;

  /// Empty beyond the row's end.
  std::string cell(std::size_t column) const { return column < cells.size() ? cells[column] : ""; }
  /// The columns that hold numbers, with either decimal mark.
  std::vector<std::size_t> numeric_columns() const;
};

/// Without empty rows and comments. Finds the separator by itself. Throws InputError.
std::vector<TableRow> parse_table(const std::string &bytes, const std::string &file);

struct Quantity {
  double number = 0;
  /// What follows it, such as "%" or "mpa", in lower case.
  std::string unit;
};

/// The other one of point and comma may group thousands.
std::optional<Quantity> read_quantity(const std::string &cell, char decimal_mark);

/// The mark with which more of the cells are numbers. Where all are like 1,250, it is a comma.
char decimal_mark_of(const std::vector<std::string> &cells);

} // namespace suture
