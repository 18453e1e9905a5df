#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "src/mesh/block_graph.hpp"
#include "src/mesh/partition.hpp"

namespace billow {

/// A point as formulas see it: x, y and z, and then box.x and box.y, or on a sphere lon and lat.
using Place = std::array<double, 5>;
/// The least and the greatest of each of those.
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

/// Any mesh but a plain box: blocks in the plane or on a sphere, each the image of the unit square.
class BlockMesh : public BlockGraph {
 public:
  [[nodiscard]] int faces_per_block() const final { return 4; }
  [[nodiscard]] virtual BlockId blocks() const = 0;
  /// Without `origin`.
  [[nodiscard]] virtual Place place(BlockId block, double xi, double eta) const = 0;
  /// What a message calls the block.
  [[nodiscard]] virtual std::string name_of(BlockId block) const = 0;
  /// By default, by cutting the cloud of centres in two, again and again.
  [[nodiscard]] virtual Partition share(int ranks) const;

  Bounds bounds{};
  /// Far from 0, coordinates would lose the digits in which twins must agree. So they are counted from here.
  std::array<double, 2> origin{};
  /// Some periodic faces are joined by a rotation, across which Cartesian momentum is not conserved.
  bool has_rotated_joins{false};
  std::string rotated_boundaries;  ///< What a message calls the first such pair of boundaries.
  double radius{0};                ///< Of a sphere.
  std::string key, cure;           ///< The key of the case that makes a block fold, and what to do then.
};

}  // namespace billow
