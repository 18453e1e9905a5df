#pragma once

// Launches kernels in a GPU's shape. The tests also do so on a CPU.

#include <algorithm>

#include "kernels/traversal/gpu/team.hpp"
#include "src/space/device/device.hpp"
#include "src/space/device/launch.hpp"

namespace billow {

/// A GPU's fast scratch memory is Kokkos' level 0. On a CPU only level 1 is large enough.
constexpr int scratch_level = BILLOW_GPU ? 0 : 1;

/// Gives a kernel its team, its tasks and its scratch memory. If that memory is the team's own, a team has
/// one task. Otherwise a few teams divide the tasks and the workspace.
template <class Kernel, bool InScratch>
struct TeamLoop {
  Kernel kernel;
  Index tasks, scratch_size;
  double* workspace;

  BILLOW_INLINE void operator()(const GpuTeam::Member& member) const {
    const GpuTeam team{member};
    const Index rank = member.league_rank();
    if constexpr (InScratch) {
      void* scratch = member.team_scratch(int{scratch_level}).get_shmem(scratch_size * sizeof(double));
#ifdef __CUDA_ARCH__
      __builtin_assume(__isShared(scratch));
#endif
      kernel(team, rank, static_cast<double*>(scratch));
    } else {
      const Index end = (rank + 1) * tasks / member.league_size();
      for (Index task = rank * tasks / member.league_size(); task < end; ++task) {
        kernel(team, task, workspace + rank * scratch_size);
        team.barrier();
      }
    }
  }
};

#if !BILLOW_GPU
/// Hides a TeamLoop's type from Kokkos, as HostKernel does.
struct HostTeamLoop {
  void (*run)(const void* loop, const GpuTeam::Member& member);
  const void* loop;

  void operator()(const GpuTeam::Member& member) const { run(loop, member); }
};
#endif

template <int ThreadsAtOnce, class Loop>
void start_teams(const char* label, const Loop& loop, Index teams, int team_size, Index scratch_bytes) {
#if BILLOW_GPU
  // The bounds name one large team. For several small ones, Kokkos would refuse a GPU that has too little
  // scratch memory for them all.
  using Bounds = Kokkos::LaunchBounds<ThreadsAtOnce, 1>;
  Kokkos::TeamPolicy<Bounds, ByArguments> policy(static_cast<int>(teams), team_size);
  const Loop& functor = loop;
#else
  Kokkos::TeamPolicy<> policy(static_cast<int>(teams), team_size);
  const HostTeamLoop functor{
      [](const void* own, const GpuTeam::Member& member) { (*static_cast<const Loop*>(own))(member); },
      &loop};
#endif
  policy.set_scratch_size(scratch_level, Kokkos::PerTeam(static_cast<int>(scratch_bytes)));
  Kokkos::parallel_for(label, policy, functor);
}

template <bool AlwaysFits, class Kernel>
void launch_teams(const char* label, const Kernel& kernel, const Tasks& tasks, Workspace& workspace) {
  if (tasks.count == 0) return;
  constexpr int largest_cpu_team = 4;
  const int team_size =
      BILLOW_GPU ? in_whole_warps(static_cast<int>(std::min<Index>(largest_team, tasks.parallelism)))
                 : std::min(device_threads(), largest_cpu_team);
  const Index bytes = tasks.scratch_size * Index{sizeof(double)};
  if (AlwaysFits || bytes <= team_scratch_bytes) {
    start_teams<threads_at_once_of<Kernel>()>(
        label, TeamLoop<Kernel, true>{kernel, tasks.count, tasks.scratch_size, nullptr}, tasks.count,
        team_size, bytes);
  } else if constexpr (!AlwaysFits) {
    const Index slice = Workspace::slice(tasks.scratch_size);
    const Index teams = Workspace::users(tasks.count);
    start_teams<largest_team>(
        label, TeamLoop<Kernel, false>{kernel, tasks.count, slice, workspace.reserve(teams * slice)}, teams,
        team_size, 0);
  }
}

}  // namespace billow
