#pragma once

#include <optional>
#include <string>

namespace billow {

struct SelftestOptions {
  std::string json;    ///< A file to write; or empty.
  std::string folder;  ///< Where to try a snapshot; or empty.
  std::optional<bool> gpu_aware_mpi;
};

/// Lists the ranks, runs every check and prints its outcome. Returns whether none failed. Collective.
bool run_selftest(const SelftestOptions& options);

}  // namespace billow
