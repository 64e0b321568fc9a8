#pragma once

#include <chrono>
#include <string>
#include <utility>
#include <vector>

namespace suture {

class Stopwatch {
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};

/// Wall seconds on this rank by phase, in order of first use. "setup/coarse problem" is a part of
/// "setup", which is timed by itself.
class Timings {
public:
  void add(const std::string &phase, double seconds);
  double seconds(const std::string &phase) const;
  const std::vector<std::pair<std::string, double>> &phases() const { return entries; }

  /// Adds its own lifetime to a phase.
  class Scope {
  public:
    Scope(Timings &table, std::string name) : timings(table), phase(std::move(name)) {
      timings.add(phase, 0);
    }
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope() { timings.add(phase, watch.seconds()); }

  private:
    Timings &timings;
    std::string phase;
    Stopwatch watch;
  };

private:
  std::vector<std::pair<std::string, double>> entries;
};

} // namespace suture
