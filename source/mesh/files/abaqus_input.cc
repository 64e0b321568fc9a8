#include "mesh/files/abaqus_input.h"

#include "input/text.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>

namespace suture::mesh_files {
namespace {

std::string without(std::string_view text, std::string_view characters) {
  std::string result;
  std::copy_if(text.begin(), text.end(), std::back_inserter(result),
               [&](char c) { return characters.find(c) == std::string_view::npos; });
  return result;
}

std::string canonical(std::string_view text) { return upper_case(without(text, " \t*")); }

std::string_view first_line(std::string_view text) {
  return trimmed(text.substr(0, text.find('\n')));
}

bool is_blank_or_comment(std::string_view line) { return line.empty() || starts_with(line, "**"); }

void split_at_commas(std::string_view line, std::vector<std::string_view> &fields) {
  fields.clear();
  bool in_quotes = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size(); ++i)
    if (i == line.size() || (line[i] == ',' && !in_quotes)) {
      fields.push_back(trimmed(line.substr(start, i - start)));
      start = i + 1;
    } else if (line[i] == '"')
      in_quotes = !in_quotes;
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
}

} // namespace

std::string Keyword::value(const std::string &key) const {
  return has(key) ? parameters.at(key) : "";
}

std::string Keyword::required(const std::string &key) const {
  if (value(key).empty())
    place.fail(fmt::format("{} needs the parameter {}.", title, key));
  return value(key);
}

void Keyword::allow_only(std::initializer_list<std::string_view> keys) const {
  for (const auto &parameter : parameters)
    if (std::find(keys.begin(), keys.end(), parameter.first) == keys.end())
      place.fail(
          fmt::format("the parameter {} of {} is not supported.", excerpt(parameter.first), title));
}

AbaqusInput::AbaqusInput(const std::string &path, std::string_view content)
    : files(path, content.size()) {
  open_files.push_back({{}, content, files.start()});
}

void AbaqusInput::drop_line() {
  OpenFile &file = open_files.back();
  file.rest.remove_prefix(std::min(file.rest.find('\n'), file.rest.size() - 1) + 1);
  ++file.place.line;
}

/// The next line that counts, or nothing at the end.
std::string_view AbaqusInput::peek_line() {
  while (!open_files.empty()) {
    const std::string_view line = first_line(open_files.back().rest);
    if (open_files.back().rest.empty())
      open_files.pop_back();
    else if (is_blank_or_comment(line))
      drop_line();
    else if (line[0] == '*' && canonical(line.substr(0, line.find(','))) == "INCLUDE")
      include(take_keyword());
    else
      return line;
  }
  return {};
}

/// Many programs end a keyword line with a comma and then go on with data all the same.
bool AbaqusInput::keyword_continues(std::string_view text) {
  const std::string_view &rest = open_files.back().rest;
  if (text.back() != ',')
    return false;
  while (!rest.empty() && is_blank_or_comment(first_line(rest)))
    drop_line();
  const std::string_view next = first_line(rest);
  const std::string field = canonical(next.substr(0, next.find(',')));
  return !starts_with(next, "*") && (field.find('=') != std::string::npos || field == "GENERATE" ||
                                     field == "INTERNAL" || field == "UNSORTED");
}

Keyword AbaqusInput::take_keyword() {
  Keyword keyword;
  keyword.place = open_files.back().place;
  std::string text;
  do {
    text += first_line(open_files.back().rest);
    drop_line();
  } while (keyword_continues(text));

  std::vector<std::string_view> items;
  split_at_commas(text, items);
  keyword.title = without(excerpt(upper_case(items[0])), "\"");
  keyword.name = canonical(items[0]);
  for (std::size_t i = 1; i < items.size(); ++i) {
    const std::size_t equals = std::min(items[i].find('='), items[i].size());
    const std::string key = canonical(items[i].substr(0, equals));
    const std::string_view value = trimmed(items[i].substr(std::min(equals + 1, items[i].size())));
    if (!items[i].empty())
      keyword.parameters[key] = unquoted(std::string(value));
  }
  return keyword;
}

void AbaqusInput::include(const Keyword &keyword) {
  std::vector<Place> chain;
  chain.reserve(open_files.size());
  for (const OpenFile &file : open_files)
    chain.push_back(file.place);
  chain.back() = keyword.place;
  auto [text, start] = files.open(keyword.required("INPUT"), chain);
  OpenFile &file = open_files.emplace_back(OpenFile{std::move(text), {}, start});
  file.rest = file.storage;
}

bool AbaqusInput::next_keyword(Keyword &keyword) {
  const std::string_view line = peek_line();
  if (line.empty())
    return false;
  if (line[0] != '*')
    open_files.back().place.fail(fmt::format("expected a keyword, but found {}.", excerpt(line)));
  keyword = take_keyword();
  return true;
}

bool AbaqusInput::next_data() {
  do {
    const std::string_view line = peek_line();
    if (line.empty() || line[0] == '*')
      return false;
    line_place = open_files.back().place;
    split_at_commas(line, line_fields);
    drop_line();
  } while (line_fields.empty());
  return true;
}

void AbaqusInput::skip_data() {
  while (next_data())
    ;
}

std::int64_t AbaqusInput::integer(std::size_t field, const char *what) const {
  const std::string_view text = field < line_fields.size() ? line_fields[field] : "";
  const auto value = to_integer(text);
  if (!value)
    line_place.fail(fmt::format("expected {}, a whole number, but found {}.", what, excerpt(text)));
  return *value;
}

double AbaqusInput::real(std::size_t field) const {
  if (field >= line_fields.size() || line_fields[field].empty())
    return 0;
  const auto value = to_real(line_fields[field]);
  if (!value)
    line_place.fail(
        fmt::format("expected a finite number, but found {}.", excerpt(line_fields[field])));
  return *value;
}

} // namespace suture::mesh_files
