#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/storage/layout.hpp"
#include "src/mesh/neighbour.hpp"

namespace billow {

/// Returns a rank's blocks in the order that gives each bundle a run of neighbours. Their traces cost a
/// little more to load, but dry land then fills whole bundles.
inline std::vector<BlockId> with_neighbours_in_lanes(const std::vector<BlockId>& rising,
                                                     const Layout& layout) {
  std::vector<BlockId> blocks(rising.size());
  auto next = rising.begin();
  for (Index bundle = 0; bundle < layout.bundles; ++bundle) {
    for (int lane = 0; layout.block_in(bundle, lane) < layout.blocks; ++lane)
      blocks[layout.block_in(bundle, lane)] = *next++;
  }
  return blocks;
}

/// Finds the index of a block among a rank's own.
class BlockIndices {
 public:
  explicit BlockIndices(std::span<const BlockId> own) : rising(own.size()), own_(own) {
    std::iota(rising.begin(), rising.end(), 0);
    if (!std::ranges::is_sorted(own)) std::ranges::sort(rising, {}, [&](Index index) { return own[index]; });
  }
  Index operator()(BlockId block) const {
    return *std::ranges::lower_bound(rising, block, {}, [&](Index index) { return own_[index]; });
  }

  std::vector<Index> rising;  ///< These are the indices, in the order of their blocks.

 private:
  std::span<const BlockId> own_;
};

}  // namespace billow
