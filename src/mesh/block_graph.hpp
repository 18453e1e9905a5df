#pragma once

#include <cstdint>

#include "src/mesh/motion.hpp"

namespace billow {

using BlockId = std::int64_t;

/// What lies across a face of a block. Faces are numbered 2 · axis + end, in the block's own axes.
struct Neighbour {
  BlockId block{-1};        ///< None at a side of the mesh.
  int face{0};              ///< Of that block.
  bool is_reversed{false};  ///< The two faces count their nodes in opposite senses.
  int boundary{-1};         ///< Or else the side, as its place among the names that [boundary] takes.
  Rotation rotation{};  ///< What that block's vectors undergo on their way here, across a rotated periodic
                        ///< boundary.
};

/// How the blocks of a mesh join. It is asked one face at a time, so that no rank need hold all of it.
class BlockGraph {
 public:
  BlockGraph() = default;
  BlockGraph(const BlockGraph&) = delete;
  BlockGraph& operator=(const BlockGraph&) = delete;
  virtual ~BlockGraph() = default;

  [[nodiscard]] virtual int faces_per_block() const = 0;
  [[nodiscard]] virtual Neighbour across(BlockId block, int face) const = 0;
};

}  // namespace billow
