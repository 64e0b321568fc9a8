#include "input/text.h"

#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <numeric>
#include <optional>

namespace suture {

namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string bytes, const char *from, const char *to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string converted(4 * bytes.size(), '\0');
  char *in = bytes.data();
  char *out = converted.data();
  std::size_t n_unread = bytes.size();
  std::size_t n_unused = converted.size();
  iconv(converter, &in, &n_unread, &out, &n_unused);
  iconv_close(converter);
  if (n_unread > 0)
    return std::nullopt;
  converted.resize(converted.size() - n_unused);
  return converted;
}

/// Without a byte-order mark, UTF-16 shows in the zero byte of the first character.
const char *wide_encoding(std::string_view bytes) {
  if (bytes.substr(0, 4) == "\xFF\xFE\0\0"sv)
    return "UTF-32LE";
  if (bytes.substr(0, 4) == "\0\0\xFE\xFF"sv)
    return "UTF-32BE";
  if (bytes.size() < 2)
    return nullptr;
  if (bytes.substr(0, 2) == "\xFF\xFE" || bytes[1] == '\0')
    return "UTF-16LE";
  if (bytes.substr(0, 2) == "\xFE\xFF" || bytes[0] == '\0')
    return "UTF-16BE";
  return nullptr;
}

bool is_utf8(const std::string &bytes) { return convert(bytes, "UTF-8", "UTF-32LE").has_value(); }

/// Other code pages, such as Shift JIS, have bytes that Windows-1252 lacks. Text in them comes out
/// garbled, which does no harm in a comment.
std::optional<std::string> from_windows(std::string bytes) {
  constexpr std::string_view undefined = "\x81\x8D\x8F\x90\x9D";
  for (char &c : bytes)
    if (undefined.find(c) != std::string_view::npos)
      c = '?';
  return convert(bytes, "WINDOWS-1252", "UTF-8");
}

/// Each stretch outside ASCII is judged by itself, since pasting mixes encodings in one file.
std::optional<std::string> from_windows_or_utf8(const std::string &bytes) {
  const auto is_ascii = [](unsigned char c) { return c < 0x80; };
  std::string text;
  for (auto done = bytes.begin(); done != bytes.end();) {
    const auto start = std::find_if_not(done, bytes.end(), is_ascii);
    text.append(done, start);
    done = std::find_if(start, bytes.end(), is_ascii);
    const std::string stretch(start, done);
    const auto converted = is_utf8(stretch) ? stretch : from_windows(stretch);
    if (!converted)
      return std::nullopt;
    text += *converted;
  }
  return text;
}

std::optional<std::string> to_utf8(const std::string &bytes) {
  if (const char *encoding = wide_encoding(bytes))
    return convert(bytes, encoding, "UTF-8");
  return is_utf8(bytes) ? bytes : from_windows_or_utf8(bytes);
}

std::size_t edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t substitution = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({substitution, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

} // namespace

std::string decode_text(const std::string &bytes, const std::string &file) {
  return replaced(decode_text_with_tabs(bytes, file), "\t", " ");
}

std::string decode_text_with_tabs(const std::string &bytes, const std::string &file) {
  const std::optional<std::string> converted = to_utf8(bytes);
  if (!converted || converted->find('\0') != std::string::npos)
    throw InputError(file + ": This is not a text file. Save it as plain text in UTF-8.");
  std::string text = *converted;
  for (const char *invisible : {"\uFEFF", "\u200B", "\x1A"})
    text = replaced(std::move(text), invisible, "");
  for (const char *space : {"\u00A0", "\u2009", "\u202F", "\u3000", "\f", "\v"})
    text = replaced(std::move(text), space, " ");
  return replaced(replaced(std::move(text), "\r\n", "\n"), "\r", "\n");
}

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos)
    return "";
  return std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

std::string lowercase(std::string text) {
  for (char &c : text)
    if (c >= 'A' && c <= 'Z')
      c = static_cast<char>(c - 'A' + 'a');
  return text;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  if (done == 0)
    return text;
  return result.append(text, done);
}

std::string unquoted(const std::string &text) {
  std::string plain = replaced(replaced(text, "\u201C", "\""), "\u201D", "\"");
  if (plain.size() >= 2 && plain.front() == plain.back() && (plain[0] == '"' || plain[0] == '\''))
    return plain.substr(1, plain.size() - 2);
  return text;
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 100);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
    --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

std::string with_plain_dashes(std::string text) {
  for (const char *dash : {"\u2212", "\u2010", "\u2011", "\u2013", "\u2014"})
    text = replaced(std::move(text), dash, "-");
  return text;
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> pieces;
  std::size_t start = 0;
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"')
      is_quoted = !is_quoted;
    if (is_quoted)
      continue;
    if (c == '(' || c == '{')
      ++depth;
    else if (c == ')' || c == '}')
      depth = std::max(depth - 1, 0);
    else if (depth == 0 && separators.find(c) != std::string_view::npos) {
      pieces.push_back(trimmed(text.substr(start, i - start)));
      start = i + 1;
    }
  }
  pieces.push_back(trimmed(text.substr(start)));
  return pieces;
}

std::string join(const std::vector<std::string> &pieces, std::string_view separator) {
  return fmt::format("{}", fmt::join(pieces, separator));
}

bool mentions(const std::string &expression, const std::string &name) {
  std::string words = lowercase(expression);
  for (char &c : words)
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_')
      c = ' ';
  return (' ' + words + ' ').find(' ' + name + ' ') != std::string::npos;
}

std::string key_of(std::string_view name) {
  std::string key = with_plain_dashes(lowercase(trimmed(name)));
  for (const char *apostrophe : {"\u2019", "\u2018", "\u02BC", "\u2032", "\u00B4", "`"})
    key = replaced(std::move(key), apostrophe, "'");
  key.erase(std::unique(key.begin(), key.end(), [](char a, char b) { return a == ' ' && b == a; }),
            key.end());
  return key;
}

std::string suggestion(const std::string &misspelt, const std::vector<std::string> &valid) {
  if (valid.empty())
    return "There are none here.";
  const std::string key = key_of(misspelt.substr(0, 100));
  const auto distance = [&](const std::string &name) {
    const std::string other = key_of(name);
    const bool is_part = key.size() >= 4 && other.find(key) != std::string::npos;
    return is_part ? 1 : edit_distance(key, other);
  };
  const std::string &nearest =
      *std::min_element(valid.begin(), valid.end(),
                        [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
  if (2 * distance(nearest) <= key.size())
    return fmt::format("Did you mean {}?", in_quotes(nearest));
  return fmt::format("Choose from: {}.", join(valid, ", "));
}

} // namespace suture
