#pragma once

// The file of a test on a material: nominal stress against stretch or nominal strain.

#include "materials/fit.h"

#include <string>

namespace suture {

struct TestData {
  std::vector<hyperelastic::Measurement> points;
  /// How the file gave the deformation, such as "strain in percent".
  std::string measure;
  /// That of the stresses in lower case, if the file names one.
  std::string unit;
};

/// Throws InputError, naming `file`.
TestData parse_test_data(const std::string &bytes, const std::string &file);

} // namespace suture
