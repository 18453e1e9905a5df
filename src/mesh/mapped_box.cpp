#include "src/mesh/mapped_box.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/support/errors.hpp"

namespace billow {

MappedBox::MappedBox(const Box& box, std::array<bool, max_dimension> is_periodic, Map map)
    : box_(box), graph_(box, is_periodic), map_(std::move(map)) {
  key = "mesh.map";
  cure = "the map must be smooth and one to one, and a sharp bend needs more blocks";
  constexpr int samples = 64;
  bounds = {at({0, 0}), at({0, 0})};
  for (int j = 0; j <= samples; ++j) {
    for (int i = 0; i <= samples; ++i) {
      const Place point = at({1.0 * i / samples, 1.0 * j / samples});
      for (std::size_t k = 0; k < point.size(); ++k) {
        bounds[0][k] = std::fmin(bounds[0][k], point[k]);
        bounds[1][k] = std::fmax(bounds[1][k], point[k]);
      }
    }
  }
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (is_periodic[axis]) check_fit(axis);
  }
}

Place MappedBox::at(std::array<double, 2> shares) const {
  const double box_x = std::lerp(box_.lower[0], box_.upper[0], shares[0]);
  const double box_y = std::lerp(box_.lower[1], box_.upper[1], shares[1]);
  const auto [x, y] = map_(box_x, box_y);
  return {x, y, 0, box_x, box_y};
}

Place MappedBox::place(BlockId block, double xi, double eta) const {
  const BlockId row = block / box_.blocks[0];
  return at({(static_cast<double>(block % box_.blocks[0]) + xi) / box_.blocks[0],
             (static_cast<double>(row) + eta) / box_.blocks[1]});
}

std::string MappedBox::name_of(BlockId block) const {
  return fmt::format("block [{}, {}]", block % box_.blocks[0], block / box_.blocks[0]);
}

void MappedBox::check_fit(int axis) const {
  const auto shift_at = [&](double share) {
    std::array<double, 2> shares{share, share};
    shares[axis] = 0;
    const Place lower = at(shares);
    shares[axis] = 1;
    const Place upper = at(shares);
    return std::array{upper[0] - lower[0], upper[1] - lower[1], lower[4 - axis]};
  };
  const double reach = std::max({-bounds[0][0], -bounds[0][1], bounds[1][0], bounds[1][1]});
  const auto first = shift_at(0);
  constexpr int samples = 1009;  // A prime, which no wave in the map will keep step with.
  for (int k = 1; k <= samples; ++k) {
    const auto shift = shift_at(1.0 * k / samples);
    if (!(std::hypot(shift[0] - first[0], shift[1] - first[1]) > 1e-12 * reach)) continue;
    throw InputError(fmt::format(
        "mesh.map: the periodic sides {0}_min and {0}_max do not fit: they are ({2:.12g}, {3:.12g}) apart at "
        "box.{1} = {4:.6g}, but ({5:.12g}, {6:.12g}) at {7:.6g}; mend the map, or give them a kind in "
        "[boundary]",
        "xy"[axis], "yx"[axis], first[0], first[1], first[2], shift[0], shift[1], shift[2]));
  }
}

}  // namespace billow
