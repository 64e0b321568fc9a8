#include "app/run_folder.h"

#include "app/runtime.h"
#include "app/shared_results.h"
#include "input/text.h"
#include "output/report/history_table.h"
#include "output/report/summary_files.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <sstream>
#include <utility>

namespace suture {
namespace {

namespace fs = std::filesystem;

/// Hidden, so it is never published.
constexpr const char *checkpoint_folder = ".checkpoints";
/// Has a line with each load case's last checkpoint, and then the run's identity. It is replaced
/// only once all ranks have written theirs.
constexpr const char *index_name = "index";
constexpr const char *damaged = "its checkpoint is damaged or incomplete";

/// Without those that name the output directory, which may be moved.
std::vector<std::string> lines_of(const std::string &text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    std::istringstream words(line);
    line = join({std::istream_iterator<std::string>(words), {}}, " ");
    if (!line.empty() && line[0] != '#' && line.rfind("set Directory =", 0) != 0)
      lines.push_back(line);
  }
  return lines;
}

} // namespace

void check_resumable(const Settings &settings) {
  if (!settings.is_nonlinear())
    throw InputError(settings.file + ": --resume is for runs at finite strain or in contact. This "
                                     "one is linear, and has no steps to go on from.");
  if (settings.mesh.adaptive_cycles > 0)
    throw InputError(settings.file + ": --resume cannot go on with Adaptive cycles.");
}

RunFolder::RunFolder(SharedResults &shared_results, std::string subfolder,
                     const Settings &run_settings, const Communicator &communicator,
                     Console &run_console)
    : results(shared_results), name(std::move(subfolder)), settings(run_settings),
      comm(communicator), console(run_console), saved_outputs(settings.load_cases.size()),
      checkpoints(settings.load_cases.size()) {
  std::vector<std::string> names;
  names.reserve(settings.load_cases.size());
  for (const LoadCase &load_case : settings.load_cases)
    names.push_back(load_case.name);
  case_folders = load_case_folders(names);
}

void RunFolder::make_folders() const {
  comm.collectively([&] {
    if (comm.is_root())
      for (const LoadCase &load_case : settings.load_cases)
        make_folder(path_of(load_case));
  });
}

fs::path RunFolder::path() const {
  return name.empty() ? results.folder() : results.folder() / name;
}

fs::path RunFolder::path_of(const LoadCase &load_case) const {
  const std::string &folder = case_folders[number_of(load_case)];
  return folder.empty() ? path() : path() / folder;
}

std::size_t RunFolder::number_of(const LoadCase &load_case) const {
  const auto has_name = [&](const LoadCase &other) { return other.name == load_case.name; };
  return std::find_if(settings.load_cases.begin(), settings.load_cases.end(), has_name) -
         settings.load_cases.begin();
}

fs::path RunFolder::checkpoint_file(std::size_t number, int output) const {
  return path() / checkpoint_folder /
         fmt::format("case-{}.output-{}.rank-{}", number + 1, output, comm.rank());
}

std::string RunFolder::identity() const {
  return fmt::format("Suture {} on {}\n{}the end\n", program_version(),
                     counted(comm.size(), "rank"), settings.as_parameter_file);
}

void RunFolder::refuse(const std::string &cause) const {
  throw InputError(fmt::format("{}/{}: This run cannot be resumed, since {}. Leave out --resume to "
                               "start from the beginning.",
                               settings.output.directory, unfinished_folder, cause));
}

std::vector<int> RunFolder::check_index(const std::string &index) const {
  const std::vector<std::string> saved = lines_of(index);
  const std::vector<std::string> own = lines_of(identity());
  if (saved.size() < 3 || saved.back() != own.back())
    refuse(index.empty() ? "it has no checkpoint" : damaged);
  const auto [before, now] = std::mismatch(saved.begin() + 1, saved.end(), own.begin(), own.end());
  if (now == own.begin())
    refuse(fmt::format("it was begun by {}, and this is {}", *before, *now));
  if (now != own.end() && before != saved.end())
    refuse(fmt::format("its parameters have changed: it had '{}' where there is now '{}'", *before,
                       *now));
  std::istringstream numbers(saved[0]);
  std::vector<int> outputs{std::istream_iterator<int>(numbers), {}};
  if (outputs.size() != settings.load_cases.size())
    refuse(damaged);
  return outputs;
}

void RunFolder::resume() {
  std::string index = comm.is_root() ? file_content(path() / checkpoint_folder / index_name) : "";
  comm.broadcast(index);
  saved_outputs = check_index(index);
  comm.collectively([&] {
    for (std::size_t number = 0; number < checkpoints.size(); ++number) {
      if (saved_outputs[number] == 0)
        continue;
      checkpoints[number] = read_checkpoint(checkpoint_file(number, saved_outputs[number]));
      if (!checkpoints[number] || checkpoints[number]->output != saved_outputs[number])
        refuse(damaged);
    }
  });
}

std::optional<Checkpoint> RunFolder::take_checkpoint(const LoadCase &load_case,
                                                     std::uint32_t fingerprint) {
  const auto is_foreign = [&](const std::optional<Checkpoint> &checkpoint) {
    return checkpoint && checkpoint->fingerprint != fingerprint;
  };
  if (comm.any(std::any_of(checkpoints.begin(), checkpoints.end(), is_foreign)))
    refuse("its checkpoint is of another mesh, or of other test data");
  std::optional<Checkpoint> checkpoint = std::exchange(checkpoints[number_of(load_case)], {});
  if (checkpoint) {
    console.entry("Resumed", fmt::format("from output {} of {}, at time {:.4g}", checkpoint->output,
                                         settings.steps.n_outputs, checkpoint->history.time));
    for (const std::string &warning : checkpoint->warnings)
      console.warning(warning);
  }
  return checkpoint;
}

void RunFolder::keep(const LoadCase &load_case, Checkpoint checkpoint) {
  const std::size_t number = number_of(load_case);
  comm.collectively([&] {
    if (!comm.is_root())
      return;
    replace_file(path_of(load_case) / "history.csv",
                 history_csv(history_table(settings, load_case, checkpoint.history)));
    replace_file(path() / "parameters.prm", settings.as_parameter_file);
    replace_file(path() / "log.txt", console.transcript());
  });
  // A finished load case repeats its last interval, which gives it the solver's report again.
  if (name.empty() && settings.mesh.adaptive_cycles == 0 &&
      checkpoint.output < settings.steps.n_outputs) {
    checkpoint.warnings = console.warnings();
    save(number, checkpoint);
  }
  results.keep_in_sight(console);
}

void RunFolder::save(std::size_t number, const Checkpoint &checkpoint) {
  const int earlier = std::exchange(saved_outputs[number], checkpoint.output);
  comm.collectively([&] {
    make_folder(path() / checkpoint_folder);
    write_checkpoint(checkpoint_file(number, checkpoint.output), checkpoint);
  });
  comm.collectively([&] {
    if (comm.is_root())
      replace_file(path() / checkpoint_folder / index_name,
                   fmt::format("{}\n{}", fmt::join(saved_outputs, " "), identity()));
  });
  std::error_code none_yet;
  fs::remove(checkpoint_file(number, earlier), none_yet);
}

} // namespace suture
