#pragma once

// Binds the kernels that go block by block or tile by tile. They differ between a CPU's shape and a GPU's.

#include <algorithm>

#include "kernels/limiter/cpu/limited_stage.hpp"
#include "kernels/limiter/gpu/calm_stage.hpp"
#include "kernels/limiter/gpu/limited_stage.hpp"
#include "kernels/limiter/gpu/reconcile.hpp"
#include "kernels/traversal/cpu/dg_stage.hpp"
#include "kernels/traversal/cpu/tile_stage.hpp"
#include "kernels/traversal/gpu/dg_stage.hpp"
#include "kernels/traversal/gpu/line_stage.hpp"
#include "src/space/device/device.hpp"
#include "src/space/kernels/bind.hpp"

namespace billow {

/// What a form is for.
enum class FormRole { flux, split, limited };

/// Constructs a kernel from those of the views that it has members for.
template <class Kernel>
Kernel make_flow_kernel(const EquationSettings& settings, const FlowViews& views) {
  const decltype(Kernel::form) form(settings);
  if constexpr (requires {
                  &Kernel::limiter;
                  &Kernel::dense;
                }) {
    return {form, views.stage, views.work, views.limiter, views.dense};
  } else if constexpr (requires { &Kernel::dense; }) {
    return {form, views.stage, views.work, views.dense};
  } else if constexpr (requires { &Kernel::limiter; }) {
    return {form, views.stage, views.work, views.limiter};
  } else if constexpr (requires { &Kernel::tiles; }) {
    return {form, views.stage, views.work, views.tiles};
  } else {
    return {form, views.stage, views.work};
  }
}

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
};

/// DG, and any limited scheme, takes whole blocks.
template <class Form, class Real, FormRole Role>
struct OverBlocks {
  static constexpr bool is_limited = Role == FormRole::limited;
  template <int Nodes>
  using CpuStage =
      std::conditional_t<is_limited, CpuLimitedStage<Form, Real, Nodes>, CpuDgStage<Form, Real, Nodes>>;
  template <int Nodes>
  using GpuStage = std::conditional_t<is_limited, GpuLimitedStage<Form, Nodes>, GpuDgStage<Form, Nodes>>;

  /// Loops of four are mostly overhead. Each such kernel costs build time, so only the schemes that large
  /// runs use get one.
  static constexpr bool unrolls_degree_three = (BILLOW_TUNED || BILLOW_SANITIZED) && axes_of<Form> == 2 &&
                                               Form::features.flow && Role != FormRole::flux &&
                                               !(is_limited && Form::Space::is_sphere);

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
    if constexpr (unrolls_degree_three) {
      const MeshViews& mesh = views.stage.mesh;
      if (mesh.sbp.is_dg && mesh.layout.nodes == 4) return start_with<4>(label, context, views);
    }
    start_with<0>(label, context, views);
  }

  template <int Nodes>
  static void start_with(const char* label, LaunchContext& context, const FlowViews& views) {
    if (views.work.size() == 0) return;
    if constexpr (is_cpu_shape<Real>) {
      const auto kernel = make_flow_kernel<CpuStage<Nodes>>(context.settings, views);
      launch_on_host(label, {run_stretch<CpuStage<Nodes>>, &kernel}, views.work.size(),
                     scratch_size(context.settings, views), &context.workspace);
    } else {
      auto kernel = make_flow_kernel<GpuStage<Nodes>>(context.settings, views);
      Tasks tasks = divide_work(kernel);
      if constexpr (is_limited) {
        if constexpr (finds_calm_blocks<Form>) {
          if (looks_for_calm(BlockFrame<Form, double, Nodes>{kernel.form, views.stage})) {
            auto calm = make_flow_kernel<GpuCalmStage<Form, Nodes>>(context.settings, views);
            fill_on_device({reinterpret_cast<double*>(views.limiter.rough.count.data()), 1}, 0.0);
            const Tasks calm_tasks = divide_work(calm);
            launch_teams<(Nodes > 0)>(label, calm, calm_tasks, context.workspace);
            // The host does not know how many blocks are left, and launches enough teams to fill the GPU.
            tasks.count = kernel.teams_for_rough =
                std::clamp<Index>(device_threads() / tasks.parallelism, 1, tasks.count);
          }
        }
      }
      launch_teams<(Nodes > 0)>(label, kernel, tasks, context.workspace);
    }
  }

  /// Tells a GPU's kernel how many blocks each team takes, and returns the size of its launch.
  template <class Kernel>
  static Tasks divide_work(Kernel& kernel) {
    const TeamOfBlocks team = TeamOfBlocks::of(kernel);
    kernel.work.per_team = team.blocks;
    return {kernel.work.tasks(), team.scratch_size, team.threads};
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
      constexpr int threads = 128;
      auto kernel = make_flow_kernel<GpuReconcile<Form>>(context.settings, views);
      const Index least = std::max(1, threads / (2 * views.stage.mesh.layout.rows));
      const Index blocks = std::clamp<Index>(views.work.size() * threads / device_threads(), least, threads);
      kernel.work.per_team = static_cast<int>(blocks);
      launch_teams<true>(label, kernel, {kernel.work.tasks(), blocks, threads}, context.workspace);
    }
  }
};

/// Finite differences without a limiter take tiles.
template <class Form, class Real>
struct OverTiles {
  /// Calls use(kernel) with a GPU's kernel for the tiles' axis, which knows how many lines a team takes.
  template <int Axis = 0, class Use>
  static void with_gpu_kernel(const EquationSettings& settings, const FlowViews& views, const Use& use) {
    if constexpr (Axis + 1 < axes_of<Form>) {
      if (views.tiles.axis > Axis) return with_gpu_kernel<Axis + 1>(settings, views, use);
    }
    auto kernel = make_flow_kernel<GpuLineStage<Form, Axis>>(settings, views);
    const auto size_with = [&](int lines) {
      kernel.work.per_team = lines;
      return billow::scratch_size(kernel);
    };
    const ScratchNeed need{size_with(0), size_with(1) - size_with(0)};
    kernel.work.per_team = lines_per_team(Axis, kernel.parts(), need);
    use(kernel);
  }

  static Index gpu_scratch_size(const EquationSettings& settings, const FlowViews& views) {
    Index size = 0;
    with_gpu_kernel(settings, views, [&](const auto& kernel) { size = billow::scratch_size(kernel); });
    return size;
  }
  static Index scratch_size(const EquationSettings& settings, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      return billow::scratch_size(make_flow_kernel<CpuTileStage<Form, Real>>(settings, views));
    } else {
      return gpu_scratch_size(settings, views);
    }
  }

  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      const auto kernel = make_flow_kernel<CpuTileStage<Form, Real>>(context.settings, views);
      launch_on_host(label, {run_tasks<CpuTileStage<Form, Real>>, &kernel}, views.work.size(),
                     billow::scratch_size(kernel), &context.workspace);
    } else {
      with_gpu_kernel(context.settings, views, [&](const auto& kernel) {
        const Index lines = kernel.work.per_team;
        launch_teams<true>(
            label, kernel,
            {parts_needed(kernel.segments(), lines), billow::scratch_size(kernel), lines * kernel.parts()},
            context.workspace);
      });
    }
  }
};

template <class Form, class Real>
struct OverTilesForMaxima {
  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    const Form form(context.settings);
    const MeshViews& mesh = views.stage.mesh;
    const FieldView& state = views.stage.input.own;
    if constexpr (is_cpu_shape<Real>) {
      launch_range(label, mesh.layout.blocks * views.tiles.per_block(),
                   CpuTileMaxima<Form, Real>{form, mesh, state, views.tiles});
    } else {
      constexpr int nodes_per_thread = 6;
      const auto nodes = static_cast<int>(mesh.layout.bundle_stride);
      const int pieces = parts_needed(nodes, nodes_per_thread * largest_team);
      const GpuLineMaxima<Form> kernel{
          form, mesh, state, views.tiles.maxima, pieces, parts_needed(nodes, pieces)};
      launch_teams<true>(label, kernel,
                         {mesh.layout.blocks * pieces, kernel.scratch_size,
                          parts_needed(kernel.piece_nodes, nodes_per_thread)},
                         context.workspace);
    }
  }
};

template <class Form, class Real, FormRole Role>
void bind_flow(Kernels& kernels) {
  using Blocks = OverBlocks<Form, Real, Role>;
  using Tiled = OverTiles<Form, Real>;
  kernels.scratch_size = Blocks::scratch_size;
  kernels.gpu_scratch_size = Blocks::gpu_scratch_size;
  if constexpr (Role == FormRole::limited) {
    bind<Blocks>(kernels, kernels.flow.advance, "billow::limited_stage");
    bind<OverInterfaces<Form, Real>>(kernels, kernels.flow.reconcile, "billow::reconcile_interfaces");
  } else if (!kernels.traits.is_tiled) {
    bind<Blocks>(kernels, kernels.flow.advance, "billow::block_stage");
  } else {
    bind<Tiled>(kernels, kernels.flow.advance, "billow::tile_stage");
    bind<OverTilesForMaxima<Form, Real>>(kernels, kernels.flow.find_maxima, "billow::block_maxima");
    kernels.scratch_size = Tiled::scratch_size;
    kernels.gpu_scratch_size = Tiled::gpu_scratch_size;
  }
}

}  // namespace billow
