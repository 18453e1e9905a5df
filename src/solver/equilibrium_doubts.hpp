#pragma once

#include <string>
#include <vector>

#include "src/solver/discretisation.hpp"

namespace billow {

/// [equilibrium] is held still against all that acts on it at t = 0, for the whole run. This gives a warning
/// for the sources, and for each side, that act on it then. Collective.
std::vector<std::string> equilibrium_doubts(const Case& problem, const Discretisation& space);

}  // namespace billow
