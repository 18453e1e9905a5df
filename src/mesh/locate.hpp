#pragma once

#include <optional>

#include "src/base/communicator.hpp"
#include "src/mesh/grid.hpp"

namespace billow {

struct Location {
  BlockId block;
  std::array<double, 2> within;  ///< In the unit square. Only the block's owner knows it.
};

/// Where points lie, which are x and y, or lon and lat. One on a border belongs to the block of the lowest
/// number. Collective.
std::vector<std::optional<Location>> locate(const Grid& grid,
                                            const std::vector<std::array<double, 2>>& points,
                                            const Communicator& ranks);

}  // namespace billow
