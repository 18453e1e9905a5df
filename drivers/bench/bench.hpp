#pragma once

#include "drivers/study/variation.hpp"
#include "include/billow/billow.hpp"

namespace billow {

struct BenchOptions {
  RunOptions common;  ///< The case and its overrides.
  std::vector<Variation> variations;
  double seconds{1};  ///< How long the steps of each combination are timed.
  std::string json;   ///< The file for the results, or empty if none is wanted.
  bool only_gpu_scratch{false};
};

/// Measures the machine and every combination, and prints a table. This function is collective.
void run_bench(const BenchOptions& options);

}  // namespace billow
