#pragma once

#include "drivers/study/variation.hpp"
#include "include/billow/billow.hpp"

namespace billow {

struct BenchOptions {
  RunOptions common;  ///< The case and its overrides.
  std::vector<Variation> variations;
  double seconds{1};  ///< Of timed steps, for each combination.
  std::string json;   ///< A file to write; or empty.
  bool only_gpu_scratch{false};
};

/// Measures the machine and every combination, and prints a table. Collective.
void run_bench(const BenchOptions& options);

}  // namespace billow
