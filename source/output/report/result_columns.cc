#include "output/report/result_columns.h"

#include "output/report/number_text.h"

#include <fmt/format.h>

namespace suture {

namespace {

class Columns {
public:
  explicit Columns(const Summary &run) : summary(run) {
    for (const LoadCaseResult &result : summary.load_cases) {
      if (summary.load_cases.size() > 1) {
        prefix = result.name + '/';
        add("compliance", result.compliance);
      }
      add_load_case(result);
    }
    prefix.clear();
    if (summary.stiffness_matrix)
      add_matrix("stiffness_matrix", summary.stiffness_matrix->rows);
  }

  ByName<double> columns;

private:
  void add_load_case(const LoadCaseResult &result) {
    add("strain_energy", result.strain_energy);
    add("error_estimate", result.error_estimate);
    for (const auto &[name, force] : result.reactions)
      add_vector("reactions/" + name, force);
    for (const auto &[name, moment] : result.moments)
      add_axial_vector("moments/" + name, moment);
    for (const auto &[name, motion] : result.rigid) {
      add_vector("rigid/" + name + "/displacement", motion.displacement);
      add_axial_vector("rigid/" + name + "/rotation", motion.rotation);
    }
    for (const auto &[name, contact] : result.contacts) {
      const std::string path = "contacts/" + name + '/';
      add_vector(path + "force", contact.force);
      add(path + "area", contact.area);
      add(path + "max_pressure", contact.max_pressure);
      add(path + "penetration", contact.penetration);
    }
    for (std::size_t i = 0; i < result.probes.size(); ++i)
      add_probe(fmt::format("probes/{}/", i + 1), result.probes[i]);
    for (const auto &[name, extremes] : result.extremes) {
      const std::string path = "extremes/" + name + '/';
      add_peak(path + field_name(summary), extremes.displacement);
      add_peak(path + "von_mises", extremes.von_mises);
      add_peak(path + "principal_strain", extremes.principal_strain);
    }
  }

  void add_probe(const std::string &path, const Probe &probe) {
    add_vector(path + field_name(summary), probe.displacement);
    add(path + "pressure", probe.pressure);
    add(path + "von_mises", probe.von_mises);
    for (int k = 0; k < n_tensor_components(summary.dimension); ++k)
      add(path + "stress/" + tensor_component_names[k], probe.stress[k]);
  }

  void add_peak(const std::string &path, const std::optional<Peak> &peak) {
    if (peak)
      add(path, peak->value);
  }

  void add_matrix(const std::string &path, const std::vector<std::vector<double>> &rows) {
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t j = i; j < rows.size(); ++j)
        add(fmt::format("{}/{}{}", path, i + 1, j + 1), rows[i][j]);
  }

  void add_vector(const std::string &path, const std::array<double, 3> &vector) {
    for (int axis = 0; axis < summary.dimension; ++axis)
      add(path + '/' + "xyz"[axis], vector[axis]);
  }

  void add_axial_vector(const std::string &path, const std::array<double, 3> &vector) {
    for (int axis = summary.dimension == 3 ? 0 : 2; axis < 3; ++axis)
      add(path + '/' + "xyz"[axis], vector[axis]);
  }

  void add(const std::string &path, const std::optional<double> &value) {
    if (value)
      columns.emplace_back(prefix + path, *value);
  }

  const Summary &summary;
  std::string prefix;
};

} // namespace

ByName<double> result_columns(const Summary &summary) { return Columns(summary).columns; }

} // namespace suture
