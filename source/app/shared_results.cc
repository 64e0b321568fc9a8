#include "app/shared_results.h"

#include <fmt/format.h>

namespace suture {

SharedResults::SharedResults(const std::string &directory, const Communicator &communicator,
                             Start start)
    : comm(communicator), name(directory) {
  comm.collectively([&] {
    if (comm.is_root())
      on_root.emplace(directory, start);
  });
  share_folder();
}

void SharedResults::share_folder() {
  std::string path = on_root ? on_root->staging_folder().string() : "";
  comm.broadcast(path);
  staging = path;
}

void SharedResults::mention_unfinished(Log &log) const {
  if (on_root && on_root->has_unfinished_run())
    log.entry("Unfinished run",
              fmt::format("{}/{} will be replaced. To go on with it, stop now and add --resume.",
                          name, unfinished_folder));
}

void SharedResults::keep_in_sight(Log &log) {
  comm.collectively([&] {
    if (on_root)
      on_root->keep_in_sight(log);
  });
  share_folder();
}

void SharedResults::publish(Converged converged, Console &console) {
  comm.collectively([&] {
    if (!on_root)
      return;
    write_file(staging / "log.txt", console.transcript());
    on_root->publish(converged, console);
  });
  console.entry("Written to", name);
}

} // namespace suture
