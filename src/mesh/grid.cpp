#include "src/mesh/grid.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace billow {

double Axis::coordinate(std::int64_t node) const {
  const std::int64_t block = node / block_nodes();
  return std::lerp(lower, upper, (static_cast<double>(block) + unit_nodes[node % block_nodes()]) / blocks);
}

double Axis::sample_point(std::int64_t node) const {
  if (block_nodes() == 1) return coordinate(node);
  const double rounding = std::numeric_limits<double>::epsilon() * std::max(std::abs(lower), std::abs(upper));
  const double nudge = std::min(256 * rounding, block_width() * unit_nodes[1] / 4);
  const std::int64_t place = node % block_nodes();
  return coordinate(node) + (place == 0 ? nudge : 0) - (place == block_nodes() - 1 ? nudge : 0);
}

double Axis::weight(std::int64_t node) const { return block_width() * unit_weights[node % block_nodes()]; }

Grid::Grid(const Box& box, const OperatorChoice& choice, int this_rank, int rank_count)
    : dimension(box.dimension),
      sbp(make_operator(choice)),
      rank(this_rank),
      ranks(rank_count),
      windows(box.blocks, ranks),
      partition(box.blocks, ranks) {
  const auto window = windows.window(rank);
  for (int axis = 0; axis < dimension; ++axis) {
    axes[axis] = {.lower = box.lower[axis],
                  .upper = box.upper[axis],
                  .blocks = box.blocks[axis],
                  .unit_nodes = sbp.nodes,
                  .unit_weights = sbp.weights,
                  .first_block = window.first[axis],
                  .local_blocks = window.count[axis]};
  }
}

std::array<double, max_dimension> Grid::sample_point(BlockId block, int i, int j) const {
  const auto& [across, down] = axes;
  return {across.sample_point(block % across.blocks * across.block_nodes() + i),
          down.sample_point(block / across.blocks * down.block_nodes() + j)};
}

double Grid::smallest_gap() const {
  double width = axes[0].block_width();
  for (int axis = 1; axis < dimension; ++axis) width = std::min(width, axes[axis].block_width());
  return width * sbp.nodes[1];
}

}  // namespace billow
