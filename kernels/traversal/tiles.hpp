#pragma once

// A finite-difference block is cut into tiles that fit in scratch memory. A tile's window is the larger box
// that its derivatives read.

#include "kernels/storage/mesh_views.hpp"
#include "kernels/traversal/shapes.hpp"

namespace billow {

/// A tile's extent along one axis. Along x it counts columns, and along the others places.
struct TileSpan {
  Stretch own, window;
};

struct Tile {
  Index block;
  Vec<TileSpan, max_axes> span;  ///< Along an axis that the block lacks, it has the one place 0.
};

struct Tiles {
  Vec<Array<const TileSpan>, max_axes> spans;
  int window_size;   ///< A window has at most so many Points.
  int largest_face;  ///< A tile's face has at most so many Reals.
  /// On a GPU the blocks are cut along this axis alone, into spans of at most so many places, and
  /// `window_size` is that of one line.
  int axis, longest_span;
  Stretch coefficients;  ///< These of the operator's coefficients are those of that axis' batches.
  Array<double> maxima;  ///< This has each block's largest c, as [block][axis][variable].

  [[nodiscard]] BILLOW_INLINE Index per_block() const {
    return static_cast<Index>(spans[0].size() * spans[1].size() * spans[2].size());
  }
  /// Tiles are numbered [block][x][y][z].
  template <int Axes>
  [[nodiscard]] BILLOW_INLINE Tile tile(Index number) const {
    Tile result;
    unrolled<max_axes>([&](int backwards) INLINED {
      const int along = max_axes - 1 - backwards;
      const auto count = static_cast<Index>(spans[along].size());
      result.span[along] = along < Axes ? spans[along][number % count] : TileSpan{{0, 1}, {0, 1}};
      if (along < Axes) number /= count;
    });
    result.block = number;
    return result;
  }
};

}  // namespace billow
