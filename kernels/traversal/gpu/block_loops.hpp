#pragma once

#include "kernels/traversal/block_frame.hpp"

namespace billow {

/// The loops of a GPU's team over the blocks of one task. Each block has its own part of the scratch memory,
/// which kernel.lay_out(cursor) arranges.
template <class Kernel, class Team>
struct BlockLoops {
  const Kernel& kernel;
  const Team& team;
  Index task;
  double* memory;

  /// Calls body(bundle, scratch, i, j) for each block, i < columns and j < rows.
  template <class Body>
  BILLOW_INLINE void for_each(int columns, int rows, const Body& body) const {
    team.for_each_in_blocks(kernel.work.items_in(task), columns, rows, [&](int block, int i, int j) INLINED {
      ScratchCursor<true> cursor{memory + block * scratch_size(kernel)};
      body(kernel.work.item(task, block), kernel.lay_out(cursor), i, j);
    });
  }
};

}  // namespace billow
