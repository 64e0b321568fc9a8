#pragma once

#include <suture/log.h>

#include <filesystem>
#include <string>
#include <vector>

namespace suture {

/// Where a run that did not converge keeps the converged results that it replaces.
inline constexpr const char *previous_results_folder = "previous-results";

/// Where a nonlinear run has its outputs so far, and leaves them if it is killed.
inline constexpr const char *unfinished_folder = "unfinished";

enum class Start { afresh, resumed };

/// Of all the load cases of all the runs.
enum class Converged { none, some, all };

/// A run's output directory, for use on one rank. Results are written to a hidden folder inside it
/// and renamed into place at the end. Each folder has a list of the files that Suture put there,
/// and no other file is ever removed or overwritten.
class ResultDirectory {
public:
  /// Throws InputError unless the directory can be made and written to, and no other run is
  /// using it. A resumed run stages its results in the unfinished folder, which must be there.
  explicit ResultDirectory(const std::string &directory, Start start = Start::afresh);
  ResultDirectory(const ResultDirectory &) = delete;
  ResultDirectory &operator=(const ResultDirectory &) = delete;
  /// Leaves no trace of results that were neither published nor kept in sight.
  ~ResultDirectory();

  const std::filesystem::path &staging_folder() const { return staging; }

  bool has_unfinished_run() const;
  /// Makes the staging folder the unfinished one, in place of an earlier run's. Throws RunError.
  void keep_in_sight(Log &log);

  /// Replaces the earlier results by those in the staging folder. Throws RunError.
  void publish(Converged converged, Log &log);

private:
  void create_folders(Start start);
  std::filesystem::path make_hidden_folder() const;
  void remove_unfinished_run() const;
  /// Removes those that killed runs have left, and throws InputError if one is in use.
  void check_other_staging_folders() const;
  /// For a run that no lock gave away, as on another machine.
  void keep_results_of_other_run(Log &log) const;
  void clean_up() noexcept;

  std::filesystem::path root;
  std::filesystem::path staging;
  std::filesystem::file_time_type last_publication;
  /// Innermost first.
  std::vector<std::filesystem::path> created_folders;
  /// Holds the lock that tells other runs that the staging folder is in use.
  int staging_descriptor = -1;
  bool is_in_sight = false;
};

/// Creates or replaces a file. Throws RunError.
void write_file(const std::filesystem::path &file, const std::string &content);

/// The same, but a reader sees the old file or the new one, and never a part.
void replace_file(const std::filesystem::path &file, const std::string &content);

/// Empty if the file cannot be read.
std::string file_content(const std::filesystem::path &file);

/// Creates a folder and its parents, unless it exists. Throws RunError.
void make_folder(const std::filesystem::path &folder);

/// Distinct, portable folder names that resemble the user's names.
std::vector<std::string> safe_folder_names(const std::vector<std::string> &names);

} // namespace suture
