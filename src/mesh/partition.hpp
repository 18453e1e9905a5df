#pragma once

#include <array>
#include <vector>

#include "src/mesh/neighbour.hpp"

namespace billow {

/// Divides the blocks of a box among ranks, evenly to within one block. The box is cut into strips of rows,
/// and each strip into pieces of columns that are nearly square; a cut may step aside by one block on its
/// way.
class Partition {
 public:
  /// There must be no more ranks than blocks.
  Partition(std::array<int, 2> blocks, int ranks);
  /// Takes each block's rank, for any mesh. The counts must be those of count().
  Partition(int ranks, std::vector<int> owners)
      : width_(1), total_(std::ssize(owners)), ranks_(ranks), owners_(std::move(owners)) {}

  /// Returns how many blocks the ranks before this one have.
  [[nodiscard]] BlockId start(BlockId rank) const;
  [[nodiscard]] BlockId count(int rank) const { return start(rank + 1) - start(rank); }
  /// Returns the blocks of a rank, in rising order.
  [[nodiscard]] std::vector<BlockId> blocks_of(int rank) const;
  [[nodiscard]] int owner(BlockId block) const;

 private:
  /// A strip holds the blocks from `first` to `end`, which its ranks take column by column.
  struct Strip {
    BlockId first, end, width;
    /// Counts the strip's blocks in the columns before this one.
    [[nodiscard]] BlockId before_column(BlockId column) const;
    [[nodiscard]] BlockId first_row(BlockId column) const { return (first - column + width - 1) / width; }
  };
  /// Returns the rank that gets the block at this position, in the order in which blocks are handed out.
  [[nodiscard]] int rank_at(BlockId position) const;
  [[nodiscard]] Strip strip_of(int rank) const;

  BlockId width_, total_, ranks_, strips_{1};
  std::vector<int> owners_;
};

}  // namespace billow
