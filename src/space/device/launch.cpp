#include "src/space/device/launch.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>

#include "src/space/device/device.hpp"

namespace billow {

Index Workspace::users(Index tasks) {
  // A GPU gets a quarter of the teams that it could hold, which bounds the memory that they take.
  const Index threads = device_threads();
  return std::clamp<Index>(BILLOW_GPU ? threads / (4 * largest_team) : threads, 1, tasks);
}

double* Workspace::reserve(Index size) {
  if (static_cast<Index>(memory_.size()) < size) {
    memory_ = {};
    memory_ = DeviceArray<double>("billow::workspace", size, Memory::uninitialised);
  }
  return memory_.data();
}

void launch_on_host(const char* label, const HostKernel& kernel, Index count, Index scratch_size,
                    Workspace* workspace) {
  if (count == 0) return;
  using Host = Kokkos::DefaultHostExecutionSpace;
  const Index parts = std::min<Index>(count, Host().concurrency());
  const Index slice = scratch_size > 0 ? Workspace::slice(scratch_size) : 0;
  double* memory = slice > 0 ? workspace->reserve(parts * slice) : nullptr;
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Host, Kokkos::IndexType<Index>>(0, parts), [=](Index part) {
    kernel.run(kernel.kernel, part * count / parts, (part + 1) * count / parts, memory + part * slice);
  });
}

}  // namespace billow
