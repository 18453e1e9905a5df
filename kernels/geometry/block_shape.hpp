#pragma once

// How the nodes, lines and faces of a block are numbered, for any count of axes.
//
// A node has a place from 0 to nodes − 1 along each axis: i, j and k. It is addressed by i and by its row,
// j + nodes · k. Along each axis the block is `rows` lines of `nodes` nodes. A line has the number of the
// node where it meets the faces at its ends, and those nodes count the lower of the other axes fastest. An
// `end` is 0 at the first node of a line and 1 at its last, and a face has the number 2 · axis + end.

#include "kernels/core/inlining.hpp"

namespace billow {

struct NodeIndex {
  int i, row;
};

/// Kernels make this with a constant for `axes`, so the compiler drops what only three axes need.
struct BlockShape {
  int axes, nodes;

  [[nodiscard]] BILLOW_INLINE int rows() const { return axes == 1 ? 1 : (axes == 2 ? nodes : nodes * nodes); }
  /// Returns how many lines along y, or along z, have the same i.
  [[nodiscard]] BILLOW_INLINE int lines_per_column() const { return axes == 3 ? nodes : 1; }

  /// These two split a row, or a line's number, into its faster and its slower index.
  [[nodiscard]] BILLOW_INLINE int fast_index(int number) const { return axes == 3 ? number % nodes : number; }
  [[nodiscard]] BILLOW_INLINE int slow_index(int number) const { return axes == 3 ? number / nodes : 0; }

  /// Returns a node's place along an axis.
  [[nodiscard]] BILLOW_INLINE int place(int axis, NodeIndex node) const {
    return axis == 0 ? node.i : (axis == 1 ? fast_index(node.row) : slow_index(node.row));
  }
  /// Returns the line along an axis that a node lies on.
  [[nodiscard]] BILLOW_INLINE int line(int axis, NodeIndex node) const {
    if (axis == 0) return node.row;
    return axes == 3 ? node.i + nodes * place(3 - axis, node) : node.i;
  }
  /// Returns the node that has a place on a line along an axis.
  [[nodiscard]] BILLOW_INLINE NodeIndex node_on(int axis, int place, int line) const {
    if (axis == 0) return {place, line};
    if (axes < 3) return {line, place};
    return {fast_index(line),
            axis == 1 ? place + nodes * slow_index(line) : slow_index(line) + nodes * place};
  }
  /// Returns the node at one end of a line.
  [[nodiscard]] BILLOW_INLINE NodeIndex end_of(int axis, int end, int line) const {
    return node_on(axis, end * (nodes - 1), line);
  }
  /// Returns how many rows apart two neighbours along y or z are.
  [[nodiscard]] BILLOW_INLINE int row_step(int axis) const { return axes == 3 && axis == 2 ? nodes : 1; }
};

}  // namespace billow
