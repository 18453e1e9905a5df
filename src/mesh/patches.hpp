#pragma once

#include <array>

#include "src/mesh/neighbour.hpp"

namespace billow {

/// Returns the neighbour of a block among square patches of edge² blocks, which are numbered
/// [patch][row][column]. next_patch(patch) gives what lies across the same face of the whole patch.
template <class NextPatch>
Neighbour across_patches(BlockId block, int face, BlockId edge, const NextPatch& next_patch) {
  const int axis = face / 2;
  const int sign = face % 2 == 0 ? -1 : 1;
  std::array<BlockId, 2> at{block % edge, block / edge % edge};
  if (at[axis] + sign >= 0 && at[axis] + sign < edge)
    return {.block = block + sign * (axis == 0 ? 1 : edge), .face = face ^ 1};
  Neighbour next = next_patch(block / (edge * edge));
  if (next.boundary >= 0) return next;
  at[1 - next.face / 2] = next.is_reversed ? edge - 1 - at[1 - axis] : at[1 - axis];
  at[next.face / 2] = next.face % 2 * (edge - 1);
  next.block = (next.block * edge + at[1]) * edge + at[0];
  return next;
}

}  // namespace billow
