#pragma once

#include "src/case/case.hpp"

namespace billow {

/// Gives a case with mesh.raster its box, with one node on the centre of each cell, and finds the blocks that
/// have no data. The raster must have been opened. Returns a warning if cells are left out that the case did
/// not crop. This is collective, and throws InputError.
std::optional<std::string> take_mesh_from_raster(Case& problem, const Communicator& ranks);

}  // namespace billow
