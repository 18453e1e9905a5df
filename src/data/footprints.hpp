#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "src/base/interval.hpp"

namespace billow {

/// Footprints say over how many cells a raster is averaged, from place to place. They follow from the whole
/// mesh, so that ranks agree. Everything is measured in cells, along the raster's two axes.
class Footprints {
 public:
  struct Block {
    std::array<double, 2> centre, size;
    std::array<double, 2> gap;  ///< This is the widest gap between the block's nodes.
  };

  Footprints() = default;
  explicit Footprints(const std::vector<Block>& blocks) : widths_(blocks.empty() ? 0 : bins * bins, {0, 0}) {
    for (const Block& block : blocks) {
      for (int axis = 0; axis < 2; ++axis) {
        extent[axis] = {std::min(extent[axis].low, block.centre[axis] - block.size[axis] / 2),
                        std::max(extent[axis].high, block.centre[axis] + block.size[axis] / 2)};
      }
    }
    for (const Block& block : blocks) add(block);
  }

  [[nodiscard]] std::array<int, 2> at(double p, double q) const {
    const std::array found = widths_.empty() ? std::array{0, 0} : widths_[bin(1, q) * bins + bin(0, p)];
    return found[0] == 0 ? finest : found;
  }

  std::array<Interval, 2> extent{{{HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, -HUGE_VAL}}};
  std::array<int, 2> finest{1, 1};

 private:
  /// The extent is cut into this many bins along each axis, and each bin has one footprint.
  static constexpr std::size_t bins = 128;

  /// Returns how many cells are averaged where nodes are `gap` cells apart.
  static int width_for(double gap) {
    // Up to three cells between nodes, a raster is not much finer than the mesh.
    constexpr double widest_unaveraged_gap = 3.000001;
    constexpr double rounding = 1e-6;  // This is taken off a gap before it is rounded down.
    constexpr double most_cells = 1e6;
    return gap > widest_unaveraged_gap ? static_cast<int>(std::min(gap - rounding, most_cells)) : 1;
  }

  [[nodiscard]] std::size_t bin(int axis, double along) const {
    const double fraction = (along - extent[axis].low) / std::max(extent[axis].width(), 1.0);
    return static_cast<std::size_t>(std::clamp(fraction * bins, 0.0, bins - 1.0));
  }

  /// Where blocks share a bin, the finest decides.
  void add(const Block& block) {
    const std::array widths{width_for(block.gap[0]), width_for(block.gap[1])};
    const auto lower = [&](std::array<int, 2>& old, bool is_first) {
      old = is_first ? widths : std::array{std::min(old[0], widths[0]), std::min(old[1], widths[1])};
    };
    lower(finest, added_++ == 0);
    const auto end = [&](int axis, double offset) {
      return bin(axis, block.centre[axis] + offset * block.size[axis]);
    };
    for (std::size_t j = end(1, -0.5); j <= end(1, 0.5); ++j) {
      for (std::size_t i = end(0, -0.5); i <= end(0, 0.5); ++i)
        lower(widths_[j * bins + i], widths_[j * bins + i][0] == 0);
    }
  }

  std::vector<std::array<int, 2>> widths_;
  std::size_t added_{0};
};

}  // namespace billow
