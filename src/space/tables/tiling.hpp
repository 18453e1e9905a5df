#pragma once

#include <array>
#include <vector>

#include "kernels/traversal/tiles.hpp"
#include "src/space/tables/operator_tables.hpp"

namespace billow {

/// How a block is cut into tiles. A block that is taken whole is one tile.
struct Tiling {
  std::array<std::vector<TileSpan>, max_axes> spans;
  Tiles sizes;  ///< Its arrays are empty.

  [[nodiscard]] Index per_block() const {
    return std::ssize(spans[0]) * std::ssize(spans[1]) * std::ssize(spans[2]);
  }
};

/// Returns one tiling for each launch of a stage. A GPU takes the axes of finite differences in turn.
std::vector<Tiling> make_tilings(const Layout& layout, const OperatorTables& tables,
                                 const KernelTraits& traits);

}  // namespace billow
