#pragma once

#include <algorithm>

#include "kernels/traverse/team.hpp"
#include "src/solver/host_launch.hpp"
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
    if (tasks == 0) return;
    constexpr bool is_shared = !Kernel::Team::is_alone;
    const auto threads = static_cast<int>(Kokkos::DefaultExecutionSpace().concurrency());
    const auto whole_warps = static_cast<int>(std::min<Index>(largest_team, (parallelism + 63) / 64 * 64));
    const int team_size = !is_shared ? 1 : (BILLOW_GPU ? whole_warps : std::min(threads, 4));
    if constexpr (is_shared) {
      if (const Index bytes = scratch_size * Index{sizeof(double)}; Fits || bytes <= team_scratch_bytes) {
        return start<Kernel::teams_at_once>(label, TeamLoop<Kernel, true>{kernel, tasks, scratch_size, {}},
                                            static_cast<int>(tasks), team_size, static_cast<int>(bytes));
      }
    }
    if constexpr (!is_shared || !Fits) {
      // Slices lie pages apart, so that no thread's prefetcher pulls in another's.
      const Index slice = (scratch_size + 1023) / 512 * 512;
      const Index teams = workspace_teams(tasks);
      start<1>(label, TeamLoop<Kernel, false>{kernel, tasks, slice, workspace(teams * slice)},
               static_cast<int>(teams), team_size, 0);
    }
  }

 private:
  template <int TeamsAtOnce, class Loop>
  static void start(const char* label, const Loop& loop, int teams, int team_size, int scratch_bytes) {
#if BILLOW_GPU
    // The bounds hold a kernel to the registers that let so many teams share a multiprocessor. Without the
    // hint, HIP passes kernels of this size through constant memory, and the host waits for each.
    using Hint = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;
    Kokkos::TeamPolicy<Kokkos::LaunchBounds<largest_team, TeamsAtOnce>, Hint> policy(teams, team_size);
    Kokkos::parallel_for(label, policy.set_scratch_size(scratch_level, Kokkos::PerTeam(scratch_bytes)), loop);
#else
    HostTeams(loop, teams, team_size).launch(label, scratch_bytes);
#endif
  }

  BILLOW_ONE_COPY Array<double> workspace(Index size) {
    if (static_cast<Index>(workspace_.size()) < size) {
      workspace_ = {};
      workspace_ = Kokkos::View<double*>(Kokkos::ViewAllocateWithoutInitializing("billow::workspace"), size);
    }
    return workspace_;
  }

  Kokkos::View<double*> workspace_;
};

}  // namespace billow
