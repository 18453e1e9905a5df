#pragma once

#include "kernels/traverse/team.hpp"

namespace billow {

/// How the blocks of a finite-difference mesh are cut into tiles that fit in scratch memory. A tile's window
/// is the wider rectangle that its derivatives read.
struct Tiles {
  Vec<Array<const Span>, 2> spans;  ///< Of columns, and of rows.
  int window_size, longest_side;    ///< The most points in a window; the most Reals along a tile's side.
  int axis;                         ///< The only one that these tiles serve, or −1.
  int largest_tile;                 ///< Its points, without the rest of its window.
  Array<double> maxima;             ///< [block][axis][equation]: Γ.

  struct Tile {
    Index block;
    Vec<Span, 2> span;
  };
  [[nodiscard]] BILLOW_INLINE Index per_block() const {
    return static_cast<Index>(spans[0].size() * spans[1].size());
  }
  /// Tiles are numbered [block][column span][row span].
  [[nodiscard]] BILLOW_INLINE Tile operator()(Index tile) const {
    const auto across = static_cast<Index>(spans[0].size());
    const auto down = static_cast<Index>(spans[1].size());
    return {tile / (across * down), {spans[0](tile / down % across), spans[1](tile % down)}};
  }
};

/// 1 in the lanes of a column that are nodes of the block, and 0 in those past its end.
template <class Real>
BILLOW_INLINE Real live_lanes(const MeshViews& mesh, int column) {
  return as<Real>(mesh.column_inverse_weights(column * width<Real>)) > 0 ? splat<Real>(1) : Real{};
}

/// Calls body(column, rows) over a rectangle, a batch of rows at a time. A batch that would pass the end
/// repeats the last row.
template <class Team, class Body>
BILLOW_INLINE void for_each_rows(const Team& team, int first_column, int end_column, int first_row,
                                 int end_row, const Body& body) {
  constexpr int batch = Team::batch;
  team.for_each(1, end_column - first_column, (end_row - first_row + batch - 1) / batch,
                [&](int /*block*/, int i, int j) INLINED {
                  Vec<int, batch> rows{first_row + j * batch};
                  for (int b = 1; b < batch; ++b) rows[b] = rows[0] + b < end_row ? rows[0] + b : end_row - 1;
                  body(first_column + i, rows);
                });
}

}  // namespace billow
