#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace billow {

/// No block has more axes than this.
constexpr int most_block_axes = 3;

/// Formulas are evaluated this far inside a block, as a fraction of the size of the coordinates. It is a few
/// hundred rounding errors, so that each of the two nodes at an interface sees its own side of a jump there.
constexpr double sample_inset = 256 * std::numeric_limits<double>::epsilon();

/// An interval is cut into blocks of equal width.
struct BlockRow {
  double lower{0}, upper{1};
  int blocks{1};

  [[nodiscard]] double block_width() const { return (upper - lower) / blocks; }
  /// Returns the coordinate of a point that lies a fraction of the way through a block. It is exact at the
  /// ends of the interval, and the same from both sides of an interface.
  [[nodiscard]] double coordinate_in(std::int64_t block, double fraction) const;
  /// Returns the coordinate at which formulas are evaluated for one of a block's nodes, which are given on
  /// [0, 1]. See `sample_inset`.
  [[nodiscard]] double sample_point_in(std::int64_t block, std::span<const double> nodes,
                                       std::int64_t node) const;
};

/// A box holds equal blocks along one, two or three axes. They are numbered along x, then y, then z.
struct Box {
  int dimension{1};  ///< This counts the axes. The entries of the other axes are ignored.
  std::array<double, most_block_axes> lower{0, 0, 0}, upper{1, 1, 1};
  std::array<int, most_block_axes> blocks{1, 1, 1};

  /// Returns the blocks along an axis. An axis that the box lacks has one block, on [0, 1].
  [[nodiscard]] BlockRow along(int axis) const {
    return axis < dimension ? BlockRow{lower[axis], upper[axis], blocks[axis]} : BlockRow{};
  }
};

/// An axis of the arrays that hold fields has the nodes of a row of blocks. Indices of nodes are global, and
/// count the nodes of an interface twice. An axis that the mesh lacks has one block of one node, of weight 1.
struct Axis : BlockRow {
  std::vector<double> unit_nodes{0}, unit_weights{1};  ///< These are one block's, on [0, 1].
  int first_block{0}, local_blocks{1};                 ///< These are the blocks of this rank's window.

  [[nodiscard]] int block_nodes() const { return static_cast<int>(unit_nodes.size()); }
  [[nodiscard]] std::int64_t nodes() const { return std::int64_t{blocks} * block_nodes(); }
  [[nodiscard]] std::int64_t first_node() const { return std::int64_t{first_block} * block_nodes(); }
  [[nodiscard]] std::int64_t local_nodes() const { return std::int64_t{local_blocks} * block_nodes(); }

  [[nodiscard]] double coordinate(std::int64_t node) const;
  [[nodiscard]] double sample_point(std::int64_t node) const;
  [[nodiscard]] double weight(std::int64_t node) const;
};

}  // namespace billow
