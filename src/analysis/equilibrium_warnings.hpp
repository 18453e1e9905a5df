#pragma once

#include <string>
#include <vector>

#include "src/space/discretisation.hpp"

namespace billow {

/// [equilibrium] is held still against all that acts on it at t = 0, for the whole run. This gives a warning
/// for the sources, and for each boundary, that act on it then. It is collective.
std::vector<std::string> equilibrium_warnings(const Case& problem, const Discretisation& space);

}  // namespace billow
