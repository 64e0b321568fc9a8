#include "output/report/run_report.h"

#include "input/text.h"
#include "output/report/fit_report.h"
#include "output/report/html_page.h"
#include "output/report/number_text.h"
#include "output/report/summary_text.h"
#include "output/report/surface_json.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace suture {

namespace {

using Row = HtmlPage::Row;
using Tone = HtmlPage::Tone;

/// A mesh of loose grains would fill the page. All are in summary.json.
constexpr std::size_t max_listed_bodies = 20;

std::string number(double value) { return fmt::format("{:.6g}", value); }

std::string loads_text(const std::vector<ResultantLoad> &loads, int dimension) {
  std::vector<std::string> lines;
  lines.reserve(loads.size());
  for (const auto &[load_case, force] : loads)
    lines.push_back(vector_text(force, dimension) + (load_case.empty() ? "" : " in " + load_case));
  return join(lines, "\n");
}

class RunReport {
public:
  RunReport(const Summary &run, HtmlPage &html)
      : summary(run), dimension(run.dimension), page(html) {}

  void add_verdict() {
    const Report overall = overall_report(summary);
    if (overall.converged)
      page.paragraph("Converged " + convergence_text(overall) + '.', Tone::good);
    else
      page.paragraph("Not converged: do not rely on these results. " + overall.advice, Tone::error);
    for (const std::string &warning : summary.warnings)
      page.paragraph("Warning: " + warning, Tone::warning);
    for (const std::string &note : summary.notes)
      page.paragraph("Note: " + note, Tone::note);
  }

  void add_view() {
    Json cases = Json::array();
    for (const LoadCaseResult &result : summary.load_cases)
      if (result.surface)
        cases.push_back({{"name", result.name}, {"surface", surface_json(*result.surface)}});
    if (!cases.empty())
      page.figure("part", {{"dimension", dimension}, {"cases", cases}});
  }

  void add_results(const std::vector<HistoryTable> &histories) {
    for (std::size_t k = 0; k < summary.load_cases.size(); ++k) {
      const LoadCaseResult &result = summary.load_cases[k];
      page.heading(result.name.empty() ? "Results" : "Results of load case " + result.name);
      if (!result.solve.converged)
        page.paragraph("Not converged.", Tone::error);
      if (!histories.empty())
        page.figure("history", histories[k]);
      add_peaks(result);
      add_boundary_results(result);
      add_contacts(result);
      add_probes(result);
      add_totals(result);
    }
    if (summary.stiffness_matrix)
      add_stiffness(*summary.stiffness_matrix);
  }

  void add_model() {
    const ModelDescription &model = summary.model;
    page.heading("The model as it was understood");
    std::vector<Row> rows;
    if (!model.geometry.empty())
      rows.push_back({"Geometry", geometry_text(model)});
    rows.push_back({"Mesh", counted(summary.n_cells, "cell") + ", element " + summary.element});
    page.table("", {}, rows);

    rows.clear();
    for (const MaterialDescription &material : model.materials)
      rows.push_back({material.name, constants_text(material), with_commas(material.n_cells),
                      number(material.volume), loads_text(material.loads, dimension)});
    page.table("Materials", {"Material", "Constants", "Cells", "Volume", "Total load"}, rows);
    for (const MaterialDescription &material : model.materials)
      if (material.fit)
        plot_fit(material.name, *material.fit, page);

    rows.clear();
    for (const BoundaryDescription &boundary : model.boundaries)
      rows.push_back({boundary.name, boundary.condition, extent_text(boundary),
                      loads_text(boundary.loads, dimension)});
    page.table("Boundaries", {"Boundary", "Condition", "Extent", "Total load"}, rows);
    if (model.bodies.size() > 1)
      add_bodies(model.bodies);
  }

  void add_solver() {
    page.heading("How it was solved");
    add_cycles();
    Json histories = Json::array();
    for (const LoadCaseResult &result : summary.load_cases)
      histories.push_back({{"name", result.name}, {"residuals", result.solve.history}});
    page.figure("convergence", histories);
    page.table("", {},
               {{"Unknowns", with_commas(summary.n_displacements + summary.n_pressures)},
                {"Subdomains",
                 with_commas(summary.n_subdomains) + " on " + counted(summary.n_ranks, "rank")},
                {"Total time", fmt::format("{:.2f} s", seconds_of(summary, "total"))},
                {"Peak memory", with_commas(std::llround(summary.peak_memory_mb)) + " MB"}});
  }

private:
  void add_peaks(const LoadCaseResult &result) {
    std::vector<Row> rows;
    bool has_singular_peak = false;
    for (const auto &[material, extremes] : result.extremes) {
      std::string title = material;
      for (const auto &[quantity, peak] : named_peaks(summary, extremes)) {
        rows.push_back({std::exchange(title, ""), quantity,
                        number(peak.value) + (peak.at_singular_corner ? " *" : ""),
                        vector_text(peak.point, dimension)});
        has_singular_peak = has_singular_peak || peak.at_singular_corner;
      }
    }
    page.table("Largest values", {"Material", "Quantity", "Value", "Place"}, rows);
    if (has_singular_peak)
      page.paragraph(singular_peak_note, Tone::note);
  }

  void add_boundary_results(const LoadCaseResult &result) {
    std::vector<Row> rows;
    for (const auto &[name, force] : result.reactions) {
      rows.push_back({name, vector_text(force, dimension), ""});
      for (const auto &[other, moment] : result.moments)
        if (other == name)
          rows.back().back() = axial_vector_text(moment, dimension);
    }
    page.table("Reactions on the body", {"Boundary", "Force", "Moment"}, rows);
    rows.clear();
    for (const auto &[name, motion] : result.rigid)
      rows.push_back({name, vector_text(motion.displacement, dimension),
                      axial_vector_text(motion.rotation, dimension)});
    page.table("Motion of rigid boundaries", {"Boundary", "Displacement", "Rotation in radians"},
               rows);
  }

  void add_contacts(const LoadCaseResult &result) {
    std::vector<Row> rows;
    for (const auto &[name, contact] : result.contacts)
      rows.push_back({name, vector_text(contact.force, dimension), number(contact.area),
                      number(contact.max_pressure), fmt::format("{:.2g}", contact.penetration)});
    page.table("Contacts",
               {"Obstacle", "Force on the body", "Area", "Largest pressure", "Penetration"}, rows);
    if (!result.surface || result.surface->contact_profiles.empty())
      return;
    Json profiles;
    for (const auto &[from, to, pressures] : result.surface->contact_profiles)
      profiles.push_back({{"name", fmt::format("from ({:.4g}, {:.4g}) to ({:.4g}, {:.4g})", from[0],
                                               from[1], to[0], to[1])},
                          {"points", pressures}});
    page.figure("contact", profiles);
  }

  void add_probes(const LoadCaseResult &result) {
    std::vector<Row> rows;
    rows.reserve(result.probes.size());
    for (const Probe &probe : result.probes)
      rows.push_back({vector_text(probe.point, dimension),
                      vector_text(probe.displacement, dimension), number(probe.von_mises),
                      number(probe.pressure),
                      replaced(tensor_text(probe.stress, dimension), ", xy", "\nxy")});
    page.table("Probes",
               {"Point", summary.is_flow ? "Velocity" : "Displacement", "Von Mises stress",
                "Pressure", "Stress"},
               rows);
  }

  void add_totals(const LoadCaseResult &result) {
    std::vector<Row> rows;
    for (const auto &[name, text] : totals_text(summary, result))
      rows.push_back({name, text});
    page.table("The part as a whole", {}, rows);
  }

  void add_stiffness(const StiffnessMatrix &matrix) {
    Row titles{""};
    std::vector<Row> rows;
    for (const auto &[load, motion] : stiffness_titles(matrix)) {
      titles.push_back(motion);
      rows.push_back({load});
    }
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t j = 0; j < rows.size(); ++j)
        rows[i].push_back(stiffness_text(matrix, i, j));
    page.heading("Stiffness of " + matrix.boundary);
    page.table("Forces and moments for a unit displacement or one radian", titles, rows);
  }

  void add_bodies(const std::vector<BodyDescription> &bodies) {
    std::vector<Row> rows;
    for (std::size_t i = 0; i < std::min(bodies.size(), max_listed_bodies); ++i)
      rows.push_back({join(bodies[i].materials, ", "), with_commas(bodies[i].n_cells),
                      number(bodies[i].volume), vector_text(bodies[i].centroid, dimension)});
    page.table(fmt::format("{} separate bodies{}", bodies.size(),
                           rows.size() < bodies.size() ? ", of which these are the largest" : ""),
               {"Materials", "Cells", "Volume", "Centroid"}, rows);
  }

  void add_cycles() {
    std::vector<Row> rows;
    rows.reserve(summary.cycles.size());
    for (const AdaptiveCycle &cycle : summary.cycles)
      rows.push_back({std::to_string(rows.size()), with_commas(cycle.n_cells),
                      with_commas(cycle.n_unknowns), std::to_string(cycle.iterations),
                      fmt::format("{:.3g}%", 100 * cycle.error_estimate)});
    page.table("Adaptive refinement",
               {"Cycle", "Cells", "Unknowns", "Iterations", "Error estimate"}, rows);
  }

  const Summary &summary;
  int dimension;
  HtmlPage &page;
};

} // namespace

std::string run_report(const Summary &summary, const ReportOrigin &origin,
                       const std::string &parameters, const std::vector<HistoryTable> &histories) {
  HtmlPage page(origin.title, origin.subtitle);
  RunReport report(summary, page);
  report.add_verdict();
  report.add_view();
  report.add_results(histories);
  report.add_model();
  report.add_solver();
  page.listing("Every parameter of this run", parameters);
  return page.text();
}

} // namespace suture
