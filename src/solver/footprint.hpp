#pragma once

#include "kernels/simd/real.hpp"
#include "src/solver/solver.hpp"

namespace billow {

class FormKernels;

/// What a discretisation would take, without making it.
MemoryNeed footprint(const Case& problem, const Mesh& mesh, const FormKernels& kernels);

/// The scratch memory that one team of the stage kernel needs on a GPU, whatever this build runs on.
Index gpu_scratch_bytes(const Mesh& mesh, const FormKernels& kernels);

}  // namespace billow
