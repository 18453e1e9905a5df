#pragma once

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"
#include "src/mesh/grid.hpp"

namespace billow {

/// The name under which a run keeps a copy of mesh.file among its results.
constexpr const char* mesh_copy_name = "mesh_copy.msh";

/// Reads the files that a case names. If `shape.loaded_from` is set, that file stands in for mesh.file.
/// Returns warnings, each of which starts with its key. Collective; throws InputError.
std::vector<std::string> read_files(Case& problem, const Communicator& ranks);

/// As blocks that may be curved, and with those of mesh.solid still in it.
std::shared_ptr<const BlockMesh> whole_mesh(const Case& problem);

/// Throws InputError for a mesh that cannot be, or that has fewer blocks than ranks.
Grid make_grid(const Case& problem, int rank = 0, int ranks = 1);

}  // namespace billow
