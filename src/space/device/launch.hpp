#pragma once

// The ways to launch a kernel. On a CPU they hide its type from Kokkos, which would inline it into several
// loops and add some kilobytes of its own. So a CPU's kernels are compiled without Kokkos' headers.

#include "kernels/traversal/cpu/thread.hpp"
#include "kernels/traversal/shapes.hpp"
#include "src/space/device/workspace.hpp"

#if BILLOW_GPU
#include <Kokkos_Core.hpp>
#endif

namespace billow {

/// A kernel whose type is hidden. run() does the indices from `first` to `end`.
struct HostKernel {
  void (*run)(const void* kernel, Index first, Index end, double* scratch);
  const void* kernel;
};
/// Gives each of the host's threads one stretch of the indices, and so many doubles of the workspace.
void launch_on_host(const char* label, const HostKernel& kernel, Index count, Index scratch_size = 0,
                    Workspace* workspace = nullptr);

// In these, no store can change the local copy of a kernel, so its values stay out of the loops.

template <class Kernel>
void run_range(const void* kernel, Index first, Index end, double* /*scratch*/) {
  const Kernel own = *static_cast<const Kernel*>(kernel);
  for (Index index = first; index < end; ++index) own(index);
}
template <class Kernel>
void run_stretch(const void* kernel, Index first, Index end, double* scratch) {
  const Kernel own = *static_cast<const Kernel*>(kernel);
  own(first, end, scratch);
}
template <class Kernel>
void run_tasks(const void* kernel, Index first, Index end, double* scratch) {
  const Kernel own = *static_cast<const Kernel*>(kernel);
  for (Index task = first; task < end; ++task) own(CpuThread{}, task, scratch);
}

#if BILLOW_GPU
/// A property of a launch that makes Kokkos pass the kernel's struct as an argument. By default it copies one
/// of 512 bytes or more to constant memory, and the host waits for each such kernel before it starts the
/// next.
using ByArguments = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;
#endif

/// Calls kernel(index) for each index below `count`.
template <class Kernel>
void launch_range(const char* label, Index count, const Kernel& kernel) {
  if (count == 0) return;
#if BILLOW_GPU
  constexpr int team = 128;
  using Bounds = Kokkos::LaunchBounds<team, threads_at_once_of<Kernel>() / team>;
  using Policy = Kokkos::RangePolicy<Kokkos::IndexType<Index>, Bounds, ByArguments>;
  Kokkos::parallel_for(label, Policy(0, count), kernel);
#else
  launch_on_host(label, {run_range<Kernel>, &kernel}, count);
#endif
}

/// The size of a launch in which each task has scratch memory.
struct Tasks {
  Index count;
  Index scratch_size;  ///< A task needs so many doubles.
  Index parallelism;   ///< It can keep so many of a GPU's threads busy.
};

/// Runs a kernel in a GPU's shape. One that `AlwaysFits` a team's own scratch memory is compiled for that
/// alone. launch_teams.hpp defines it.
template <bool AlwaysFits, class Kernel>
void launch_teams(const char* label, const Kernel& kernel, const Tasks& tasks, Workspace& workspace);

/// Calls kernel(team, task, scratch) for each task, in the shape that goes with `Real`.
template <class Real, bool AlwaysFits, class Kernel>
void launch_tasks(const char* label, const Kernel& kernel, const Tasks& tasks, Workspace& workspace) {
  if constexpr (is_cpu_shape<Real>) {
    launch_on_host(label, {run_tasks<Kernel>, &kernel}, tasks.count, tasks.scratch_size, &workspace);
  } else {
    launch_teams<AlwaysFits>(label, kernel, tasks, workspace);
  }
}

}  // namespace billow
