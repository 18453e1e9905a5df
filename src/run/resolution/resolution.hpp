#pragma once

#include <string>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/case/case.hpp"

namespace billow {

/// Returns a warning for each source and each part of a boundary that the nodes do not resolve. Each starts
/// with its key, and is the same on any ranks. Throws InputError for a total discharge that no node takes.
/// The case's files must have been read. Collective.
std::vector<std::string> check_resolution(const Case& problem, const Communicator& ranks);

}  // namespace billow
