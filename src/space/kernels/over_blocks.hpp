#pragma once

// Launches the kernels that take whole blocks, in a CPU's shape or a GPU's.

#include <algorithm>

#include "kernels/limiter/cpu/limited_stage.hpp"
#include "kernels/limiter/gpu/calm_stage.hpp"
#include "kernels/limiter/gpu/limited_stage.hpp"
#include "kernels/limiter/gpu/reconcile.hpp"
#include "kernels/traversal/cpu/dg_stage.hpp"
#include "kernels/traversal/gpu/dg_stage.hpp"
#include "src/space/device/device.hpp"
#include "src/space/kernels/flow_kernel.hpp"

namespace billow {

/// The blocks that each team of a GPU's kernel takes, and what it needs for them.
struct TeamOfBlocks {
  int blocks;
  Index scratch_size, threads;

  template <class Kernel>
  static TeamOfBlocks of(const Kernel& kernel) {
    const BlockThreads each = kernel.threads();
    const ScratchNeed need{kernel.common_scratch(), block_spacing(kernel)};
    const int count = blocks_per_team(each, warp_threads, need);
    return {count, need.of(count), Index{each.sets} * in_whole_warps(count * each.per_set)};
  }

  /// Tells the work how many blocks each team takes, and returns the size of the launch.
  Tasks divide(Work& work) const {
    work.per_team = blocks;
    return {work.tasks(), scratch_size, threads};
  }
};

/// DG, and the limiter, take whole blocks.
template <class Form, class Real, FormRole Role>
struct OverBlocks {
  static constexpr bool is_limited = Role == FormRole::limited, takes_terms = Role == FormRole::split;
  template <int Nodes>
  using CpuStage = std::conditional_t<is_limited, CpuLimitedStage<Form, Real, Nodes>,
                                      CpuDgStage<Form, Real, Nodes, takes_terms>>;
  /// A GPU's stage without the terms is a kernel of its own, since they take registers. Where the tests run
  /// that shape on a CPU, one kernel serves.
  template <int Nodes, bool TakesTerms = takes_terms>
  using GpuStage =
      std::conditional_t<is_limited, GpuLimitedStage<Form, Nodes>, GpuDgStage<Form, Nodes, TakesTerms>>;

  /// Loops of four are mostly overhead. Each such kernel costs build time, so only the schemes that large
  /// runs use get one.
  static constexpr bool unrolls_degree_three = (BILLOW_TUNED || BILLOW_SANITIZED) && axes_of<Form> == 2 &&
                                               Form::features.flow && Role != FormRole::flux &&
                                               !(is_limited && Form::Space::is_sphere);

  /// On a GPU, indices that are not known take more instructions than the arithmetic. So degree 7 has kernels
  /// of its own too, if a block is sure to fit a team's scratch memory.
  static constexpr bool fixes_degree_seven = unrolls_degree_three && !is_cpu_shape<Real> && takes_terms &&
                                             !IsCurved<Form> &&
                                             sizeof(typename Form::template Point<double>) <= 256;

  /// Calls start(Constant<Nodes>) with the `Nodes` of the mesh's kernels.
  template <class Start>
  static void with_nodes(const MeshViews& mesh, const Start& start) {
    if constexpr (unrolls_degree_three) {
      if (mesh.sbp.is_dg && mesh.layout.nodes == 4) return start(Constant<4>{});
    }
    if constexpr (fixes_degree_seven) {
      if (mesh.layout.nodes == 8) return start(Constant<8>{});
    }
    start(Constant<0>{});
  }

  static Index gpu_scratch_size(const EquationSettings& settings, const FlowViews& views) {
    return TeamOfBlocks::of(make_flow_kernel<GpuStage<0>>(settings, views)).scratch_size;
  }
  static Index scratch_size(const EquationSettings& settings, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      return billow::scratch_size(make_flow_kernel<CpuStage<0>>(settings, views));
    } else {
      return gpu_scratch_size(settings, views);
    }
  }

  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    with_nodes(views.stage.mesh,
               [&](auto nodes) { start_with<decltype(nodes)::value>(label, context, views); });
  }

  template <int Nodes>
  static void start_with(const char* label, LaunchContext& context, const FlowViews& views) {
    if (views.work.size() == 0) return;
    if constexpr (is_cpu_shape<Real>) {
      const auto kernel = make_flow_kernel<CpuStage<Nodes>>(context.settings, views);
      launch_on_host(label, {run_stretch<CpuStage<Nodes>>, &kernel}, views.work.size(),
                     scratch_size(context.settings, views), &context.workspace);
    } else if (takes_terms && (views.stage.viscous_fluxes.is_present() || views.stage.carried_tracers > 0)) {
      constexpr int fixed = takes_terms && IsCurved<Form> ? 0 : Nodes;  // That kernel would spill.
      start_teams_of<GpuStage<fixed>, fixed>(label, context, views);
    } else {
      start_teams_of<GpuStage<Nodes, takes_terms && !BILLOW_GPU>, Nodes>(label, context, views);
    }
  }

  template <class Kernel, int Nodes>
  static void start_teams_of(const char* label, LaunchContext& context, const FlowViews& views) {
    auto kernel = make_flow_kernel<Kernel>(context.settings, views);
    Tasks tasks = TeamOfBlocks::of(kernel).divide(kernel.work);
    if constexpr (is_limited) {
      // The host does not know how many blocks are left, so it launches enough teams to fill the GPU.
      if (advance_calm_blocks<Nodes>(label, context, views))
        tasks.count = kernel.teams_for_rough =
            std::clamp<Index>(device_threads() / tasks.parallelism, 1, tasks.count);
    }
    launch_teams<(Nodes > 0)>(label, kernel, tasks, context.workspace);
  }

  /// If the stage looks for calm blocks, this advances them, lists the others and returns true.
  template <int Nodes>
  static bool advance_calm_blocks([[maybe_unused]] const char* label, [[maybe_unused]] LaunchContext& context,
                                  [[maybe_unused]] const FlowViews& views) {
    if constexpr (finds_calm_blocks<Form>) {
      auto kernel = make_flow_kernel<GpuCalmStage<Form, Nodes>>(context.settings, views);
      if (!looks_for_calm(BlockFrame<Form, double, Nodes>{kernel.form, views.stage})) return false;
      fill_on_device({reinterpret_cast<double*>(views.limiter.rough.count.data()), 1}, 0.0);
      const Tasks tasks = TeamOfBlocks::of(kernel).divide(kernel.work);
      launch_teams<(Nodes > 0)>(label, kernel, tasks, context.workspace);
    }
    return finds_calm_blocks<Form>;
  }
};

/// A limiter's blocks agree on θ at their interfaces.
template <class Form, class Real>
struct OverInterfaces {
  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      const auto kernel = make_flow_kernel<CpuReconcile<Form, Real>>(context.settings, views);
      launch_on_host(label, {run_stretch<CpuReconcile<Form, Real>>, &kernel}, views.work.size());
    } else {
      // A team takes a block for each of its threads, unless that would leave too few teams to fill the GPU.
      using Kernel = GpuReconcile<Form>;
      constexpr int threads = Kernel::most_blocks;
      auto kernel = make_flow_kernel<Kernel>(context.settings, views);
      const Index least = std::max(1, threads / views.stage.mesh.layout.rows);
      kernel.work.per_team =
          static_cast<int>(std::clamp<Index>(views.work.size() * threads / device_threads(), least, threads));
      launch_teams<true>(label, kernel,
                         {kernel.work.tasks(), sizeof(typename Kernel::Scratch) / sizeof(double), threads},
                         context.workspace);
    }
  }
};

}  // namespace billow
