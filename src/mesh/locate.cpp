#include "src/mesh/locate.hpp"

#include <algorithm>
#include <cmath>

namespace billow {
namespace {

using Point = std::array<double, 3>;

/// As shares of a block: rounding, and how far a point of a curved wall may lie off the mesh's own curve.
constexpr double rounding_off_block = 1e-9;
constexpr double farthest_off_block = 1e-2;

Point between(const Place& from, const Point& to) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}
Point between(const Place& from, const Place& to) { return between(from, Point{to[0], to[1], to[2]}); }
double inner(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

std::optional<Location> locate_in_box(const Grid& grid, std::array<double, 2> point) {
  Location found{0, {}};
  for (int axis = grid.dimension - 1; axis >= 0; --axis) {
    const Axis& line = grid.axes[axis];
    const double along = (point[axis] - line.lower) / line.block_width();
    if (along < -rounding_off_block || along > line.blocks + rounding_off_block) return std::nullopt;
    const double block = std::clamp(std::ceil(along - rounding_off_block) - 1, 0.0, line.blocks - 1.0);
    found.block = found.block * line.blocks + static_cast<BlockId>(block);
    found.within[axis] = std::clamp(along - block, 0.0, 1.0);
  }
  return found;
}

/// The nearest point of a block, by Gauss and Newton's method, and how far off it is as a share of the block.
std::pair<std::array<double, 2>, double> nearest_in(const BlockMesh& mesh, BlockId block,
                                                    const Point& target) {
  constexpr double h = 1e-6;
  std::array<double, 2> at{0.5, 0.5};
  double off = HUGE_VAL;
  for (int turn = 0; turn < 30; ++turn) {
    const Place here = mesh.place(block, at[0], at[1]);
    const std::array step{at[0] < 0.5 ? h : -h, at[1] < 0.5 ? h : -h};
    const Point a = between(here, mesh.place(block, at[0] + step[0], at[1]));
    const Point b = between(here, mesh.place(block, at[0], at[1] + step[1]));
    const Point miss = between(here, target);
    const double area = inner(a, a) * inner(b, b) - inner(a, b) * inner(a, b);
    if (!(area > 0)) break;
    const std::array move{step[0] * (inner(a, miss) * inner(b, b) - inner(b, miss) * inner(a, b)) / area,
                          step[1] * (inner(b, miss) * inner(a, a) - inner(a, miss) * inner(a, b)) / area};
    off = std::max(std::hypot(move[0], move[1]),
                   h * std::sqrt(inner(miss, miss) / (inner(a, a) + inner(b, b))));
    for (int axis = 0; axis < 2; ++axis) at[axis] = std::clamp(at[axis] + move[axis], 0.0, 1.0);
  }
  return {at, off < rounding_off_block ? 0 : off};
}

Point in_space(const BlockMesh& mesh, std::array<double, 2> point) {
  if (mesh.radius == 0) return {point[0] - mesh.origin[0], point[1] - mesh.origin[1], 0};
  const double ring = mesh.radius * std::cos(point[1]);
  return {ring * std::cos(point[0]), ring * std::sin(point[0]), mesh.radius * std::sin(point[1])};
}

}  // namespace

std::vector<std::optional<Location>> locate(const Grid& grid,
                                            const std::vector<std::array<double, 2>>& points,
                                            const Communicator& ranks) {
  std::vector<std::optional<Location>> found(points.size());
  if (!grid.mesh) {
    std::ranges::transform(points, found.begin(),
                           [&](const auto& point) { return locate_in_box(grid, point); });
    return found;
  }
  const BlockMesh& mesh = *grid.mesh;
  std::vector<double> closeness(points.size(), -farthest_off_block);
  for (const BlockId block : grid.partition.blocks_of(grid.rank)) {
    const Place centre = mesh.place(block, 0.5, 0.5);
    double reach = 0;  // Squared.
    for (const double xi : {0.0, 1.0}) {
      for (const double eta : {0.0, 1.0}) {
        const Point corner = between(centre, mesh.place(block, xi, eta));
        reach = std::max(reach, 4 * inner(corner, corner));
      }
    }
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Point target = in_space(mesh, points[k]);
      if (inner(between(centre, target), between(centre, target)) > reach) continue;
      const auto [within, off] = nearest_in(mesh, block, target);
      if (-off > closeness[k]) std::tie(closeness[k], found[k]) = std::pair{-off, Location{block, within}};
    }
  }
  std::vector<double> closest = closeness;
  ranks.reduce({}, closest);
  std::vector<double> negated_blocks(points.size(), -HUGE_VAL);
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (found[k] && closeness[k] == closest[k]) negated_blocks[k] = -static_cast<double>(found[k]->block);
  }
  ranks.reduce({}, negated_blocks);
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (std::isfinite(negated_blocks[k]))
      found[k] = {static_cast<BlockId>(-negated_blocks[k]), found[k].value_or(Location{}).within};
  }
  return found;
}

}  // namespace billow
