#include "output/report/console.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <ostream>

namespace suture {

namespace {

constexpr double seconds_between_redraws = 0.1;
constexpr double seconds_between_plain_lines = 5;
/// A status that wraps could not be redrawn.
constexpr std::size_t max_status_width = 78;

std::string aligned(const std::string &name, const std::string &value) {
  return fmt::format("  {:<24} {}", name, value);
}

/// Adaptive cycles and load cases may find the same thing again.
bool add_if_new(std::vector<std::string> &texts, const std::string &text) {
  const bool is_new = std::find(texts.begin(), texts.end(), text) == texts.end();
  if (is_new)
    texts.push_back(text);
  return is_new;
}

} // namespace

Screen::Screen(std::ostream &out, std::ostream &errors, bool is_terminal)
    : output(&out), error_output(&errors), live(is_terminal) {}

void Screen::print(const std::string &line) {
  clear_status();
  if (output != nullptr)
    *output << line + '\n' << std::flush;
}

void Screen::print_error(const std::string &line) {
  clear_status();
  if (error_output != nullptr)
    *error_output << line + '\n' << std::flush;
}

void Screen::show_status(const std::string &status) {
  if (!live || (has_status && since_status.seconds() < seconds_between_redraws))
    return;
  *output << '\r' + status.substr(0, max_status_width) + "\033[K" << std::flush;
  has_status = true;
  since_status = {};
}

void Screen::clear_status() {
  if (has_status)
    *output << "\r\033[K" << std::flush;
  has_status = false;
}

bool standard_output_is_terminal() {
  const char *const terminal = std::getenv("TERM");
  if (isatty(STDOUT_FILENO) == 0 || terminal == nullptr || std::string(terminal) == "dumb")
    return false;
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr)
    return true;
  // mpirun gives its ranks a pseudo-terminal even if its own output goes to a file.
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), ignored);
  return target.rfind("/dev/pts/", 0) == 0 || target.rfind("/dev/tty", 0) == 0;
}

Console::Console(Screen &user_screen, Shown what) : screen(user_screen), shown(what) {}

void Console::line(const std::string &text) {
  record(text);
  if (shown == Shown::results)
    screen.print(text);
  since_line = {};
}

void Console::paragraph(const std::string &text) {
  constexpr std::size_t width = 96;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = start + width < text.size() ? text.rfind(' ', start + width) : text.size();
    if (end == std::string::npos || end < start)
      end = text.size();
    line("  " + text.substr(start, end - start));
  }
}

void Console::entry(const std::string &name, const std::string &value) {
  line(aligned(name, value));
}

void Console::detail_line(const std::string &text) {
  if (screen.is_verbose())
    line(text);
  else
    record(text);
}

void Console::detail(const std::string &name, const std::string &value) {
  detail_line(aligned(name, value));
}

void Console::note(const std::string &text) {
  if (add_if_new(note_texts, text))
    line("Note: " + text);
}

void Console::warning(const std::string &text) {
  if (!add_if_new(warning_texts, text))
    return;
  record("Warning: " + text);
  if (shown == Shown::results)
    screen.print_error("Warning: " + text);
}

void Console::progress(const std::string &task, double share) {
  constexpr std::size_t bar_width = 30;
  share = share > 0 ? std::min(share, 1.0) : 0;
  const std::string percent = fmt::format("{:.0f}%", 100 * share);
  const std::string bar(static_cast<std::size_t>(share * bar_width), '#');
  if (screen.is_live())
    screen.show_status(aligned(task, fmt::format("[{:<{}}] {}", bar, bar_width, percent)));
  else if (since_line.seconds() > seconds_between_plain_lines)
    entry(task, percent);
}

void Console::iteration(int number, double residual) {
  const std::string text =
      aligned(fmt::format("Iteration {}", number), fmt::format("residual {:.2e}", residual));
  const bool is_overdue = !screen.is_live() && since_line.seconds() > seconds_between_plain_lines;
  if (is_overdue || (screen.is_verbose() && shown == Shown::results)) {
    line(text);
    return;
  }
  record(text);
  screen.show_status(text);
}

} // namespace suture
