#pragma once

#include "kernels/core/real.hpp"
#include "src/space/device/memory.hpp"

namespace billow {

/// The scratch memory of CPU threads, and of GPU teams that need more than their own. It grows as needed.
class Workspace {
 public:
  /// Returns how many threads or teams work at once, each in its own slice.
  static Index users(Index tasks);
  /// Returns the doubles in a slice. Slices lie pages apart, so that no thread's prefetcher pulls in
  /// another's.
  static Index slice(Index scratch_size) {
    constexpr Index page = 512;
    return (scratch_size + 2 * page - 1) / page * page;
  }

  double* reserve(Index size);

 private:
  DeviceArray<double> memory_;
};

}  // namespace billow
