#pragma once

#include <string>

namespace suture {

/// Prepares the process for dense kernels: one thread for each rank, the BLAS kernels of this
/// processor, and an allocator that keeps its pages. Call it first in main(); a repeat does
/// nothing. Throws RunError if a limit on the address space leaves BLAS no room.
void prepare_process();

/// "OpenBLAS 0.3.21 (SkylakeX kernels)".
std::string blas_description();

} // namespace suture
