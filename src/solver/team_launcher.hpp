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
  template <class Kernel>
  void launch(const char* label, const Kernel& kernel, Index tasks, Index scratch_size, Index parallelism) {
    if (tasks == 0) return;
    constexpr bool is_shared = std::is_same_v<typename Kernel::Team, SharedTeam>;
    const auto threads = static_cast<int>(Kokkos::DefaultExecutionSpace().concurrency());
    const auto whole_warps = static_cast<int>(std::min<Index>(largest_team, (parallelism + 63) / 64 * 64));
    const int team_size = !is_shared ? 1 : (BILLOW_GPU ? whole_warps : std::min(threads, 4));
    const Index bytes = scratch_size * static_cast<Index>(sizeof(double));
    if (is_shared && bytes <= std::min<Index>(team_scratch_bytes, TeamPolicy::scratch_size_max(0))) {
      TeamPolicy policy(static_cast<int>(std::min<Index>(tasks, 1 << 30)), team_size);
      Kokkos::parallel_for(label, policy.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(bytes))),
                           TeamLoop<Kernel>{kernel, tasks, scratch_size, {}});
      return;
    }
    // Slices lie pages apart, so that no thread's prefetcher pulls in another's.
    const Index slice = (scratch_size + 1023) / 512 * 512;
    const Index teams = workspace_teams(tasks);
    if (static_cast<Index>(workspace_.size()) < teams * slice) {
      workspace_ = {};
      workspace_ =
          Kokkos::View<double*>(Kokkos::ViewAllocateWithoutInitializing("billow::workspace"), teams * slice);
    }
    Kokkos::parallel_for(label, TeamPolicy(static_cast<int>(teams), team_size),
                         TeamLoop<Kernel>{kernel, tasks, slice, workspace_});
  }

 private:
  Kokkos::View<double*> workspace_;
};

}  // namespace billow
