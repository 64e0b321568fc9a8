#pragma once

#include "materials/fit.h"

#include <map>
#include <string>

namespace suture {

struct DataFile {
  std::string path;
  /// Of the parameter that names it.
  std::string origin;
};

struct FittedTest {
  std::string file;
  /// As TestData::measure.
  std::string measure;
  std::size_t n_rows = 0;
  /// By rising stretch. The rows of a long file are averaged in groups.
  hyperelastic::TestCurve curve;
  /// As hyperelastic::fit_error().
  double error = 0;
};

struct MaterialFit {
  hyperelastic::Coefficients coefficients;
  hyperelastic::EnergyPointer energy;
  std::vector<FittedTest> tests;
};

/// Reads the files and fits the law. `origin` is the material's. Throws InputError.
MaterialFit fit_to_files(const hyperelastic::RubberLaw &law,
                         const std::map<hyperelastic::Mode, DataFile> &files,
                         const hyperelastic::Coefficients &start, const std::string &origin);

} // namespace suture
