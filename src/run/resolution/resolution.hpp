#pragma once

#include <string>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/run/loaded_case.hpp"

namespace billow {

/// Returns a warning for each source and each part of a boundary that the nodes do not resolve. Each starts
/// with its key, and is the same on any ranks. Throws InputError for a total discharge that no node takes.
/// This function is collective.
std::vector<std::string> check_resolution(const LoadedCase& loaded, const Communicator& ranks);

}  // namespace billow
