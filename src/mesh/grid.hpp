#pragma once

#include <array>
#include <cstdint>

#include "src/mesh/box.hpp"
#include "src/mesh/partition.hpp"
#include "src/mesh/windows.hpp"
#include "src/operators/sbp_operator.hpp"

namespace billow {

/// One direction of the mesh. Node indices are global and count interface nodes twice.
/// An axis that the case lacks has one block of one node, of weight 1.
struct Axis {
  double lower{0}, upper{1};
  int blocks{1};
  std::vector<double> unit_nodes{0}, unit_weights{1};  ///< Of one block, on [0, 1].
  int first_block{0}, local_blocks{1};                 ///< This rank's window.

  [[nodiscard]] int block_nodes() const { return static_cast<int>(unit_nodes.size()); }
  [[nodiscard]] double block_width() const { return (upper - lower) / blocks; }
  [[nodiscard]] std::int64_t nodes() const { return std::int64_t{blocks} * block_nodes(); }
  [[nodiscard]] std::int64_t first_node() const { return std::int64_t{first_block} * block_nodes(); }
  [[nodiscard]] std::int64_t local_nodes() const { return std::int64_t{local_blocks} * block_nodes(); }

  [[nodiscard]] double coordinate(std::int64_t node) const;
  /// Where formulas are evaluated: a few hundred rounding errors inside the block, so that each twin of an
  /// interface sees its own side of a jump.
  [[nodiscard]] double sample_point(std::int64_t node) const;
  [[nodiscard]] double weight(std::int64_t node) const;
};

/// The mesh, its operator, and how ranks share it.
struct Grid {
  /// Throws InputError if there are more ranks than blocks.
  Grid(const Box& box, const OperatorChoice& choice, int this_rank, int rank_count);

  int dimension;
  SbpOperator sbp;
  std::array<Axis, max_dimension> axes;
  int rank, ranks;
  Windows windows;
  Partition partition;

  [[nodiscard]] std::int64_t nodes() const { return axes[0].nodes() * axes[1].nodes(); }
  [[nodiscard]] std::int64_t local_nodes() const { return axes[0].local_nodes() * axes[1].local_nodes(); }
  /// Where formulas are evaluated for a node of a block.
  [[nodiscard]] std::array<double, max_dimension> sample_point(BlockId block, int i, int j) const;
  /// Δx: the smallest gap between two nodes of a block.
  [[nodiscard]] double smallest_gap() const;
};

}  // namespace billow
