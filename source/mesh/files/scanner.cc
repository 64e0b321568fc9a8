#include "mesh/files/scanner.h"

#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

namespace suture::mesh_files {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  Number value{};
  const char *const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

template <typename Real, typename Bits>
double from_bits(Bits bits) {
  static_assert(sizeof(Real) == sizeof(Bits));
  Real value{};
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

} // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && is_space(text.back()))
    text.remove_suffix(1);
  return text;
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char &c : result)
    if (c >= 'a' && c <= 'z')
      c = static_cast<char>(c - 'a' + 'A');
  return result;
}

bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t max_length = 40;
  std::string shown(text.substr(0, max_length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + shown + (text.size() > max_length ? "...\"" : "\"");
}

std::optional<std::int64_t> to_integer(std::string_view text) { return parse<std::int64_t>(text); }

std::optional<double> to_real(std::string_view text) {
  std::optional<double> value = parse<double>(text);
  if (!value)
    if (const std::size_t exponent = text.find_first_of("dD"); exponent != std::string_view::npos)
      value = parse<double>(std::string(text).replace(exponent, 1, "e"));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

Scanner::Scanner(std::string source_name, std::string_view content, std::size_t first_line_number)
    : source(std::move(source_name)), data(content), first_line(first_line_number) {}

bool Scanner::at_line_end() const {
  const std::size_t next = data.find_first_not_of(" \t\r", position);
  return next == std::string_view::npos || data[next] == '\n';
}

std::string_view Scanner::peek_word() const {
  std::size_t first = position;
  while (first < data.size() && is_space(data[first]))
    ++first;
  std::size_t last = first;
  while (last < data.size() && !is_space(data[last]))
    ++last;
  return data.substr(first, last - first);
}

std::string_view Scanner::word(const char *what) {
  const std::string_view result = peek_word();
  if (result.empty())
    fail_at_end(what);
  last_item = result.data() - data.data();
  position = last_item + result.size();
  return result;
}

void Scanner::expect(std::string_view expected) {
  if (const auto found = word(std::string(expected).c_str());
      upper_case(found) != upper_case(expected))
    fail(fmt::format("expected {}, but found {}.", expected, excerpt(found)));
}

std::string_view Scanner::line() {
  const std::size_t end = std::min(data.find('\n', position), data.size());
  last_item = std::exchange(position, std::min(end + 1, data.size()));
  return trimmed(data.substr(last_item, end - last_item));
}

std::string_view Scanner::bytes(std::size_t n_bytes, const char *what) {
  if (n_bytes > n_bytes_left())
    fail_at_end(what);
  last_item = std::exchange(position, position + n_bytes);
  return data.substr(last_item, n_bytes);
}

void Scanner::end_record() const {
  if (!is_binary() && !at_line_end())
    fail("this line has too many numbers, or the one before it too few.");
}

void Scanner::skip_past(std::string_view marker) {
  const std::size_t found = data.find(marker, position);
  if (found == std::string_view::npos)
    fail_at_end(excerpt(marker));
  position = found + marker.size();
}

std::int64_t Scanner::text_integer(const char *what) {
  const std::string_view text = word(what);
  const auto value = to_integer(text);
  if (!value)
    fail(fmt::format("expected {}, a whole number, but found {}.", what, excerpt(text)));
  return *value;
}

double Scanner::text_real(const char *what) {
  const std::string_view text = word(what);
  const auto value = to_real(text);
  if (!value)
    fail(fmt::format("expected {}, a finite number, but found {}.{}", what, excerpt(text),
                     text.find(',') == std::string_view::npos ? "" : " Write a decimal point."));
  return *value;
}

std::uint64_t Scanner::bits(int size, const char *what) {
  const std::string_view stored = bytes(size, what);
  std::uint64_t result = 0;
  for (int i = 0; i < size; ++i)
    result = result << 8U | static_cast<unsigned char>(
                                stored[encoding == Encoding::big_endian ? i : size - 1 - i]);
  return result;
}

std::int64_t Scanner::integer(BinaryType type, const char *what) {
  if (type.kind == BinaryType::Kind::real) {
    const double value = real(type, what);
    if (value != std::floor(value) || std::abs(value) > 1e15)
      fail(fmt::format("expected {}, a whole number, but found {}.", what, value));
    return static_cast<std::int64_t>(value);
  }
  if (!is_binary())
    return text_integer(what);
  const std::uint64_t value = bits(type.size, what);
  const std::uint64_t sign =
      type.kind == BinaryType::Kind::signed_integer ? std::uint64_t{1} << (8 * type.size - 1) : 0;
  return static_cast<std::int64_t>((value ^ sign) - sign);
}

double Scanner::real(BinaryType type, const char *what) {
  if (!is_binary())
    return text_real(what);
  if (type.kind != BinaryType::Kind::real)
    return static_cast<double>(integer(type, what));
  const std::uint64_t stored = bits(type.size, what);
  const double value = type.size == 8 ? from_bits<double>(stored)
                                      : from_bits<float>(static_cast<std::uint32_t>(stored));
  if (!std::isfinite(value))
    fail(fmt::format("expected {}, a finite number, but found {}.", what, value));
  return value;
}

std::array<double, 3> Scanner::location(BinaryType type) {
  return {real(type, "a coordinate"), real(type, "a coordinate"), real(type, "a coordinate")};
}

std::vector<std::int64_t> Scanner::integers(BinaryType type, std::int64_t count, const char *what) {
  std::vector<std::int64_t> values;
  values.reserve(std::min<std::size_t>(count, n_bytes_left() / (is_binary() ? type.size : 2)));
  for (std::int64_t i = 0; i < count; ++i)
    values.push_back(integer(type, what));
  return values;
}

void Scanner::skip_numbers(BinaryType type, std::int64_t count, const char *what) {
  checked_count(count, what);
  if (is_binary())
    bytes(static_cast<std::size_t>(count) * type.size, what);
  else
    for (std::int64_t i = 0; i < count; ++i)
      word(what);
}

std::int64_t Scanner::checked_count(std::int64_t count, const char *what) const {
  if (static_cast<std::uint64_t>(count) > n_bytes_left())
    fail(fmt::format("{} is given as {}, which the rest of the file cannot hold. The file is cut "
                     "off or damaged.",
                     what, count));
  return count;
}

void Scanner::fail(const std::string &cause) const {
  if (is_binary())
    throw InputError(fmt::format("{}, byte {}: {}", source, last_item, cause));
  const auto n_lines = std::count(data.begin(), data.begin() + last_item, '\n');
  throw InputError(fmt::format("{}, line {}: {}", source, first_line + n_lines, cause));
}

void Scanner::fail_at_end(std::string_view what) const {
  fail(fmt::format("the data end where {} should follow. The file is cut off or damaged.", what));
}

} // namespace suture::mesh_files
