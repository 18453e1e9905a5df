#include "src/mesh/grid.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace billow {
namespace {

constexpr double nudge_per_size = 256 * std::numeric_limits<double>::epsilon();

Box column_of(BlockId blocks, std::array<double, 2> size) {
  return {.dimension = 2,
          .upper = {size[0], size[1] * static_cast<double>(blocks)},
          .blocks = {1, static_cast<int>(blocks)}};
}

Place shifted(const BlockMesh& mesh, Place place) {
  for (int axis = 0; axis < 2; ++axis) place[axis] += mesh.origin[axis];
  return place;
}

/// A few hundred rounding errors, as a share of the block.
double nudge_in(const BlockMesh& mesh, BlockId block) {
  const Place centre = mesh.place(block, 0.5, 0.5);
  double size = HUGE_VAL;
  for (const Place& edge : {mesh.place(block, 0, 0.5), mesh.place(block, 0.5, 0)})
    size = std::min(size, 2 * std::hypot(edge[0] - centre[0], edge[1] - centre[1], edge[2] - centre[2]));
  const auto& [low, high] = mesh.bounds;
  return nudge_per_size * std::max({-low[0], -low[1], high[0], high[1]}) / size;
}

}  // namespace

double Axis::coordinate(std::int64_t node) const {
  const std::int64_t block = node / block_nodes();
  return std::lerp(lower, upper, (static_cast<double>(block) + unit_nodes[node % block_nodes()]) / blocks);
}

double Axis::sample_point(std::int64_t node) const {
  if (block_nodes() == 1) return coordinate(node);
  const double nudge = std::min(nudge_per_size * std::max(std::abs(lower), std::abs(upper)),
                                block_width() * unit_nodes[1] / 4);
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

Grid::Grid(std::shared_ptr<const BlockMesh> blocks, std::optional<std::array<double, 2>> rectangle,
           const OperatorChoice& choice, int this_rank, int rank_count)
    : Grid(column_of(blocks->blocks(), rectangle.value_or(std::array{1.0, 1.0})), choice, this_rank,
           rank_count) {
  mesh = std::move(blocks);
  is_curved = !rectangle;
  partition = mesh->share(ranks);
  const Place a = mesh->place(0, 0.5, 0.5);
  const Place b = mesh->place(0, 0.51, 0.5);
  const Place c = mesh->place(0, 0.5, 0.51);
  if (mesh->radius == 0 && (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0])) orientation = -1;
}

Place Grid::place(BlockId block, int i, int j) const {
  if (mesh) return shifted(*mesh, mesh->place(block, sbp.nodes[i], sbp.nodes[j]));
  const auto& [across, down] = axes;
  const double x = across.coordinate(block % across.blocks * across.block_nodes() + i);
  const double y = down.coordinate(block / across.blocks * down.block_nodes() + j);
  return {x, y, 0, x, y};
}

std::vector<Place> Grid::sample_points(BlockId block) const {
  const auto& [across, down] = axes;
  const double nudge = mesh ? std::min(nudge_in(*mesh, block), sbp.nodes[1] / 4) : 0;
  const auto inside = [&](int node) { return std::clamp(sbp.nodes[node], nudge, 1 - nudge); };
  std::vector<Place> points;
  points.reserve(block_nodes());
  for (int j = 0; j < down.block_nodes(); ++j) {
    for (int i = 0; i < across.block_nodes(); ++i) {
      if (mesh) {
        points.push_back(shifted(*mesh, mesh->place(block, inside(i), inside(j))));
      } else {
        const double x = across.sample_point(block % across.blocks * across.block_nodes() + i);
        const double y = down.sample_point(block / across.blocks * down.block_nodes() + j);
        points.push_back({x, y, 0, x, y});
      }
    }
  }
  return points;
}

double Grid::smallest_gap() const {
  double width = axes[0].block_width();
  for (int axis = 1; axis < dimension; ++axis) width = std::min(width, axes[axis].block_width());
  return width * sbp.nodes[1];
}

}  // namespace billow
