#pragma once

// Launches for a CPU, which hide the kernel's type from Kokkos. Kokkos inlines a functor into several loops
// and adds some kilobytes of its own to each launch, which would be a third of the code to compile.

#include <algorithm>

#include "kernels/traverse/team.hpp"

namespace billow {

/// A kernel that is called with the indices of a range. Each thread takes one part of them.
class HostRange {
 public:
  template <class Kernel>
  HostRange(const Kernel& kernel, Index count)
      : run_(run<Kernel>),
        kernel_(&kernel),
        count_(count),
        parts_(std::min<Index>(count, Kokkos::DefaultHostExecutionSpace().concurrency())) {}

  BILLOW_ONE_COPY void launch(const char* label) const {
    using Policy = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace, Kokkos::IndexType<Index>>;
    Kokkos::parallel_for(label, Policy(0, parts_), *this);
  }
  void operator()(Index part) const { run_(kernel_, part * count_ / parts_, (part + 1) * count_ / parts_); }

 private:
  template <class Kernel>
  static void run(const void* kernel, Index first, Index end) {
    // No store can change a local copy, so its values stay out of the loop.
    const Kernel own = *static_cast<const Kernel*>(kernel);
    for (Index index = first; index < end; ++index) own(index);
  }

  void (*run_)(const void*, Index, Index);
  const void* kernel_;
  Index count_, parts_;
};

/// A kernel that is called with each member of each team.
class HostTeams {
 public:
  using Policy = Kokkos::TeamPolicy<Kokkos::DefaultHostExecutionSpace>;

  template <class Kernel>
  HostTeams(const Kernel& kernel, int teams, int team_size)
      : run_(run<Kernel>), kernel_(&kernel), teams_(teams), team_size_(team_size) {}

  BILLOW_ONE_COPY void launch(const char* label, int scratch_bytes) const {
    Policy policy(teams_, team_size_);
    if (scratch_bytes > 0) policy.set_scratch_size(scratch_level, Kokkos::PerTeam(scratch_bytes));
    Kokkos::parallel_for(label, policy, *this);
  }
  void operator()(const Policy::member_type& member) const { run_(kernel_, member); }

 private:
  template <class Kernel>
  static void run(const void* kernel, const Policy::member_type& member) {
    (*static_cast<const Kernel*>(kernel))(member);
  }

  void (*run_)(const void*, const Policy::member_type&);
  const void* kernel_;
  int teams_, team_size_;
};

}  // namespace billow
