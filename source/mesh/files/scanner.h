#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace suture::mesh_files {

std::string_view trimmed(std::string_view text);
std::string upper_case(std::string_view text);
bool starts_with(std::string_view text, std::string_view start);
/// A piece of a file, in quotes, short and printable enough for a message.
std::string excerpt(std::string_view text);

/// These take the whole text or nothing. A real is finite, and may have Fortran's exponent D.
std::optional<std::int64_t> to_integer(std::string_view text);
std::optional<double> to_real(std::string_view text);

/// How a number is stored in binary data.
struct BinaryType {
  enum class Kind : std::uint8_t { signed_integer, unsigned_integer, real };
  Kind kind;
  /// 1, 2, 4 or 8 bytes; 4 or 8 for a real.
  int size;
};

enum class Encoding : std::uint8_t { text, little_endian, big_endian };

/// Steps through text or binary data that it does not own. It never reads beyond the end, and
/// throws InputError with the line or byte of the fault. `what` names the expected item.
class Scanner {
public:
  Scanner(std::string source_name, std::string_view content, std::size_t first_line_number = 1);

  /// How integer() and real() read.
  void set_encoding(Encoding new_encoding) { encoding = new_encoding; }
  bool is_binary() const { return encoding != Encoding::text; }

  /// Whether only white space is left.
  bool at_end() const { return peek_word().empty(); }
  bool at_line_end() const;
  std::size_t n_bytes_left() const { return data.size() - position; }

  /// Empty at the end.
  std::string_view peek_word() const;
  std::string_view word(const char *what);
  void expect(std::string_view expected);
  /// The rest of the current line, without its end.
  std::string_view line();
  std::string_view bytes(std::size_t n_bytes, const char *what);
  /// In text, requires the end of the line, so that one number too many or too few cannot shift
  /// all that follow.
  void end_record() const;
  /// Moves behind the next occurrence of the marker.
  void skip_past(std::string_view marker);

  std::int64_t text_integer(const char *what);
  double text_real(const char *what);
  /// The type counts only in binary data.
  std::int64_t integer(BinaryType type, const char *what);
  double real(BinaryType type, const char *what);
  std::array<double, 3> location(BinaryType type);
  std::vector<std::int64_t> integers(BinaryType type, std::int64_t count, const char *what);
  void skip_numbers(BinaryType type, std::int64_t count, const char *what);

  /// Returns a count that the file claims, if the rest of the file could hold so many items.
  std::int64_t checked_count(std::int64_t count, const char *what) const;
  std::int64_t text_count(const char *what) { return checked_count(text_integer(what), what); }

  /// Blames the item that was read last.
  [[noreturn]] void fail(const std::string &cause) const;

private:
  [[noreturn]] void fail_at_end(std::string_view what) const;
  std::uint64_t bits(int size, const char *what);

  std::string source;
  std::string_view data;
  std::size_t first_line;
  std::size_t position = 0;
  std::size_t last_item = 0;
  Encoding encoding = Encoding::text;
};

} // namespace suture::mesh_files
