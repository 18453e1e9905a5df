#pragma once

#include <string>
#include <vector>

#include "src/run/console.hpp"

namespace billow {

/// Where one rank runs.
struct Placement {
  std::string host;
  /// The cores that its threads may use, in rising order, or none if they are unknown.
  std::vector<int> cores;
  int threads{1};
  std::string device;  ///< The processor's or GPU's name.
  std::string gpu;     ///< The GPU's bus address; empty for a CPU.
};

/// Returns the placements of all ranks on the root, and nothing on the others. This function is collective.
std::vector<Placement> gather_placements(const Communicator& ranks);

/// Returns at most one message for shared GPUs and one for too many threads, each about the first such group
/// of ranks.
std::vector<std::string> placement_warnings(const std::vector<Placement>& ranks);

/// Prints every rank's placement, and the warnings. This function is collective.
void report_placement(const Communicator& ranks, const Console& console);

}  // namespace billow
