#pragma once

// Running cases in process. Link suture_app.

#include "app/run_case.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace suture {

/// A parameter file, built entry by entry. It starts with Method = direct.
class Case {
public:
  explicit Case(int dimension) { set("Dimension", dimension).set("Solver/Method", "direct"); }

  /// The unit square or cube in n^dimension cells, with the boundary regions 0 (x = 0), 1 (x = 1),
  /// 2 (y = 0) and so on. Elements whose name begins with P get simplices.
  static Case unit_box(int dimension, int n, const std::string &element = "automatic") {
    return Case(dimension)
        .generate("subdivided_hyper_cube", fmt::format("{} : 0 : 1 : true", n))
        .use_element(element);
  }

  /// Replaces an earlier value of the same path, such as "Materials/rubber/Poisson's ratio".
  template <typename Value>
  Case &set(const std::string &path, const Value &value) {
    const auto entry = std::find_if(entries.begin(), entries.end(),
                                    [&](const auto &other) { return other.first == path; });
    (entry == entries.end() ? entries.emplace_back(path, "") : *entry).second =
        fmt::format("{}", value);
    return *this;
  }

  Case &generate(const std::string &generator, const std::string &arguments) {
    return set("Mesh/Generator", generator).set("Mesh/Arguments", arguments);
  }

  Case &use_element(const std::string &element) {
    return set("Element", element).set("Mesh/Simplices", element[0] == 'P');
  }

  /// Sets an entry of the boundary that has this name and these regions.
  Case &on(const std::string &name, const std::string &regions, const std::string &entry,
           const std::string &value) {
    return set("Boundaries/" + name + "/Regions", regions)
        .set("Boundaries/" + name + "/" + entry, value);
  }

  std::string text() const {
    std::string lines;
    for (const auto &[path, value] : entries)
      lines += fmt::format("set {} = {}\n", path, value);
    return lines;
  }

  Settings settings() const { return parse_settings(text()); }

  Summary run(const Communicator &comm = Communicator(), RunFolder *folder = nullptr) const {
    Log log;
    Timings timings;
    return run_case(settings(), {comm, log, timings}, folder);
  }

  /// The first load case, which must converge.
  LoadCaseResult solve(const Communicator &comm = Communicator()) const {
    LoadCaseResult result = run(comm).load_cases.at(0);
    EXPECT_TRUE(result.solve.converged) << result.solve.advice;
    return result;
  }

  /// The message with which validation refuses the case, or "accepted".
  std::string refusal() const {
    try {
      Log log;
      Timings timings;
      validate_case(settings(), {Communicator(), log, timings});
    } catch (const InputError &error) {
      return error.what();
    }
    return "accepted";
  }

private:
  std::vector<std::pair<std::string, std::string>> entries;
};

/// "a; b" or "a; b; c".
inline std::string components(int dimension, const std::string &x, const std::string &y,
                              const std::string &z) {
  return x + "; " + y + (dimension == 3 ? "; " + z : "");
}

inline std::string zero_vector(int dimension) { return components(dimension, "0", "0", "0"); }

inline std::array<double, 3> reaction_of(const LoadCaseResult &result, const std::string &name) {
  for (const auto &[boundary, force] : result.reactions)
    if (boundary == name)
      return force;
  ADD_FAILURE() << "no reaction of " << name;
  return {};
}

} // namespace suture
