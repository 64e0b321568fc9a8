#include "input/test_data.h"

#include "input/table_file.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace suture {
namespace {

using hyperelastic::Measurement;
using Words = std::initializer_list<const char *>;

/// No rubber stretches further. Such numbers are percentages or lengths.
constexpr double max_stretch = 30;
/// Without a title, a larger number may as well be a percentage.
constexpr double max_untitled = 12;
/// A stress of the wrong sign is the gauge's offset up to this share of the largest.
constexpr double max_offset = 0.1;

bool has_any(const std::string &title, Words words) {
  return std::any_of(words.begin(), words.end(),
                     [&](const char *word) { return title.find(word) != std::string::npos; });
}

std::string unit_in(const std::string &title) {
  if (has_any(title, {"n/mm"}))
    return "mpa";
  for (const char *unit : {"pa", "kpa", "mpa", "gpa", "psi", "ksi"})
    if (mentions(replaced(title, "_", " "), unit))
      return unit;
  return "";
}

bool names_stress(const std::string &title) {
  return has_any(title, {"stress", "sigma", "\u03c3", "spannung", "contrainte"}) ||
         !unit_in(title).empty();
}
bool names_stretch(const std::string &title) {
  return has_any(title, {"stretch", "lambda", "\u03bb", "ratio"}) && !has_any(title, {"duration"});
}
bool names_strain(const std::string &title) {
  return has_any(title, {"strain", "eps", "\u03b5", "dehnung", "%"}) && !has_any(title, {"steps"});
}
bool names_deformation(const std::string &title) {
  return (names_stretch(title) || names_strain(title)) && !names_stress(title);
}
bool is_true_measure(const std::string &title) {
  return has_any(title, {"true", "cauchy", "log", "hencky", "wahre"});
}

class Reader {
public:
  Reader(const std::string &bytes, std::string name)
      : file(std::move(name)), rows(parse_table(bytes, file)) {}

  TestData read() {
    find_head();
    choose_columns();
    std::vector<Measurement> points = numbers();
    const std::string measure = convert(points);
    check(points, measure);
    return {points, measure, unit_in(titles[stress_column])};
  }

private:
  [[noreturn]] void refuse(const std::string &cause) const {
    throw InputError(file + ": " + cause);
  }
  [[noreturn]] void refuse_at(int line, const std::string &cause) const {
    throw InputError(fmt::format("{}:{}: {}", file, line, cause));
  }

  static bool has_data(const TableRow &row) { return row.numeric_columns().size() >= 2; }
  static bool has_titles(const TableRow &row) {
    const auto any_cell = [&](bool (*names)(const std::string &)) {
      return std::any_of(row.cells.begin(), row.cells.end(),
                         [&](const std::string &cell) { return names(lowercase(cell)); });
    };
    return row.numeric_columns().empty() && any_cell(names_stress) && any_cell(names_deformation);
  }

  /// Titles may have a row of units below them, and anything above.
  void find_head() {
    auto head = std::find_if(rows.begin(), rows.end(), has_titles);
    auto data = std::find_if(head, rows.end(), has_data);
    if (data == rows.end())
      data = std::find_if(rows.begin(), rows.end(), has_data);
    if (data == rows.end())
      refuse("It has no rows of two numbers. Save stretch or strain in one column, and nominal "
             "stress in another, as CSV.");
    const auto is_text = [](const TableRow &row) { return row.numeric_columns().empty(); };
    // A first row with a faulty number is to be reported, not taken for a title.
    while (data != rows.begin() && data[-1].cells.size() == data->cells.size() && head < data &&
           !is_text(data[-1]))
      --data;
    const auto names_any = [](const TableRow &row) {
      return has_any(lowercase(join(row.cells, " ")), {"str", "force", "load"});
    };
    head = data;
    while (head != rows.begin() && data - head < 2 && is_text(head[-1]) &&
           head[-1].cells.size() > 1 && (head == data || !names_any(*head)))
      --head;
    first_row = data - rows.begin();
    titles.resize(data->cells.size());
    for (; head != data; ++head)
      for (std::size_t column = 0; column < titles.size(); ++column)
        titles[column] += lowercase(head->cell(column)) + ' ';
  }

  /// Of several, nominal values are preferred to true ones.
  std::optional<std::size_t> column_that(bool (*names)(const std::string &)) const {
    std::vector<std::size_t> found;
    for (const bool takes_true : {false, true})
      if (found.empty())
        for (std::size_t column = 0; column < titles.size(); ++column)
          if (names(titles[column]) && is_true_measure(titles[column]) == takes_true)
            found.push_back(column);
    const bool is_stretch_and_strain =
        found.size() == 2 && names_stretch(titles[found[0]]) != names_stretch(titles[found[1]]);
    if (found.size() > 1 && !is_stretch_and_strain)
      refuse(fmt::format("Both {} and {} could be the column that is meant. Remove one.",
                         in_quotes(trimmed(titles[found[0]])),
                         in_quotes(trimmed(titles[found[1]]))));
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  void choose_columns() {
    const auto deformation = column_that(names_deformation);
    const auto stress = column_that(names_stress);
    const std::vector<std::size_t> numeric = rows[first_row].numeric_columns();
    if (deformation && stress) {
      deformation_column = *deformation;
      stress_column = *stress;
      return;
    }
    if (numeric.size() != 2)
      refuse_at(rows[first_row].line,
                fmt::format("There are {} columns of numbers. Title the two that are meant "
                            "\"stretch\" or \"strain\", and \"stress\".",
                            numeric.size()));
    const bool is_stress_first = stress == numeric[0] || deformation == numeric[1];
    deformation_column = numeric[is_stress_first ? 1 : 0];
    stress_column = numeric[is_stress_first ? 0 : 1];
    for (const std::size_t column : numeric)
      if (column != deformation && column != stress &&
          has_any(titles[column], {"force", "load", "displacement", "extension", "time", "mm"}))
        refuse(fmt::format("The column {} is no strain or stress. Divide the extension by the "
                           "gauge length, and the force by the undeformed area.",
                           in_quotes(trimmed(titles[column]))));
  }

  /// As they stand in the file.
  std::vector<Measurement> numbers() {
    std::vector<TableRow> data;
    std::vector<std::string> cells;
    // Text below the last numbers is a footnote.
    const auto last = std::find_if(rows.rbegin(), rows.rend(), [&](const TableRow &row) {
      return !TableRow{0, {row.cell(deformation_column)}}.numeric_columns().empty();
    });
    for (auto row = rows.begin() + first_row; row < last.base(); ++row)
      if (!has_titles(*row) &&
          !(row->cell(deformation_column) + row->cell(stress_column)).empty()) {
        if (row->numeric_columns().size() > titles.size())
          refuse_at(row->line, "This row has more numbers than the first. A decimal comma needs "
                               "semicolons between the columns.");
        data.push_back(*row);
        cells.insert(cells.end(), {row->cell(deformation_column), row->cell(stress_column)});
      }
    const char mark = decimal_mark_of(cells);
    std::vector<Measurement> points;
    for (const TableRow &row : data) {
      points.push_back(
          {number_in(row, deformation_column, mark), number_in(row, stress_column, mark)});
      lines.push_back(row.line);
    }
    return points;
  }

  double number_in(const TableRow &row, std::size_t column, char mark) {
    const std::optional<Quantity> quantity = read_quantity(row.cell(column), mark);
    if (!quantity)
      refuse_at(row.line, row.cell(column).empty()
                              ? "A number is missing. Give it, or remove the row."
                              : fmt::format("{} is not a number with the decimal mark \"{}\".",
                                            in_quotes(row.cell(column)), mark));
    if (quantity->number == 0)
      return 0;
    if (units.emplace(column, quantity->unit).first->second != quantity->unit)
      refuse_at(row.line, in_quotes(row.cell(column)) + " has another unit than the rows above.");
    if (titles[column].find(quantity->unit) == std::string::npos)
      titles[column] += quantity->unit;
    return quantity->number;
  }

  /// A stretch is 1 where the stress is zero, and a strain is 0.
  bool looks_like_stretch(const std::vector<Measurement> &points) const {
    const auto by_stress = [](const Measurement &a, const Measurement &b) {
      return std::abs(a.stress) < std::abs(b.stress);
    };
    const auto [least, most] = std::minmax_element(points.begin(), points.end(), by_stress);
    const double at_rest = least->stretch - least->stress * (most->stretch - least->stretch) /
                                                (most->stress - least->stress);
    const bool is_clear = std::min(std::abs(at_rest), std::abs(at_rest - 1)) < 0.35;
    if (!is_clear || std::abs(most->stretch) > max_untitled)
      refuse("It is not clear what the first column holds. Add a first row with the titles "
             "\"stretch\", \"strain\" or \"strain %\", and \"stress\".");
    return at_rest > 0.5;
  }

  /// To stretch and nominal stress. Returns the measure.
  std::string convert(std::vector<Measurement> &points) const {
    if (std::all_of(points.begin(), points.end(), [](const auto &p) { return p.stress == 0; }))
      refuse("All of its stresses are zero.");
    const std::string &title = titles[deformation_column];
    const bool is_stretch =
        names_deformation(title) ? names_stretch(title) : looks_like_stretch(points);
    const bool is_percent = has_any(title, {"%", "percent", "pct"});
    const bool is_logarithm = !is_stretch && is_true_measure(title);
    for (auto &[stretch, stress] : points) {
      stretch /= is_percent ? 100 : 1;
      stretch = is_logarithm ? std::exp(stretch) : is_stretch ? stretch : 1 + stretch;
      stress /= is_true_measure(titles[stress_column]) ? stretch : 1;
    }
    return std::string(is_stretch     ? "stretch"
                       : is_logarithm ? "true strain"
                                      : "nominal strain") +
           (is_percent ? " in percent" : "");
  }

  void check(const std::vector<Measurement> &points, const std::string &measure) const {
    double largest = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (points[i].stretch <= 0 || points[i].stretch > max_stretch)
        refuse_at(lines[i], fmt::format("Read as {}, this is a stretch of {:g}, which no rubber "
                                        "has. If it is a percentage, put % in the column's title.",
                                        measure, points[i].stretch));
      largest = std::max(largest, std::abs(points[i].stress));
    }
    const bool is_compression =
        has_any(titles[deformation_column] + titles[stress_column], {"compr"});
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto [stretch, stress] = points[i];
      if (std::abs(stress) > max_offset * largest &&
          (stress * (stretch - 1) <= 0 || (is_compression && stress > 0)))
        refuse_at(
            lines[i],
            fmt::format("Read as {}, this is a stress of {:g} at a stretch of {:g}. Stress and "
                        "strain must both be positive in tension, and negative in "
                        "compression. Check the signs, and the titles of the columns.",
                        measure, stress, stretch));
    }
  }

  std::string file;
  std::vector<TableRow> rows;
  std::ptrdiff_t first_row = 0;
  /// In lower case.
  std::vector<std::string> titles;
  std::size_t deformation_column = 0;
  std::size_t stress_column = 1;
  /// By column, what follows the numbers.
  std::map<std::size_t, std::string> units;
  /// Of the points.
  std::vector<int> lines;
};

} // namespace

TestData parse_test_data(const std::string &bytes, const std::string &file) {
  return Reader(bytes, file).read();
}

} // namespace suture
