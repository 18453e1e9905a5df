#pragma once

#include <vector>

#include "src/space/tables/connections.hpp"
#include "src/space/tables/tiling.hpp"

namespace billow {

/// The host's copy of the arrays of a Work: the bundles or tiles of a stage, in the order in which they are
/// taken.
struct WorkList {
  WorkList(const Layout& layout, const Connections& connections, const Tiling& tiling);

  std::vector<Index> items;
  Index interior{0};  ///< So many of the first items need no values of another rank.
  std::vector<int> steps_to_neighbour;
};

}  // namespace billow
