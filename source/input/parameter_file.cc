#include "input/parameter_file.h"

#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <utility>

namespace suture {

namespace {

namespace fs = std::filesystem;

std::vector<std::string> keys_of(std::vector<std::string> path) {
  for (std::string &name : path)
    name = key_of(name);
  return path;
}

/// Reads "Solver/Method = BDDC" into a statement whose path holds the enclosing subsections.
void parse_assignment(const std::string &text, Statement &statement) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos)
    throw InputError(fmt::format("{}: {} has no \"=\" between a name and a value.", statement.place,
                                 in_quotes(text)));
  for (const std::string &name : split(text.substr(0, equals), "/")) {
    if (name.empty())
      throw InputError(
          fmt::format("{}: A name is missing in {}.", statement.place, in_quotes(text)));
    statement.path.push_back(name);
  }
  if (statement.path.size() > max_subsection_depth + 1)
    throw InputError(statement.place + ": The name has too many parts.");
  statement.value = trimmed(text.substr(equals + 1));
}

struct Line {
  std::string text;
  int number = 0;
};

/// Without comments and blank lines, and with continued lines joined.
std::vector<Line> logical_lines(const std::string &text) {
  std::vector<Line> lines;
  std::istringstream stream(text);
  bool is_continued = false;
  int number = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    std::size_t comment = line.find('#');
    while (comment != std::string::npos && comment > 0 && line[comment - 1] == '\\')
      comment = line.find('#', comment + 1);
    line = replaced(trimmed(line.substr(0, comment)), "\\#", "#");
    if (!is_continued && !line.empty())
      lines.push_back({"", number});
    is_continued = comment == std::string::npos && !line.empty() && line.back() == '\\';
    if (!line.empty())
      lines.back().text += line.substr(0, line.size() - (is_continued ? 1 : 0));
  }
  return lines;
}

class StatementParser {
public:
  explicit StatementParser(const FileReader &reader) : read_file(reader) {}

  void parse_file(const std::string &bytes, const std::string &file) {
    count(bytes.size(), file);
    open_files.push_back({file, n_files++, subsections.size()});
    for (const Line &line : logical_lines(decode_text(bytes, file)))
      parse_line(trimmed(line.text), fmt::format("{}:{}", file, line.number));
    if (subsections.size() > open_files.back().n_outer_subsections)
      throw InputError(fmt::format("{}: The subsection {} has no \"end\".",
                                   subsections.back().place,
                                   in_quotes(subsections.back().path.back())));
    open_files.pop_back();
  }

  Statements statements;

private:
  struct OpenFile {
    std::string path;
    int serial_number = 0;
    std::size_t n_outer_subsections = 0;
  };
  struct Setting {
    std::size_t statement = 0;
    int file_number = 0;
  };

  /// The limits hold for all files together, since a few includes can multiply without end.
  void count(std::size_t n_more_bytes, const std::string &place) {
    n_bytes += n_more_bytes;
    if (n_bytes > max_parameter_bytes || ++n_statements > max_statements)
      throw InputError(fmt::format("{}: A case may have at most {} statements and {} MB.", place,
                                   max_statements, max_parameter_bytes >> 20));
  }

  void parse_line(const std::string &line, const std::string &place) {
    count(0, place);
    const std::string word = line.substr(0, line.find(' '));
    const std::string keyword = lowercase(word);
    const std::string rest = trimmed(line.substr(word.size()));
    if (keyword == "set")
      set(rest, place);
    else if (keyword == "subsection")
      enter(rest, place);
    else if (keyword == "end")
      leave(rest, place);
    else if (keyword == "include")
      include(rest, place);
    else
      throw InputError(fmt::format("{}: Cannot read {}. A line begins with set, subsection, end or "
                                   "include, and a comment with #.",
                                   place, in_quotes(line)));
  }

  Statement statement_at(const std::string &place) const {
    Statement statement;
    if (!subsections.empty())
      statement.path = subsections.back().path;
    statement.place = place;
    statement.folder = fs::path(open_files.back().path).parent_path();
    return statement;
  }

  /// A file may override what a file that it has included sets. Any other repeat is a slip.
  void set(const std::string &assignment, const std::string &place) {
    Statement statement = statement_at(place);
    parse_assignment(assignment, statement);
    const auto [found, is_new] =
        settings.try_emplace(keys_of(statement.path), Setting{statements.size(), 0});
    Setting &setting = found->second;
    if (is_new)
      statements.emplace_back();
    else if (std::any_of(open_files.begin(), open_files.end(), [&](const OpenFile &file) {
               return file.serial_number == setting.file_number;
             }))
      throw InputError(fmt::format("{}: This parameter is set twice, first at {}.",
                                   statement.origin(), statements[setting.statement].place));
    setting.file_number = open_files.back().serial_number;
    statements[setting.statement] = statement;
  }

  void enter(const std::string &name, const std::string &place) {
    if (name.empty())
      throw InputError(place + ": The subsection has no name.");
    if (name.size() > 1000)
      throw InputError(place + ": The subsection's name is longer than 1000 bytes.");
    if (subsections.size() == max_subsection_depth)
      throw InputError(place + ": Subsections are nested too deeply. Is an \"end\" missing?");
    Statement statement = statement_at(place);
    statement.path.push_back(name);
    statement.is_subsection = true;
    subsections.push_back(statement);
    statements.push_back(statement);
  }

  void leave(const std::string &rest, const std::string &place) {
    if (!rest.empty())
      throw InputError(fmt::format("{}: {} follows \"end\".", place, in_quotes(rest)));
    if (subsections.size() == open_files.back().n_outer_subsections)
      throw InputError(place + ": This \"end\" closes no subsection.");
    subsections.pop_back();
  }

  void include(const std::string &name, const std::string &place) {
    if (name.empty())
      throw InputError(place + ": The name of the file to include is missing.");
    const std::string file = resolve_path(name, statement_at(place).folder);
    for (const OpenFile &open : open_files)
      if (fs::path(open.path).lexically_normal() == fs::path(file).lexically_normal())
        throw InputError(fmt::format("{}: {} includes itself.", place, file));
    if (open_files.size() > max_include_depth)
      throw InputError(
          fmt::format("{}: Includes are nested more than {} deep.", place, max_include_depth));
    std::string bytes;
    try {
      bytes = read_file(file);
    } catch (const InputError &error) {
      throw InputError(fmt::format("{}: {}", place, error.what()));
    }
    parse_file(bytes, file);
  }

  const FileReader &read_file;
  std::vector<OpenFile> open_files;
  Statements subsections;
  std::map<std::vector<std::string>, Setting> settings;
  int n_files = 0;
  std::size_t n_bytes = 0;
  std::size_t n_statements = 0;
};

Statements::iterator find_setting(Statements &statements, const std::vector<std::string> &path) {
  return std::find_if(statements.begin(), statements.end(), [&](const Statement &statement) {
    return !statement.is_subsection && keys_of(statement.path) == keys_of(path);
  });
}

void override_constant(Statements &statements, const Statement &change) {
  const std::string &name = change.path[1];
  const auto constants = find_setting(statements, {"Constants"});
  std::vector<std::string> definitions;
  if (constants != statements.end())
    definitions = split(constants->value, ";");
  std::vector<std::string> names;
  for (std::string &definition : definitions) {
    names.push_back(trimmed(definition.substr(0, definition.find('='))));
    if (names.back() == name) {
      definition = name + " = " + change.value;
      constants->value = join(definitions, "; ");
      return;
    }
  }
  throw InputError(fmt::format("{}: The case has no such constant. {}", change.origin(),
                               suggestion(name, names)));
}

} // namespace

std::string Statement::origin() const { return place + ": " + join(path, "/"); }

std::string read_parameter_bytes(const std::string &path) {
  std::ifstream stream(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 14> block{};
  // Reading stops just past the limit, which the parser reports.
  while (stream && bytes.size() <= max_parameter_bytes) {
    stream.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.fail() && !stream.eof())
    throw InputError(fmt::format("{}: Cannot read this file: {}.", path, std::strerror(errno)));
  return bytes;
}

Statements parse_statements(const std::string &bytes, const std::string &file,
                            const FileReader &read_file) {
  StatementParser parser(read_file);
  parser.parse_file(bytes, file);
  return std::move(parser.statements);
}

void apply_override(Statements &statements, const std::string &assignment) {
  Statement change;
  change.place = "--set";
  const std::string text = decode_text(assignment, change.place);
  if (text.find('\n') != std::string::npos)
    throw InputError(fmt::format("--set: {} has more than one line.", in_quotes(text)));
  parse_assignment(text, change);
  if (change.path.size() == 2 && key_of(change.path[0]) == "constants")
    override_constant(statements, change);
  else if (const auto earlier = find_setting(statements, change.path);
           earlier != statements.end()) {
    change.path = earlier->path;
    *earlier = change;
  } else
    statements.push_back(change);
}

std::string literal_value(const std::string &text) {
  return replaced(replaced(text, "{", "\\{"), "}", "\\}");
}

std::string resolve_path(const std::string &value, const std::string &folder) {
  return fs::path(folder) / replaced(unquoted(value), "\\", "/");
}

void ParameterWriter::enter(const std::string &subsection) {
  if (indent == 0)
    blank_line();
  add_statement("subsection " + subsection);
  indent += 2;
}

void ParameterWriter::leave() {
  indent -= 2;
  add_statement("end");
}

void ParameterWriter::set(const std::string &name, const std::string &value,
                          std::size_t name_width) {
  add_statement(trimmed(fmt::format("set {:<{}} = {}", name, name_width, literal_value(value))));
}

void ParameterWriter::comment(const std::string &paragraph) {
  const std::string margin = std::string(indent, ' ') + "#";
  std::string line = margin;
  std::istringstream words(paragraph);
  for (std::string word; words >> word; line += " " + word)
    if (line.size() + word.size() >= 100)
      lines += std::exchange(line, margin) + "\n";
  lines += line + "\n";
}

void ParameterWriter::blank_line() { lines += '\n'; }

void ParameterWriter::add_statement(const std::string &statement) {
  // An empty comment keeps a final backslash from continuing the line.
  lines += fmt::format("{:{}}{}{}\n", "", indent, replaced(statement, "#", "\\#"),
                       statement.back() == '\\' ? " #" : "");
}

} // namespace suture
