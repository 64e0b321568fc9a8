#pragma once

#include <suture/errors.h>

#include <string>

namespace suture::decomposition {

inline std::string refusal_text(const std::string &cause) { return "FetiSolver: " + cause; }

/// Tells the library's caller what it cannot take.
[[noreturn]] inline void refuse(const std::string &cause) { throw InputError(refusal_text(cause)); }

} // namespace suture::decomposition
