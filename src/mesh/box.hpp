#pragma once

#include <array>

#include "kernels/choices.hpp"
#include "src/mesh/block_graph.hpp"

namespace billow {

/// Equal blocks in a rectangle. They are numbered along x, then along y.
struct Box {
  int dimension{1};
  std::array<double, max_dimension> lower{0, 0}, upper{1, 1};
  std::array<int, max_dimension> blocks{1, 1};  ///< 1 along an axis that is not there.
};

/// A box's sides have the numbers of the faces that lie on them.
class BoxGraph final : public BlockGraph {
 public:
  BoxGraph(const Box& box, std::array<bool, max_dimension> is_periodic)
      : box_(box), is_periodic_(is_periodic) {}

  [[nodiscard]] int faces_per_block() const override { return 2 * box_.dimension; }

  [[nodiscard]] Neighbour across(BlockId block, int face) const override {
    const int axis = face / 2;
    const BlockId count = box_.blocks[axis];
    const BlockId place = axis == 0 ? block % count : block / box_.blocks[0];
    const BlockId next = place + (face % 2 == 0 ? -1 : 1);
    if ((next < 0 || next == count) && !is_periodic_[axis]) return {.boundary = face};
    return {.block = block + ((next + count) % count - place) * (axis == 0 ? 1 : box_.blocks[0]),
            .face = face ^ 1};
  }

 private:
  Box box_;
  std::array<bool, max_dimension> is_periodic_;
};

}  // namespace billow
