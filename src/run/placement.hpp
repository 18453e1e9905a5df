#pragma once

#include <string>
#include <vector>

#include "src/run/console.hpp"

namespace billow {

/// Where one rank runs.
struct Placement {
  std::string host;
  std::vector<int> cores;  ///< That its threads may use, rising; empty if unknown.
  int threads{1};
  std::string device;  ///< The processor's or GPU's name.
  std::string gpu;     ///< The GPU's bus address; empty for a CPU.
};

/// Those of all ranks, on the root; nothing on the others. Collective.
std::vector<Placement> gather_placements(const Communicator& ranks);

/// One message for shared GPUs and one for too many threads, each about the first such group of ranks.
std::vector<std::string> placement_warnings(const std::vector<Placement>& ranks);

/// Prints every rank's placement, and the warnings. Collective.
void report_placement(const Communicator& ranks, const Console& console);

}  // namespace billow
