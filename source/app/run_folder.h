#pragma once

#include "app/checkpoint.h"
#include "base/communicator.h"
#include "input/settings.h"

namespace suture {

class Console;
class SharedResults;

/// Where one run writes while it solves, and what it finds there when it resumes.
class RunFolder {
public:
  /// A run of a sweep has a `subfolder`. Keeps the references.
  RunFolder(SharedResults &shared_results, std::string subfolder, const Settings &run_settings,
            const Communicator &communicator, Console &run_console);

  /// Throws RunError. Collective.
  void make_folders() const;
  /// These may move at the next call of keep().
  std::filesystem::path path() const;
  std::filesystem::path path_of(const LoadCase &load_case) const;

  /// Reads the checkpoints. Throws InputError unless they are whole, and of this very run.
  /// Collective.
  void resume();
  /// The one that resume() has read, if any. Throws InputError if any is of another mesh.
  /// Collective.
  std::optional<Checkpoint> take_checkpoint(const LoadCase &load_case, std::uint32_t fingerprint);
  /// Lets all that was written up to this output outlast a killed run. Collective.
  void keep(const LoadCase &load_case, Checkpoint checkpoint);

private:
  std::size_t number_of(const LoadCase &load_case) const;
  std::filesystem::path checkpoint_file(std::size_t number, int output) const;
  std::string identity() const;
  std::vector<int> check_index(const std::string &index) const;
  void save(std::size_t number, const Checkpoint &checkpoint);
  [[noreturn]] void refuse(const std::string &cause) const;

  SharedResults &results;
  std::string name;
  const Settings &settings;
  Communicator comm;
  Console &console;
  /// For each load case: its folder, the output of its checkpoint or 0, and what resume() has read.
  std::vector<std::string> case_folders;
  std::vector<int> saved_outputs;
  std::vector<std::optional<Checkpoint>> checkpoints;
};

/// Throws InputError for a kind of run that has no checkpoints.
void check_resumable(const Settings &settings);

} // namespace suture
