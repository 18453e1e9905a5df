#pragma once

#include <algorithm>

#include "kernels/traverse/team.hpp"
#include "src/solver/mesh_tables.hpp"

namespace billow {

/// How many teams share a workspace when their scratch does not fit a team's own memory.
inline Index workspace_teams(Index tasks) {
  const Index threads = Kokkos::DefaultExecutionSpace().concurrency();
  return std::clamp<Index>(BILLOW_GPU ? threads / (4 * largest_team) : threads, 1, tasks);
}

/// Launches kernels that work in teams, and finds their scratch memory.
class TeamLauncher {
 public:
  /// `scratch_size` counts doubles; `parallelism` is how many threads one task can keep busy.
  /// A kernel that is known to fit a team's scratch memory is compiled for that alone.
  template <bool Fits = false, class Kernel>
  void launch(const char* label, const Kernel& kernel, Index tasks, Index scratch_size, Index parallelism) {
    // The bounds hold a kernel to the registers that let so many teams share a multiprocessor. Without the
    // hint, HIP passes kernels of this size through constant memory, and the host waits for each.
    using Hint = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;
    if (tasks == 0) return;
    constexpr bool is_shared = !Kernel::Team::is_alone;
    const auto threads = static_cast<int>(Kokkos::DefaultExecutionSpace().concurrency());
    const auto whole_warps = static_cast<int>(std::min<Index>(largest_team, (parallelism + 63) / 64 * 64));
    const int team_size = !is_shared ? 1 : (BILLOW_GPU ? whole_warps : std::min(threads, 4));
    if constexpr (is_shared) {
      if (Fits || scratch_size * Index{sizeof(double)} <= team_scratch_bytes) {
        Kokkos::TeamPolicy<Kokkos::LaunchBounds<largest_team, Kernel::teams_at_once>, Hint> policy(
            static_cast<int>(tasks), team_size);
        Kokkos::parallel_for(
            label,
            policy.set_scratch_size(scratch_level,
                                    Kokkos::PerTeam(static_cast<int>(scratch_size * sizeof(double)))),
            TeamLoop<Kernel, true>{kernel, tasks, scratch_size, {}});
        return;
      }
    }
    if constexpr (!is_shared || !Fits) {
      // Slices lie pages apart, so that no thread's prefetcher pulls in another's.
      const Index slice = (scratch_size + 1023) / 512 * 512;
      const Index teams = workspace_teams(tasks);
      if (static_cast<Index>(workspace_.size()) < teams * slice) {
        workspace_ = {};
        workspace_ = Kokkos::View<double*>(Kokkos::ViewAllocateWithoutInitializing("billow::workspace"),
                                           teams * slice);
      }
      Kokkos::parallel_for(
          label,
          Kokkos::TeamPolicy<Kokkos::LaunchBounds<largest_team, 1>, Hint>(static_cast<int>(teams), team_size),
          TeamLoop<Kernel, false>{kernel, tasks, slice, workspace_});
    }
  }

 private:
  Kokkos::View<double*> workspace_;
};

}  // namespace billow
