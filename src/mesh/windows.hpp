#pragma once

#include <array>
#include <vector>

namespace billow {

/// The rectangle of a box in which each rank reads, writes and shows fields, since files and the library's
/// callbacks hold [y][x] arrays. The box is cut into strips along x, and each strip into one rectangle per
/// rank.
class Windows {
 public:
  struct Window {
    std::array<int, 2> first, count;
  };

  /// Throws InputError if there are more ranks than blocks.
  Windows(std::array<int, 2> blocks, int ranks);

  [[nodiscard]] Window window(int rank) const;
  [[nodiscard]] int owner(std::array<int, 2> block) const;

 private:
  struct Strips {
    std::vector<int> first_rank, first_row;  ///< Each has one more entry than there are strips.
  };
  [[nodiscard]] Strips cut(int strips, int ranks) const;
  [[nodiscard]] double cost(const Strips& strips) const;

  std::array<int, 2> blocks_;
  Strips strips_;
};

}  // namespace billow
