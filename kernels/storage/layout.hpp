#pragma once

// Where each of a rank's nodes lies in memory. Every field has the same layout, and a node's `position` is
// its index in a field of one plane. field.hpp finds the values of any field from that.
//
//   on a CPU, for DG and limiters   [bundle][i][row][lane]    the lanes are different blocks
//   on a CPU, for other operators   [block][column][row][lane]  the lanes are neighbours along x
//   on a GPU                        [block][row][i]

#include "kernels/core/real.hpp"
#include "kernels/geometry/block_shape.hpp"

namespace billow {

/// A CPU thread keeps at most so many bundles evaluated on either side of the one that it advances.
constexpr int longest_look_ahead = 8;

/// A limited block that is too wide for a CPU's cache is worked on in strips of at least `least_strip_rows`,
/// and along them `columns_at_once` columns at a time. A ring holds those columns, and what their derivatives
/// read on either side.
constexpr int least_strip_rows = 48, columns_at_once = 8, ring_columns = 32;

/// A bundle is what one Real of each node covers: one block, or `block_lanes` blocks in the lanes of a pack.
/// A column is one place along x, or 2^column_shift neighbouring places in the lanes of a pack.
struct Layout {
  int axes;
  int nodes, rows, columns;  ///< A block has so many nodes along each axis, rows of nodes, and columns.
  int block_lanes, column_shift;
  Index blocks, bundles;
  Index bundle_stride, column_stride, row_stride;
  /// A CPU thread keeps so many bundles evaluated on either side of the one that it advances.
  int look_ahead;
  bool is_wide;  ///< It keeps only `ring_columns` of a block at a time.

  [[nodiscard]] BILLOW_INLINE int lanes() const { return block_lanes << column_shift; }
  [[nodiscard]] BILLOW_INLINE int faces() const { return 2 * axes; }
  [[nodiscard]] BILLOW_INLINE Index positions() const { return bundles * bundle_stride; }
  [[nodiscard]] BILLOW_INLINE BlockShape shape() const { return {axes, nodes}; }

  /// The lanes of a bundle come from far-apart parts of the mesh, so its neighbours are mostly whole bundles.
  /// Lanes past the last block are spare: they repeat the last block, and are left out of every result.
  [[nodiscard]] BILLOW_INLINE Index block_in(Index bundle, int lane) const { return lane * bundles + bundle; }
  /// Returns the position of a block's first node.
  [[nodiscard]] BILLOW_INLINE Index origin(Index block) const {
    return block % bundles * bundle_stride + block / bundles;
  }

  /// Returns how far a node lies from its block's origin.
  [[nodiscard]] BILLOW_INLINE Index offset(NodeIndex node) const {
    if constexpr (BILLOW_GPU) return node.i + node.row * nodes;
    return (node.i >> column_shift) * column_stride + (node.i & ((1 << column_shift) - 1)) +
           node.row * row_stride;
  }
  /// Returns how far node k of a face across `axis` lies from that face's first node.
  [[nodiscard]] BILLOW_INLINE Index along_face(BlockShape block, int axis, int k) const {
    return offset(block.node_on(axis, 0, k));
  }
  /// Returns how far a face's first node lies from its block's origin.
  [[nodiscard]] BILLOW_INLINE Index face_start(int face) const {
    return offset(shape().end_of(face / 2, face % 2, 0));
  }
  /// Returns the position of the first lane of a column.
  [[nodiscard]] BILLOW_INLINE Index position(Index bundle, int column, int row) const {
    if constexpr (BILLOW_GPU) return bundle * bundle_stride + offset({column, row});
    return bundle * bundle_stride + column * column_stride + row * row_stride;
  }
};

/// The pieces of a block that reductions sum in a fixed order, which keeps their bits the same on any number
/// of threads and ranks.
struct Chunks {
  int columns, rows;  ///< One chunk has so many.
  int across, down;   ///< A block has so many chunks along its columns, and along its rows.
  [[nodiscard]] BILLOW_INLINE int per_block() const { return across * down; }
};

/// The columns and rows of one chunk of a block.
struct Chunk {
  Stretch columns, rows;

  BILLOW_INLINE static Chunk of(const Layout& layout, const Chunks& chunks, int index) {
    const auto part = [](int number, int length, int total) INLINED {
      return Stretch{number * length, (number + 1) * length < total ? (number + 1) * length : total};
    };
    return {part(index % chunks.across, chunks.columns, layout.columns),
            part(index / chunks.across, chunks.rows, layout.rows)};
  }
};

}  // namespace billow
