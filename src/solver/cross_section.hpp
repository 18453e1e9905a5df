#pragma once

#include <vector>

#include "src/base/communicator.hpp"

namespace billow {

/// One node of a river's cross-section.
struct Sounding {
  double width, depth, bed;
};

/// For each of this rank's nodes, the share of the section's discharge that it takes per unit width. That
/// goes as depth^(5/3), as in Manning's law. A section that is too dry to carry `total` is first filled from
/// its lowest point until it could. Collective, with the same bits on any ranks.
std::vector<double> discharge_shares(std::vector<Sounding> section, double total, double gravity,
                                     const Communicator& ranks);

}  // namespace billow
