#include "mesh/files/nastran_input.h"

#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>

namespace suture::mesh_files {
namespace {

/// A line has a name, 64 columns of data and a mark of continuation.
constexpr std::size_t name_width = 8;
constexpr std::size_t data_width = 64;

/// Takes a line off the text, and returns it without its comment and the spaces at its end.
std::string_view take_line(std::string_view &text) {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  line = line.substr(0, line.find('$'));
  return line.substr(0, line.find_last_not_of(" \t\r") + 1);
}

bool starts_with_word(std::string_view line, std::string_view word) {
  return upper_case(trimmed(line).substr(0, word.size())) == word;
}

/// The number of lines up to and including BEGIN BULK, or 0 if there is none.
std::size_t count_control_lines(std::string_view text) {
  for (std::size_t n_lines = 1; !text.empty(); ++n_lines)
    if (const std::string_view line = take_line(text); starts_with_word(line, "BEGIN"))
      return starts_with_word(trimmed(line).substr(5), "BULK") ? n_lines : 0;
  return 0;
}

/// A tab ends a field early.
std::string_view take_fixed_field(std::string_view &line, std::size_t width) {
  const std::size_t tab = line.substr(0, width).find('\t');
  const std::string_view field = line.substr(0, std::min(tab, width));
  line.remove_prefix(field.size() + (tab == std::string_view::npos ? 0 : 1));
  return trimmed(field);
}

std::string_view take_free_field(std::string_view &line) {
  const std::string_view field = line.substr(0, line.find(','));
  line.remove_prefix(std::min(field.size() + 1, line.size()));
  return trimmed(field);
}

bool is_continuation_mark(std::string_view field) {
  return field.empty() || field[0] == '+' || field[0] == '*';
}

class CardReader {
public:
  CardReader(IncludedFiles &included, const std::function<void(const Card &)> &visitor)
      : files(included), visit(visitor) {}

  void read(std::string_view text, Place start) {
    chain.push_back(start);
    const std::size_t n_control_lines = count_control_lines(text);
    // A file that is meant to be included has neither mark, and Gmsh writes only the second.
    const bool needs_end =
        chain.size() == 1 && (n_control_lines > 0 || starts_with(text, "$ Created by Gmsh"));
    for (; !text.empty() && !has_ended; ++chain.back().line) {
      const std::string_view line = take_line(text);
      if (line.empty() || chain.back().line <= n_control_lines)
        continue;
      if (starts_with_word(line, "INCLUDE"))
        include(trimmed(trimmed(line).substr(7)));
      else if (starts_with_word(line, "ENDDATA"))
        has_ended = true;
      else
        add_line(line);
    }
    finish_card();
    --chain.back().line;
    if (needs_end && !has_ended)
      chain.back().fail("the bulk data have no ENDDATA. The file is cut off or damaged.");
    chain.pop_back();
  }

private:
  void include(std::string_view name) {
    finish_card();
    if (name.size() >= 2 && (name[0] == '\'' || name[0] == '"') && name.back() == name[0])
      name = name.substr(1, name.size() - 2);
    const IncludedFiles::File file = files.open(std::string(name), chain);
    read(file.text, file.start);
  }

  void add_line(std::string_view line) {
    const bool is_free = line.find(',') != std::string_view::npos;
    std::string_view name = is_free ? take_free_field(line) : take_fixed_field(line, name_width);
    const bool is_large = !name.empty() && (name[0] == '*' || name.back() == '*');
    if (!is_continuation_mark(name)) {
      finish_card();
      card.name = upper_case(trimmed(name.substr(0, name.size() - (is_large ? 1 : 0))));
      card.place = chain.back();
    } else if (card.name.empty())
      chain.back().fail("this line continues no entry. An entry starts in the first column.");
    const std::size_t n_fields = is_large ? 4 : 8;
    for (std::size_t i = 0; i < n_fields; ++i)
      card.fields.push_back(is_free ? take_free_field(line)
                                    : take_fixed_field(line, data_width / n_fields));
    // In free fields, some programs write a whole entry on one line.
    if (is_free && !is_continuation_mark(trimmed(line)))
      while (!line.empty())
        card.fields.push_back(take_free_field(line));
  }

  void finish_card() {
    if (!card.name.empty())
      visit(card);
    card.name.clear();
    card.fields.clear();
  }

  IncludedFiles &files;
  const std::function<void(const Card &)> &visit;
  /// The current line of each open file.
  std::vector<Place> chain;
  Card card;
  bool has_ended = false;
};

} // namespace

std::int64_t Card::integer(std::size_t field, const char *what) const {
  const std::string_view text = is_blank(field) ? "" : fields[field];
  const auto value = to_integer(text);
  if (!value)
    place.fail(fmt::format("expected {} in this {}, a whole number, but found {}.", what, name,
                           excerpt(text)));
  return *value;
}

double Card::real(std::size_t field) const {
  if (is_blank(field))
    return 0;
  const std::string_view text = fields[field];
  std::optional<double> value = to_real(text);
  if (const std::size_t sign = text.find_first_of("+-", 1);
      !value && sign != std::string_view::npos)
    value = to_real(std::string(text).insert(sign, "e"));
  if (!value)
    place.fail(fmt::format("expected a finite number in this {}, but found {}. Fields are 8 or 16 "
                           "columns wide, or separated by commas.",
                           name, excerpt(text)));
  return *value;
}

void for_each_card(IncludedFiles &files, std::string_view content,
                   const std::function<void(const Card &)> &visit) {
  CardReader(files, visit).read(content, files.start());
}

} // namespace suture::mesh_files
