#include "base/machine_memory.h"

#include "base/geometry.h"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace suture {
namespace {

/// Infinite if the file is missing or says "max".
double limit_in(const std::string &path) {
  double bytes = 0;
  return std::ifstream(path) >> bytes ? bytes : infinity;
}

/// The tightest limit of this process's control groups and their ancestors, in version 1 or 2.
double control_group_limit() {
  double limit = infinity;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_version_1 = line.find(":memory:") != std::string::npos;
    if ((!is_version_1 && line.rfind("0::", 0) != 0) || line.find('/') == std::string::npos)
      continue;
    for (std::string path = line.substr(line.find('/'));; path.erase(path.rfind('/'))) {
      limit = std::min(
          limit, limit_in(is_version_1 ? "/sys/fs/cgroup/memory" + path + "/memory.limit_in_bytes"
                                       : "/sys/fs/cgroup" + path + "/memory.max"));
      if (path.empty())
        break;
    }
  }
  return limit;
}

} // namespace

double available_bytes(const Communicator &comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int n_ranks_here = Communicator(machine).size();
  MPI_Comm_free(&machine);
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  return std::min(physical, control_group_limit()) / n_ranks_here;
}

double peak_memory_mb() {
  // getrusage() starts from the peak of the process that launched this one, so it is the fallback.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes)
      return kilobytes / 1024;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

} // namespace suture
