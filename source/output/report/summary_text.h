#pragma once

#include "output/report/console.h"
#include "output/report/summary.h"

namespace suture {

// The wording that the console and the report share.

inline constexpr const char *singular_peak_note =
    "* This peak is at a sharp corner or at the edge of a support, where the exact value can be "
    "infinite. Expect it to grow as the mesh is refined. Read the value a little away from there, "
    "or round the corner as it is on the real part.";

/// "in 12 iterations of BDDC, at a residual of 3.1e-09".
std::string convergence_text(const Report &solve);

/// The time, error estimate, compliance, strain energy and error norms, as far as there are any.
ByName<std::string> totals_text(const Summary &summary, const LoadCaseResult &result);

ByName<Peak> named_peaks(const Summary &summary, const Extremes &extremes);

/// The load of each row and the motion of each column, such as ("Fx", "along x").
ByName<std::string> stiffness_titles(const StiffnessMatrix &matrix);
/// An entry that is lost in the solver's tolerance beside its diagonals is shown as 0.
std::string stiffness_text(const StiffnessMatrix &matrix, std::size_t row, std::size_t column);

/// Prints the results of each load case, and what the run has cost.
void print_summary(const Summary &summary, Console &console);

} // namespace suture
