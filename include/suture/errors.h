#pragma once

#include <stdexcept>

namespace suture {

/// The user can mend this: a bad file, parameter or model. The message is shown as it is, and names
/// the file, the place and the cause. Exit status 2.
///
/// It must be thrown on all ranks alike, or inside Communicator::collectively().
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// The machine or the arithmetic failed: a full disk, a matrix that is singular to rounding.
/// Exit status 1. Thrown on all ranks alike, as InputError is.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace suture
