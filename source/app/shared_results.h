#pragma once

#include "base/communicator.h"
#include "output/report/console.h"
#include "output/report/result_directory.h"

#include <optional>

namespace suture {

/// A ResultDirectory on the root rank, in whose staging folder all ranks may write. All calls but
/// folder() are collective.
class SharedResults {
public:
  SharedResults(const std::string &directory, const Communicator &communicator,
                Start start = Start::afresh);

  const std::filesystem::path &folder() const { return staging; }
  /// Tells the user of an earlier run that could be resumed.
  void mention_unfinished(Log &log) const;
  /// As ResultDirectory's. It moves the folder().
  void keep_in_sight(Log &log);
  /// Adds the console's transcript as log.txt first.
  void publish(Converged converged, Console &console);

private:
  void share_folder();

  Communicator comm;
  std::string name;
  std::optional<ResultDirectory> on_root;
  std::filesystem::path staging;
};

} // namespace suture
