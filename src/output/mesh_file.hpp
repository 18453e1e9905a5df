#pragma once

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"
#include "src/mesh/mesh.hpp"
#include "src/output/files.hpp"

namespace billow {

constexpr const char* mesh_file_name = "mesh.h5";

/// Writes what viewers need of a mesh that lists blocks: its points, the cells between them, and the boundary
/// that each face lies on. This function is collective, and throws OutputError.
void write_mesh_file(const Path& path, const Case& problem, const Mesh& mesh, const Communicator& ranks);

/// Counts the quadrilaterals between the nodes of all blocks.
std::int64_t cell_count(const Mesh& mesh);

}  // namespace billow
