#pragma once

// The syntax of a parameter file. What the names mean is no concern here.

#include <functional>
#include <string>
#include <vector>

namespace suture {

inline constexpr std::size_t max_parameter_bytes = 1 << 22;
inline constexpr std::size_t max_statements = 10000;
inline constexpr std::size_t max_include_depth = 16;
inline constexpr std::size_t max_subsection_depth = 16;

/// One `set` or `subsection` line.
struct Statement {
  /// The enclosing subsections, then the name.
  std::vector<std::string> path;
  bool is_subsection = false;
  std::string value;
  /// "case.prm:12", or "--set".
  std::string place;
  /// What relative paths in the value start from; empty for the working directory.
  std::string folder;

  /// "case.prm:12: Solver/Method".
  std::string origin() const;
};

/// In the order of the file, with each parameter set at most once.
using Statements = std::vector<Statement>;

/// Gives the bytes of a file, or throws InputError.
using FileReader = std::function<std::string(const std::string &path)>;
std::string read_parameter_bytes(const std::string &path);

/// Parses the bytes of `file` and of all that it includes. Throws InputError.
Statements parse_statements(const std::string &bytes, const std::string &file,
                            const FileReader &read_file = read_parameter_bytes);

/// Applies "Solver/Method=BDDC", or "Constants/n=8" for one of the constants.
void apply_override(Statements &statements, const std::string &assignment);

/// The value that stands for this very text, and not for a sweep.
std::string literal_value(const std::string &text);

/// The path that a value names, which may be quoted or have Windows' separators.
std::string resolve_path(const std::string &value, const std::string &folder);

/// Lays out a parameter file that parse_statements() reads back.
class ParameterWriter {
public:
  void enter(const std::string &subsection);
  void leave();
  void set(const std::string &name, const std::string &value, std::size_t name_width = 0);
  void comment(const std::string &paragraph);
  void blank_line();
  const std::string &text() const { return lines; }

private:
  void add_statement(const std::string &statement);

  std::string lines;
  std::size_t indent = 0;
};

} // namespace suture
