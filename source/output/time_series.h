#pragma once

#include "input/settings.h"

#include <filesystem>

namespace suture {

/// Outputs are counted from 1.
double time_of_output(const StepSettings &steps, int output);

/// The lists from which ParaView plays a load case's outputs. The last state has its files in the
/// load case's folder, and each earlier one in a folder of its own. For one rank. Throws RunError.
class TimeSeries {
public:
  TimeSeries(const Settings &run_settings, std::filesystem::path case_folder)
      : settings(run_settings), folder(std::move(case_folder)) {}

  std::filesystem::path folder_of(int output) const { return folder / name_of(output); }
  /// Lists the first outputs, which must be whole.
  void list(int n_outputs) const { write_lists(entries(n_outputs)); }
  /// The same, and removes the later ones.
  void cut(int n_outputs) const;
  /// Lists the outputs before the last state, and then that.
  void finish(double time) const;

private:
  struct Entry {
    double time;
    /// Of the files' paths from the load case's folder.
    std::string prefix;
  };

  std::string name_of(int output) const;
  std::vector<Entry> entries(int n_outputs) const;
  void write_lists(const std::vector<Entry> &listed) const;
  void write_pvd(const std::string &stem, const char *extension,
                 const std::vector<Entry> &listed) const;
  void write_xdmf(const std::vector<Entry> &listed) const;

  const Settings &settings;
  std::filesystem::path folder;
};

} // namespace suture
