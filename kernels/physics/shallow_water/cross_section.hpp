#pragma once

// How a river's total discharge is spread over its cross-section. This runs on the host.

#include "kernels/physics/boundary.hpp"

namespace billow {

/// Returns the portion of the total that each node takes per unit width. That goes as depth^(5/3), as in
/// Manning's law. For what enters, the depth is that below the section's mean level, or below the level of
/// critical flow if that is higher.
std::vector<double> divide_discharge(const BoundarySection& section);

}  // namespace billow
