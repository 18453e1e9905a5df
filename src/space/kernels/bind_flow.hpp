#pragma once

// Binds the kernels that go block by block or tile by tile.

#include "src/space/kernels/over_blocks.hpp"
#include "src/space/kernels/over_shores.hpp"
#include "src/space/kernels/over_tiles.hpp"

namespace billow {

/// Binds the kernel that writes a stage's output.
template <class Way>
void bind_stage(Kernels& kernels, const char* label) {
  bind<Way>(kernels, kernels.flow.advance, label);
  kernels.scratch_size = Way::scratch_size;
  kernels.gpu_scratch_size = Way::gpu_scratch_size;
}

template <class Form, class Real, FormRole Role>
void bind_flow(Kernels& kernels) {
  if constexpr (Role == FormRole::shores) {
    bind_stage<OverShores<Form, Real>>(kernels, "billow::shore_stage");
  } else if constexpr (Role == FormRole::limited) {
    bind_stage<OverBlocks<Form, Real, Role>>(kernels, "billow::limited_stage");
    bind<OverInterfaces<Form, Real>>(kernels, kernels.flow.reconcile, "billow::reconcile_interfaces");
  } else if (!kernels.traits.is_tiled) {
    bind_stage<OverBlocks<Form, Real, Role>>(kernels, "billow::block_stage");
  } else {
    bind_stage<OverTiles<Form, Real>>(kernels, "billow::tile_stage");
    bind<OverTilesForMaxima<Form, Real>>(kernels, kernels.flow.find_maxima, "billow::block_maxima");
  }
}

}  // namespace billow
