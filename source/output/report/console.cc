#include "output/report/console.h"

#include "output/report/summary_files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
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

/// 1, 2, 5, 10, 20, 50 and so on.
bool is_milestone(int number) {
  while (number >= 10 && number % 10 == 0)
    number /= 10;
  return number == 1 || number == 2 || number == 5;
}

std::string vector_text(const std::array<double, 3> &vector, int dimension) {
  return fmt::format("({:.7g})", fmt::join(vector.begin(), vector.begin() + dimension, ", "));
}

void print_convergence(const Report &solve, Console &console) {
  std::string count = fmt::format("{}, {} iteration{}", solve.method, with_commas(solve.iterations),
                                  solve.iterations == 1 ? "" : "s");
  if (solve.inner_iterations)
    count += fmt::format(" ({} inner)", with_commas(*solve.inner_iterations));
  console.entry(solve.converged ? "Converged" : "NOT CONVERGED", count);
  console.entry("True residual", fmt::format("{:.2e}", solve.residual));
  if (solve.eigenvalues)
    console.entry("Eigenvalues",
                  fmt::format("{:.5g} to {:.5g}", solve.eigenvalues->min, solve.eigenvalues->max));
}

void print_load_case(const Summary &summary, const LoadCaseResult &result, Console &console) {
  const std::string field = summary.is_flow ? "velocity" : "displacement";
  console.line();
  console.line(result.name.empty() ? "Results" : "Results of load case " + result.name);
  print_convergence(result.solve, console);
  console.entry("Compliance", fmt::format("{:.10g}", result.compliance));
  for (const auto &[name, force] : result.reactions)
    console.entry("Reaction of " + name, vector_text(force, summary.dimension));
  for (const Probe &probe : result.probes)
    console.entry("At " + vector_text(probe.point, summary.dimension),
                  fmt::format("{} {}, pressure {:.7g}", field,
                              vector_text(probe.displacement, summary.dimension), probe.pressure));
  const auto print_error = [&](const std::string &name, const std::optional<double> &norm) {
    if (norm)
      console.entry(name, fmt::format("{:.4e}", *norm));
  };
  print_error("L2 error of " + field, result.errors.displacement_l2);
  print_error("H1 error of " + field, result.errors.displacement_h1);
  print_error("L2 error of pressure", result.errors.pressure_l2);
}

void print_times(const Summary &summary, Console &console) {
  const double total = std::max(seconds_of(summary, "total"), 1e-9);
  const auto print = [&](const std::string &name, double seconds) {
    console.entry(name, fmt::format("{:8.2f} s {:4.0f}%", seconds, 100 * seconds / total));
  };
  console.line();
  console.line("Wall time");
  for (const std::string phase : {"mesh", "assembly", "setup", "solve", "output", "total"}) {
    print(phase, seconds_of(summary, phase));
    for (const auto &[name, seconds] : summary.seconds)
      if (name.rfind(phase + "/", 0) == 0)
        print("  " + name.substr(phase.size() + 1), seconds);
  }
  console.line();
  console.entry("Peak memory", with_commas(std::llround(summary.peak_memory_mb)) + " MB");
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

Console::Console(Screen &user_screen, Detail shown) : screen(user_screen), detail(shown) {}

void Console::line(const std::string &text) {
  record(text);
  if (detail == Detail::everything)
    screen.print(text);
  since_line = {};
}

void Console::entry(const std::string &name, const std::string &value) {
  line(aligned(name, value));
}

void Console::warning(const std::string &text) {
  warning_texts.push_back(text);
  record("Warning: " + text);
  if (detail == Detail::everything)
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
  if (!screen.is_live() &&
      (is_milestone(number) || since_line.seconds() > seconds_between_plain_lines)) {
    line(text);
    return;
  }
  record(text);
  screen.show_status(text);
}

void print_summary(const Summary &summary, Console &console) {
  for (const LoadCaseResult &result : summary.load_cases)
    print_load_case(summary, result, console);
  print_times(summary, console);
}

} // namespace suture
