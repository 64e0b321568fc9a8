#pragma once

#include "input/settings.h"
#include <suture/errors.h>

#include <gtest/gtest.h>

#include <string>

namespace suture {

inline const std::string sample_case = R"(# A sample
set Constants = n = 4; h = 1/n
subsection Mesh
  set Generator = subdivided_hyper_rectangle
  set Arguments = 2*n,n,n : 0,0,0 : 1,h,h : true
end
subsection Materials
  subsection rubber
    set Young's modulus = 3
    set Poisson's ratio = 0.5
    set Body force      = 0; 0; -1e-3
  end
end
subsection Boundaries
  subsection clamp
    set Regions      = 0, "left, upper"
    set Displacement = 0; free; h*y
  end
  subsection top
    set Where    = z > 0.999*h
    set Traction = 0; 0; -2
  end
end
subsection Solver
  set Method = FETI-DP
end
)";

/// The message of the InputError that `action` throws.
template <typename Action>
std::string refusal_of(const Action &action) {
  try {
    action();
  } catch (const InputError &error) {
    return error.what();
  }
  return "(accepted)";
}

#define EXPECT_CONTAINS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

} // namespace suture
