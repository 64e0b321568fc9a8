#pragma once

#include "input/settings.h"

namespace suture::decomposition {

/// The subsections of a parameter file that FetiSolver takes.
struct LibrarySettings {
  SolverSettings solver;
  SubdomainSettings subdomains;

  /// Sets "Solver/Method", say. Returns whether the entry is one of Subdomains. Throws InputError.
  bool set(const std::string &entry, const std::string &value, int dimension);
};

} // namespace suture::decomposition
