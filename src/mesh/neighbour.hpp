#pragma once

#include <cstdint>

#include "src/mesh/motion.hpp"

namespace billow {

using BlockId = std::int64_t;

/// What lies across a face of a block is either another block or a boundary of the mesh. Faces are numbered
/// 2 * axis + end, in the block's own axes.
struct Neighbour {
  BlockId block{-1};        ///< This is -1 at a boundary.
  int face{0};              ///< The other block meets this one with this face.
  bool is_reversed{false};  ///< The two faces count their nodes in opposite senses.
  int boundary{-1};         ///< This is the boundary's index among the names that [boundary] takes, or -1.
  Rotation rotation{};      ///< The other block's vectors undergo this rotation on their way across the face.
};

}  // namespace billow
