#pragma once

// Binds the kernels that go block by block or tile by tile.

#include "src/space/kernels/over_blocks.hpp"
#include "src/space/kernels/over_tiles.hpp"

namespace billow {

template <class Form, class Real, FormRole Role>
void bind_flow(Kernels& kernels) {
  using Blocks = OverBlocks<Form, Real, Role>;
  using Tiled = OverTiles<Form, Real>;
  kernels.scratch_size = Blocks::scratch_size;
  kernels.gpu_scratch_size = Blocks::gpu_scratch_size;
  if constexpr (Role == FormRole::limited) {
    bind<Blocks>(kernels, kernels.flow.advance, "billow::limited_stage");
    bind<OverInterfaces<Form, Real>>(kernels, kernels.flow.reconcile, "billow::reconcile_interfaces");
  } else if (!kernels.traits.is_tiled) {
    bind<Blocks>(kernels, kernels.flow.advance, "billow::block_stage");
  } else {
    bind<Tiled>(kernels, kernels.flow.advance, "billow::tile_stage");
    bind<OverTilesForMaxima<Form, Real>>(kernels, kernels.flow.find_maxima, "billow::block_maxima");
    kernels.scratch_size = Tiled::scratch_size;
    kernels.gpu_scratch_size = Tiled::gpu_scratch_size;
  }
}

}  // namespace billow
