#pragma once

#include <string>

namespace suture {

/// A small case that runs as it is, with every parameter's help as a comment.
std::string documented_case();

/// The page doc/parameters.md.
std::string parameter_reference();

} // namespace suture
