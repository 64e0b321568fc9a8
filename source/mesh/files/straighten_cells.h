#pragma once

#include "mesh/files/check_cells.h"

#include <vector>

namespace suture::mesh_files {

/// Moves the middle nodes of tangled and degenerate cells of second order towards the straight
/// cell, as far as is needed, and brings the states up to date. Cells that are invalid even when
/// straight stay as they are. Throws InputError if there are too many to be a mesher's slip.
void straighten_tangled_cells(MeshDescription &mesh, std::vector<CellState> &states);

} // namespace suture::mesh_files
