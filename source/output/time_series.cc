#include "output/time_series.h"

#include "input/text.h"
#include "output/report/result_directory.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <pugixml.hpp>

#include <sstream>

namespace suture {

double time_of_output(const StepSettings &steps, int output) {
  return output == steps.n_outputs ? steps.end_time : output * steps.end_time / steps.n_outputs;
}

std::string TimeSeries::name_of(int output) const {
  return fmt::format("outputs/{:0{}}", output, std::to_string(settings.steps.n_outputs).size());
}

std::vector<TimeSeries::Entry> TimeSeries::entries(int n_outputs) const {
  std::vector<Entry> listed;
  for (int output = 1; output <= n_outputs; ++output)
    listed.push_back({time_of_output(settings.steps, output), name_of(output) + '/'});
  return listed;
}

void TimeSeries::cut(int n_outputs) const {
  list(n_outputs);
  std::error_code ignored;
  for (int output = n_outputs + 1; output < settings.steps.n_outputs; ++output)
    std::filesystem::remove_all(folder_of(output), ignored);
}

void TimeSeries::finish(double time) const {
  int n_earlier = 0;
  while (time_of_output(settings.steps, n_earlier + 1) < time)
    ++n_earlier;
  cut(n_earlier);
  std::vector<Entry> listed = entries(n_earlier);
  listed.push_back({time, ""});
  write_lists(listed);
}

void TimeSeries::write_lists(const std::vector<Entry> &listed) const {
  if (!settings.obstacles.empty())
    write_pvd("obstacles", "vtu", listed);
  if (settings.output.format == FieldFormat::xdmf)
    write_xdmf(listed);
  else
    write_pvd("solution", settings.output.format == FieldFormat::vtu ? "vtu" : "pvtu", listed);
}

void TimeSeries::write_pvd(const std::string &stem, const char *extension,
                           const std::vector<Entry> &listed) const {
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  for (const auto &[time, prefix] : listed)
    text += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}{}.{}\"/>\n", time, prefix,
                        stem, extension);
  replace_file(folder / (stem + ".pvd"), text + "</Collection>\n</VTKFile>\n");
}

/// A .pvd file cannot list XDMF, which has collections of its own.
void TimeSeries::write_xdmf(const std::vector<Entry> &listed) const {
  pugi::xml_document series;
  pugi::xml_node root = series.append_child("Xdmf");
  root.append_attribute("Version") = "2.0";
  pugi::xml_node grids = root.append_child("Domain").append_child("Grid");
  grids.append_attribute("GridType") = "Collection";
  grids.append_attribute("CollectionType") = "Temporal";
  for (const auto &[time, prefix] : listed) {
    const std::filesystem::path file = folder / (prefix + "solution.xdmf");
    pugi::xml_document output;
    if (!output.load_string(
            replaced(file_content(file), "solution.h5", prefix + "solution.h5").c_str()))
      throw RunError(file.string() + ": Cannot read this output again.");
    const pugi::xml_node grid =
        grids.append_copy(output.first_element_by_path("Xdmf/Domain/Grid/Grid"));
    grid.child("Time").attribute("Value") = time;
  }
  std::ostringstream text;
  series.save(text, "  ");
  replace_file(folder / "series.xdmf", text.str());
}

} // namespace suture
