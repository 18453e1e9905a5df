#pragma once

// Where each value of a rank's state lives. docs/architecture.md draws the three arrangements.

#include "kernels/choices.hpp"
#include "kernels/simd/real.hpp"

namespace billow {

constexpr int most_reach = 8;
/// A block too wide to keep whole is worked on in strips of rows, and along them `columns_at_once` columns at
/// a time. A ring holds those columns, and what their derivatives read on either side.
constexpr int least_strip_rows = 48, columns_at_once = 8, ring_columns = 32;

struct Stretch {
  int begin, end;
  [[nodiscard]] BILLOW_INLINE int size() const { return end - begin; }
  /// But not below 0 or beyond `limit`.
  [[nodiscard]] BILLOW_INLINE Stretch widened(int margin, int limit) const {
    return {begin > margin ? begin - margin : 0, end + margin < limit ? end + margin : limit};
  }
};

/// A pack is what one team works on: one block, or `block_lanes` blocks side by side in the SIMD lanes.
/// A column is one node along x, or 2^column_shift of them side by side. All strides count doubles.
struct Layout {
  int nodes, rows, columns;  ///< Of a block: nodes along x, nodes along y (1 in 1D), and columns.
  int block_lanes, column_shift;
  int stored;  ///< Values per node: the form's, and then the tracers.
  Index blocks, packs;
  Index pack_stride, column_stride, row_stride, variable_stride;
  int reach;     ///< A lone thread keeps so many packs evaluated on either side of the one in hand.
  bool is_wide;  ///< Of each of those it keeps only `ring_columns` at a time.

  [[nodiscard]] BILLOW_INLINE Index size() const { return packs * pack_stride; }

  /// The lanes of a pack come from far-apart parts of the mesh, so its neighbours are mostly whole packs.
  /// Lanes past the last block exist but are not the mesh's: they repeat the last block.
  [[nodiscard]] BILLOW_INLINE Index block_in(Index pack, int lane) const { return lane * packs + pack; }
  [[nodiscard]] BILLOW_INLINE Index origin(Index block) const {
    return block % packs * pack_stride + block / packs;
  }

  /// Of a node from its block's origin.
  [[nodiscard]] BILLOW_INLINE Index offset(int i, int j) const {
    return (i >> column_shift) * column_stride + (i & ((1 << column_shift) - 1)) + j * row_stride;
  }
  /// Of node k of a face that is normal to `axis`, from that face's first node.
  [[nodiscard]] BILLOW_INLINE Index along_face(int axis, int k) const {
    return axis == 0 ? offset(0, k) : offset(k, 0);
  }
  /// Of a face's first node from its block's origin.
  [[nodiscard]] BILLOW_INLINE Index face(int side) const {
    return along_face(1 - side / 2, side % 2 * (nodes - 1));
  }
  /// Of a whole column of lanes from the start of the state.
  [[nodiscard]] BILLOW_INLINE Index slot(Index pack, int column, int j) const {
    return pack * pack_stride + column * column_stride + j * row_stride;
  }
};

/// The values at each node that never change. Each is a plane of some state-shaped array, if it is needed.
struct FixedPlanes {
  static constexpr int metric = 0, forces = 9;
  /// [axis][component]: the normal of the face between a node and the next, which a limiter needs.
  static constexpr int subcell_normals = forces + max_forces;
  static constexpr int count = subcell_normals + 2 * on_sphere;
  Vec<Index, count> start;  ///< Add a node's offset in the state. Negative if the plane is not there.
};

/// What lies across one face of a block: where the twin face starts in the state or, if negative, the
/// complement of where it starts among the ghost values, which are stored [face][variable][node].
using Link = Index;

/// The same for a whole pack. Lane k's twin face starts at target + k, unless bit k of `strays` is set.
struct PackLink {
  Index target;
  unsigned strays;
};

/// A face whose values are copied out of the state, for a twin that cannot read them in place.
struct EdgeFace {
  Index start;  ///< Of its first node in the state.
  int side;
  bool is_reversed;
  bool is_flipped;  ///< The two blocks' axes across it point opposite ways.
  /// Of the angle by which vectors turn on their way to the twin, across a rotated periodic boundary.
  double cosine{1}, sine{0};
};

/// A row of an operator along one axis: for each of `count` nodes from `first` on, the entries of D and of
/// S/(2w), which begin at `start` among the coefficients. A band of several rows has each entry once per row.
struct Band {
  int first, count;
  Index start;
};

struct Row {
  Band band;
  double weight, lift;     ///< w and 1/(2w).
  double mode, mode_lift;  ///< DG: S/(2w) = mode_lift · modeᵀ.
  double reach;            ///< The share of the gap to the next node that lies in this node's subcell.
  double inverse_gap;      ///< One over that gap.
};

/// A stretch of columns or rows, and the wider window that its derivatives read.
struct Span {
  int begin, end, window_begin, window_end;
};

/// The pieces of a block that reductions sum in a fixed order, which keeps their bits the same on any number
/// of threads and ranks.
struct Chunks {
  int columns, rows;  ///< Of one chunk.
  int across, down;   ///< Chunks of a block.
  [[nodiscard]] BILLOW_INLINE int per_block() const { return across * down; }
};

}  // namespace billow
