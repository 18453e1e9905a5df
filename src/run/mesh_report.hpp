#pragma once

#include <string>

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"
#include "src/mesh/mesh.hpp"

namespace billow {

/// Returns TOML comments on a mesh's blocks, its boundaries, and its most skewed block. This function is
/// collective, and throws InputError.
std::string mesh_report(const Case& problem, const Mesh& mesh, const Communicator& ranks);

}  // namespace billow
