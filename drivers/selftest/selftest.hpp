#pragma once

#include <optional>
#include <string>

namespace billow {

struct SelftestOptions {
  std::string json;    ///< The file for the results, or empty if none is wanted.
  std::string folder;  ///< The folder in which to try a snapshot, or empty for the default.
  std::optional<bool> gpu_aware_mpi;
};

/// Lists the ranks, runs every check and prints its outcome. Returns whether none failed. This function is
/// collective.
bool run_selftest(const SelftestOptions& options);

}  // namespace billow
