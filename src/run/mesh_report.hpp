#pragma once

#include <string>

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"
#include "src/mesh/mesh.hpp"

namespace billow {

/// TOML comments on a mesh's blocks, its sides, and its most skewed block. Collective; throws InputError.
std::string mesh_report(const Case& problem, const Mesh& mesh, const Communicator& ranks);

}  // namespace billow
