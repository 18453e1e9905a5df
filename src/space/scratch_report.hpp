#pragma once

#include "src/mesh/mesh.hpp"

namespace billow {

struct Kernels;

/// Returns the scratch memory that one team of the stage's kernel needs on a GPU, whatever this build runs
/// on.
Index gpu_scratch_bytes(const Mesh& mesh, const Kernels& kernels);

}  // namespace billow
