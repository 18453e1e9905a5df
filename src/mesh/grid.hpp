#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "src/mesh/block_mesh.hpp"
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

/// The mesh, its operator, and how ranks share it. Fields are [y][x] arrays along its axes. A BlockMesh has
/// the axes of one column of blocks, which makes them [block][j][i] arrays.
struct Grid {
  /// Throws InputError if there are more ranks than blocks.
  Grid(const Box& box, const OperatorChoice& choice, int this_rank, int rank_count);
  /// Unless `rectangle` gives the size of them all, the blocks are curved.
  Grid(std::shared_ptr<const BlockMesh> blocks, std::optional<std::array<double, 2>> rectangle,
       const OperatorChoice& choice, int this_rank, int rank_count);

  int dimension;
  SbpOperator sbp;
  std::array<Axis, max_dimension> axes;
  int rank, ranks;
  Windows windows;
  Partition partition;
  std::shared_ptr<const BlockMesh> mesh;  ///< Null for a plain box.
  bool is_curved{false};
  double orientation{1};  ///< −1 if a map makes the blocks' axes left-handed.

  [[nodiscard]] std::int64_t nodes() const { return axes[0].nodes() * axes[1].nodes(); }
  [[nodiscard]] std::int64_t local_nodes() const { return axes[0].local_nodes() * axes[1].local_nodes(); }
  /// Of a vector.
  [[nodiscard]] int components() const { return mesh && mesh->radius > 0 ? on_sphere : dimension; }
  [[nodiscard]] int block_nodes() const { return axes[0].block_nodes() * axes[1].block_nodes(); }
  [[nodiscard]] Place place(BlockId block, int i, int j) const;
  /// Where formulas are evaluated for the nodes of a block, as [j][i]. See Axis::sample_point.
  [[nodiscard]] std::vector<Place> sample_points(BlockId block) const;
  /// The smallest gap between two nodes of a block, unless the blocks are curved.
  [[nodiscard]] double smallest_gap() const;
};

}  // namespace billow
