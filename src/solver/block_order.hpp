#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/traverse/layout.hpp"
#include "src/mesh/neighbour.hpp"

namespace billow {

/// A rank's blocks, in the order that gives each pack a run of neighbours. Their twins cost a little more to
/// load, but dry land then fills whole packs.
inline std::vector<BlockId> with_neighbours_in_lanes(const std::vector<BlockId>& rising,
                                                     const Layout& layout) {
  std::vector<BlockId> blocks(rising.size());
  auto next = rising.begin();
  for (Index pack = 0; pack < layout.packs; ++pack) {
    for (int lane = 0; layout.block_in(pack, lane) < layout.blocks; ++lane)
      blocks[layout.block_in(pack, lane)] = *next++;
  }
  return blocks;
}

/// Finds the place of a block among a rank's own.
class BlockPlaces {
 public:
  explicit BlockPlaces(std::span<const BlockId> own) : rising(own.size()), own_(own) {
    std::iota(rising.begin(), rising.end(), 0);
    if (!std::ranges::is_sorted(own)) std::ranges::sort(rising, {}, [&](Index place) { return own[place]; });
  }
  Index operator()(BlockId block) const {
    return *std::ranges::lower_bound(rising, block, {}, [&](Index place) { return own_[place]; });
  }

  std::vector<Index> rising;  ///< The places, in the order of their blocks.

 private:
  std::span<const BlockId> own_;
};

}  // namespace billow
