#include "output/report/summary_text.h"

#include "output/report/number_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture {

namespace {

void print_convergence(const Report &solve, Console &console) {
  console.entry(solve.converged ? "Converged" : "NOT CONVERGED", convergence_text(solve));
  if (solve.eigenvalues)
    console.detail("Eigenvalues",
                   fmt::format("{:.5g} to {:.5g}", solve.eigenvalues->min, solve.eigenvalues->max));
}

void print_boundaries(const LoadCaseResult &result, int dimension, Console &console) {
  for (const auto &[name, force] : result.reactions) {
    console.entry("Reaction of " + name, "force " + vector_text(force, dimension));
    for (const auto &[other, moment] : result.moments)
      if (other == name)
        console.entry("", "moment " + axial_vector_text(moment, dimension));
  }
  for (const auto &[name, motion] : result.rigid) {
    console.entry("Motion of " + name,
                  "displacement " + vector_text(motion.displacement, dimension));
    console.entry("", "rotation " + axial_vector_text(motion.rotation, dimension) + " rad");
  }
  for (const auto &[name, contact] : result.contacts) {
    if (contact.max_pressure == 0) {
      console.entry("Contact with " + name, "none");
      continue;
    }
    console.entry("Contact with " + name, "force " + vector_text(contact.force, dimension));
    console.entry("", fmt::format("area {:.5g}, largest pressure {:.5g}, penetration {:.2g}",
                                  contact.area, contact.max_pressure, contact.penetration));
  }
}

/// Returns whether any peak is marked as singular.
bool print_extremes(const Summary &summary, const LoadCaseResult &result, Console &console) {
  bool has_singular_peak = false;
  for (const auto &[material, extremes] : result.extremes) {
    std::string title = "Largest in " + material;
    for (const auto &[quantity, peak] : named_peaks(summary, extremes)) {
      console.entry(std::exchange(title, ""),
                    fmt::format("{} {:.5g} at {}{}", quantity, peak.value,
                                vector_text(peak.point, summary.dimension),
                                peak.at_singular_corner ? " *" : ""));
      has_singular_peak = has_singular_peak || peak.at_singular_corner;
    }
  }
  return has_singular_peak;
}

void print_probe(const Summary &summary, const Probe &probe, Console &console) {
  console.entry("At " + vector_text(probe.point, summary.dimension),
                field_name(summary) + ' ' + vector_text(probe.displacement, summary.dimension));
  console.entry(
      "", fmt::format("von Mises stress {:.7g}, pressure {:.7g}", probe.von_mises, probe.pressure));
  console.entry("", "stress " + tensor_text(probe.stress, summary.dimension));
}

void print_load_case(const Summary &summary, const LoadCaseResult &result, Console &console) {
  console.line();
  console.line(result.name.empty() ? "Results" : "Results of load case " + result.name);
  print_convergence(result.solve, console);
  for (const auto &[name, text] : totals_text(summary, result))
    console.entry(name, text);
  print_boundaries(result, summary.dimension, console);
  for (const Probe &probe : result.probes)
    print_probe(summary, probe, console);
  if (print_extremes(summary, result, console))
    console.paragraph(singular_peak_note);
}

void print_stiffness(const StiffnessMatrix &matrix, Console &console) {
  const ByName<std::string> titles = stiffness_titles(matrix);
  std::string header = "    ";
  for (const auto &[load, motion] : titles)
    header += fmt::format("{:>12}", motion);
  console.line();
  console.line("Stiffness of " + matrix.boundary + ", for a unit displacement or one radian");
  console.line(header);
  for (std::size_t i = 0; i < titles.size(); ++i) {
    std::string line = "  " + titles[i].first;
    for (std::size_t j = 0; j < titles.size(); ++j)
      line += fmt::format("{:>12}", stiffness_text(matrix, i, j));
    console.line(line);
  }
}

void print_costs(const Summary &summary, Console &console) {
  const double total = std::max(seconds_of(summary, "total"), 1e-9);
  const auto print = [&](const std::string &name, double seconds) {
    console.detail(name, fmt::format("{:8.2f} s {:4.0f}%", seconds, 100 * seconds / total));
  };
  console.detail_line();
  console.detail_line("Wall time");
  for (const std::string phase : {"mesh", "assembly", "setup", "solve", "output"}) {
    print(phase, seconds_of(summary, phase));
    for (const auto &[name, seconds] : summary.seconds)
      if (name.rfind(phase + "/", 0) == 0)
        print("  " + name.substr(phase.size() + 1), seconds);
  }
  console.line();
  console.entry("Total time", fmt::format("{:.2f} s", total));
  console.entry("Peak memory", with_commas(std::llround(summary.peak_memory_mb)) + " MB");
}

} // namespace

std::string convergence_text(const Report &solve) {
  std::string count = counted(solve.iterations, "iteration");
  if (solve.inner_iterations)
    count += fmt::format(" ({} inner)", with_commas(*solve.inner_iterations));
  return fmt::format("in {} of {}, at a residual of {:.1e}{}", count,
                     solve.method == "direct" ? "the direct solver" : solve.method, solve.residual,
                     solve.limited_by_rounding ? ", as low as rounding allows" : "");
}

ByName<std::string> totals_text(const Summary &summary, const LoadCaseResult &result) {
  const std::string field = field_name(summary);
  ByName<std::string> totals;
  if (const std::optional<LoadHistory> &history = result.history)
    totals.emplace_back("Time reached",
                        fmt::format("{:.6g}, in {} and {}", history->time,
                                    counted(static_cast<long long>(history->steps.size()), "step"),
                                    counted(history->newton_iterations, "Newton iteration")));
  if (result.error_estimate)
    totals.emplace_back("Error estimate", fmt::format("{:.1f}% in the energy norm, due to the mesh",
                                                      100 * *result.error_estimate));
  const auto add_norm = [&](const std::string &name, const std::optional<double> &norm) {
    if (norm)
      totals.emplace_back(name, fmt::format("{:.4e}", *norm));
  };
  add_norm("L2 error of " + field, result.errors.displacement_l2);
  add_norm("H1 error of " + field, result.errors.displacement_h1);
  add_norm("L2 error of pressure", result.errors.pressure_l2);
  if (result.compliance != 0)
    totals.emplace_back("Compliance",
                        fmt::format("{:.10g} (load times {})", result.compliance, field));
  if (result.strain_energy)
    totals.emplace_back("Strain energy", fmt::format("{:.7g}", *result.strain_energy));
  return totals;
}

ByName<Peak> named_peaks(const Summary &summary, const Extremes &extremes) {
  ByName<Peak> peaks;
  const auto add = [&](const std::string &quantity, const std::optional<Peak> &peak) {
    if (peak)
      peaks.emplace_back(quantity, *peak);
  };
  add(field_name(summary), extremes.displacement);
  add("von Mises stress", extremes.von_mises);
  add(summary.is_flow ? "principal strain rate" : "principal strain", extremes.principal_strain);
  return peaks;
}

ByName<std::string> stiffness_titles(const StiffnessMatrix &matrix) {
  using Names = std::vector<std::string>;
  const std::size_t size = matrix.rows.size();
  const Names loads = size == 6   ? Names{"Fx", "Fy", "Fz", "Mx", "My", "Mz"}
                      : size == 3 ? Names{"Fx", "Fy", "Mz"}
                                  : Names{"Fy"};
  ByName<std::string> titles;
  for (const std::string &load : loads)
    titles.emplace_back(load, (load[0] == 'F' ? "along " : "about ") + load.substr(1));
  return titles;
}

std::string stiffness_text(const StiffnessMatrix &matrix, std::size_t row, std::size_t column) {
  constexpr double invisible_coupling = 1e-7;
  const double value = matrix.rows[row][column];
  const double scale = std::sqrt(matrix.rows[row][row] * matrix.rows[column][column]);
  return fmt::format("{:.5g}", std::abs(value) < invisible_coupling * scale ? 0 : value);
}

void print_summary(const Summary &summary, Console &console) {
  for (const LoadCaseResult &result : summary.load_cases)
    print_load_case(summary, result, console);
  if (summary.stiffness_matrix)
    print_stiffness(*summary.stiffness_matrix, console);
  print_costs(summary, console);
}

} // namespace suture
