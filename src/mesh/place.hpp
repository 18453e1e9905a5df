#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace billow {

/// A place is a point as formulas see it: x, y and z, and then box.x and box.y, or on a sphere lon and lat.
using Place = std::array<double, 5>;
constexpr std::size_t box_x_in_place = 3;
/// Bounds are the least and the greatest value of each entry of a place.
using Bounds = std::array<Place, 2>;

inline Bounds no_bounds() {
  Bounds bounds{};
  bounds[0].fill(HUGE_VAL);
  bounds[1].fill(-HUGE_VAL);
  return bounds;
}

inline void widen(Bounds& bounds, const Place& place) {
  for (std::size_t k = 0; k < place.size(); ++k) {
    bounds[0][k] = std::min(bounds[0][k], place[k]);
    bounds[1][k] = std::max(bounds[1][k], place[k]);
  }
}

}  // namespace billow
