#include "src/mesh/partition.hpp"

#include <algorithm>
#include <cmath>

namespace billow {
namespace {

/// Returns the last number below `end` for which a condition holds. The condition must hold from 0 up to some
/// number, and fail beyond it.
template <class Holds>
BlockId last_where(BlockId end, const Holds& holds) {
  BlockId last = 0;
  while (end - last > 1) {
    const BlockId middle = (last + end) / 2;
    if (holds(middle)) {
      last = middle;
    } else {
      end = middle;
    }
  }
  return last;
}

}  // namespace

Partition::Partition(std::array<int, 2> blocks, int ranks)
    : width_(blocks[0]), total_(width_ * blocks[1]), ranks_(ranks) {
  // The count of strips is chosen to make the longest border of a piece as short as it can be.
  double shortest = HUGE_VAL;
  for (int strips = 1; strips <= std::min(ranks, blocks[1]); ++strips) {
    double longest = 0;
    for (const int pieces : {ranks / strips, (ranks + strips - 1) / strips}) {
      const double along_x = strips > 1 ? static_cast<double>(blocks[0]) / pieces : 0;
      const double along_y = pieces > 1 ? static_cast<double>(blocks[1]) * pieces / ranks : 0;
      longest = std::max(longest, along_x + along_y);
    }
    if (longest > shortest) continue;
    shortest = longest;
    strips_ = strips;
  }
}

BlockId Partition::start(BlockId rank) const {
  return total_ / ranks_ * rank + total_ % ranks_ * rank / ranks_;
}

int Partition::rank_at(BlockId position) const {
  return static_cast<int>(last_where(ranks_, [&](BlockId rank) { return start(rank) <= position; }));
}

Partition::Strip Partition::strip_of(int rank) const {
  const BlockId strip = (strips_ * (rank + 1) - 1) / ranks_;
  return {start(ranks_ * strip / strips_), start(ranks_ * (strip + 1) / strips_), width_};
}

BlockId Partition::Strip::before_column(BlockId column) const {
  const auto among = [&](BlockId blocks) {
    return blocks / width * column + std::min(blocks % width, column);
  };
  return among(end) - among(first);
}

std::vector<BlockId> Partition::blocks_of(int rank) const {
  if (!owners_.empty()) {
    std::vector<BlockId> listed;
    for (BlockId block = 0; block < total_; ++block) {
      if (owners_[block] == rank) listed.push_back(block);
    }
    return listed;
  }
  const Strip strip = strip_of(rank);
  const BlockId skipped = start(rank) - strip.first;
  BlockId column = last_where(width_, [&](BlockId next) { return strip.before_column(next) <= skipped; });
  BlockId row = strip.first_row(column) + skipped - strip.before_column(column);
  std::vector<BlockId> blocks(count(rank));
  for (BlockId& block : blocks) {
    while (row * width_ + column >= strip.end) row = strip.first_row(++column);
    block = row++ * width_ + column;
  }
  std::sort(blocks.begin(), blocks.end());
  return blocks;
}

int Partition::owner(BlockId block) const {
  if (ranks_ == 1) return 0;
  if (!owners_.empty()) return owners_[block];
  const Strip strip = strip_of(rank_at(block));
  const BlockId column = block % width_;
  return rank_at(strip.first + strip.before_column(column) + block / width_ - strip.first_row(column));
}

}  // namespace billow
