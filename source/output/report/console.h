#pragma once

#include <suture/log.h>
#include <suture/timings.h>

#include <iosfwd>
#include <string>
#include <vector>

namespace suture {

/// The streams that the user sees. Progress is one line that a terminal redraws.
class Screen {
public:
  /// Shows nothing, as on every rank but the root.
  Screen() = default;
  Screen(std::ostream &out, std::ostream &errors, bool is_terminal);

  void print(const std::string &line);
  void print_error(const std::string &line);
  /// Shown on a terminal only, until the next line is printed.
  void show_status(const std::string &status);
  bool is_live() const { return live; }

  /// Whether the user has asked for the solver's details.
  bool is_verbose() const { return verbose; }
  void set_verbose(bool shows_details) { verbose = shows_details; }

private:
  void clear_status();

  std::ostream *output = nullptr;
  std::ostream *error_output = nullptr;
  bool live = false;
  bool verbose = false;
  bool has_status = false;
  Stopwatch since_status;
};

/// Whether a person watches standard output, also through Open MPI's mpirun.
bool standard_output_is_terminal();

/// The log of one run, which becomes log.txt.
class Console : public Log {
public:
  /// The runs of a sweep show only their progress.
  enum class Shown { results, progress };
  explicit Console(Screen &user_screen, Shown what = Shown::results);

  void entry(const std::string &name, const std::string &value) override;
  void detail(const std::string &name, const std::string &value) override;
  void note(const std::string &text) override;
  void warning(const std::string &text) override;
  void progress(const std::string &task, double share) override;
  void iteration(int number, double residual) override;

  void line(const std::string &text = "");
  /// Sentences, indented and broken into lines.
  void paragraph(const std::string &text);
  /// As line(), but shown only on a verbose screen.
  void detail_line(const std::string &text = "");
  /// Adds to the transcript what the user is shown in another way.
  void record(const std::string &text) { lines += text + '\n'; }

  const std::string &transcript() const { return lines; }
  const std::vector<std::string> &warnings() const { return warning_texts; }
  const std::vector<std::string> &notes() const { return note_texts; }

private:
  Screen &screen;
  Shown shown;
  std::string lines;
  std::vector<std::string> warning_texts;
  std::vector<std::string> note_texts;
  Stopwatch since_line;
};

} // namespace suture
