#include "src/mesh/box.hpp"

#include <algorithm>
#include <cmath>

namespace billow {

double BlockRow::coordinate_in(std::int64_t block, double fraction) const {
  return std::lerp(lower, upper, (static_cast<double>(block) + fraction) / blocks);
}

double BlockRow::sample_point_in(std::int64_t block, std::span<const double> nodes, std::int64_t node) const {
  const double exact = coordinate_in(block, nodes[node]);
  if (nodes.size() == 1) return exact;
  // The inset is at most a quarter of the way to the next node.
  const double inset =
      std::min(sample_inset * std::max(std::abs(lower), std::abs(upper)), block_width() * nodes[1] / 4);
  return exact + (node == 0 ? inset : 0) - (node == std::ssize(nodes) - 1 ? inset : 0);
}

double Axis::coordinate(std::int64_t node) const {
  return coordinate_in(node / block_nodes(), unit_nodes[node % block_nodes()]);
}

double Axis::sample_point(std::int64_t node) const {
  return sample_point_in(node / block_nodes(), unit_nodes, node % block_nodes());
}

double Axis::weight(std::int64_t node) const { return block_width() * unit_weights[node % block_nodes()]; }

}  // namespace billow
