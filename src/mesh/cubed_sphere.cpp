#include "src/mesh/cubed_sphere.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/geometry/space.hpp"
#include "src/mesh/patches.hpp"

namespace billow {
namespace {

/// Directions are ±1, ±2 and ±3, for x, y and z. The two axes and the centre are right-handed.
struct Panel {
  std::array<int, 2> axes;
  int centre;
};
constexpr std::array<Panel, 6> panels{
    {{{2, 3}, 1}, {{-1, 3}, 2}, {{-2, 3}, -1}, {{1, 3}, -2}, {{2, -1}, 3}, {{2, 1}, -3}}};

}  // namespace

CubedSphere::CubedSphere(double sphere_radius, int blocks_per_edge) : edge_(blocks_per_edge) {
  radius = sphere_radius;
  key = "mesh.sphere";
  cure = "use more blocks";
  constexpr double pi = std::numbers::pi;
  bounds = {{{-radius, -radius, -radius, -pi, -pi / 2}, {radius, radius, radius, pi, pi / 2}}};
}

Neighbour CubedSphere::across(BlockId block, int face) const {
  return across_patches(block, face, edge_, [&](BlockId panel) -> Neighbour {
    const int axis = face / 2;
    const Panel& own = panels[panel];
    const auto* next = std::ranges::find(panels, (face % 2 == 0 ? -1 : 1) * own.axes[axis], &Panel::centre);
    const int next_axis = std::abs(next->axes[0]) == std::abs(own.centre) ? 0 : 1;
    return {.block = next - panels.begin(),
            .face = 2 * next_axis + (next->axes[next_axis] == own.centre ? 1 : 0),
            .is_reversed = next->axes[1 - next_axis] != own.axes[1 - axis]};
  });
}

Place CubedSphere::place_from_origin(BlockId block, const UnitPoint& within) const {
  const auto slope = [&](BlockId index, double fraction) {
    const double across_panel =
        2 * (static_cast<double>(index % edge_) + fraction) / static_cast<double>(edge_) - 1;
    return std::abs(across_panel) == 1 ? across_panel : std::tan(std::numbers::pi / 4 * across_panel);
  };
  const Panel& panel = panels[block / (edge_ * edge_)];
  const std::array parts{slope(block, within[0]), slope(block / edge_, within[1]), 1.0};
  const std::array directions{panel.axes[0], panel.axes[1], panel.centre};
  const double scale = radius / std::sqrt(1 + parts[0] * parts[0] + parts[1] * parts[1]);
  Place point{};
  for (int k = 0; k < 3; ++k)
    point[std::abs(directions[k]) - 1] = (directions[k] < 0 ? -scale : scale) * parts[k] + 0;
  const double from_axis = std::hypot(point[0], point[1]);
  point[3] = from_axis < pole_radius * radius ? 0 : std::atan2(point[1], point[0]);
  point[4] = std::atan2(point[2], from_axis);
  return point;
}

std::string CubedSphere::name_of(BlockId block) const {
  return fmt::format("block [{}, {}] of panel {}", block % edge_, block / edge_ % edge_,
                     block / (edge_ * edge_));
}

}  // namespace billow
