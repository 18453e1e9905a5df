#pragma once

// Binds the kernels that go block by block or tile by tile. They differ between a CPU's shape and a GPU's.

#include "kernels/limiter/cpu/limited_stage.hpp"
#include "kernels/limiter/gpu/limited_stage.hpp"
#include "kernels/traversal/cpu/dg_stage.hpp"
#include "kernels/traversal/gpu/dg_stage.hpp"
#include "kernels/traversal/tile_stage.hpp"
#include "src/space/kernels/bind.hpp"

namespace billow {

/// What a form is for.
enum class FormRole { flux, split, limited };

/// Constructs a kernel from those of the views that it has members for.
template <class Kernel>
Kernel make_flow_kernel(const EquationSettings& settings, const FlowViews& views) {
  const decltype(Kernel::form) form(settings);
  if constexpr (requires { &Kernel::limiter; }) {
    return {form, views.stage, views.work, views.limiter};
  } else if constexpr (requires { &Kernel::tiles; }) {
    return {form, views.stage, views.work, views.tiles};
  } else {
    return {form, views.stage, views.work};
  }
}

/// DG, and any limited scheme, takes whole blocks.
template <class Form, class Real, FormRole Role>
struct OverBlocks {
  static constexpr bool is_limited = Role == FormRole::limited;
  template <int Nodes>
  using CpuStage =
      std::conditional_t<is_limited, CpuLimitedStage<Form, Real, Nodes>, CpuDgStage<Form, Real, Nodes>>;
  using GpuStage = std::conditional_t<is_limited, GpuLimitedStage<Form>, GpuDgStage<Form>>;

  /// Loops of four are mostly overhead on a CPU. Each such kernel costs build time, so only the schemes that
  /// large runs use get one.
  static constexpr bool unrolls_degree_three = (BILLOW_TUNED || BILLOW_SANITIZED) && axes_of<Form> == 2 &&
                                               Form::features.flow && Role != FormRole::flux &&
                                               !(is_limited && Form::Space::is_sphere);

  static Index gpu_scratch_size(const EquationSettings& settings, const FlowViews& views) {
    return billow::scratch_size(make_flow_kernel<GpuStage>(settings, views));
  }
  static Index scratch_size(const EquationSettings& settings, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      return billow::scratch_size(make_flow_kernel<CpuStage<0>>(settings, views));
    } else {
      return gpu_scratch_size(settings, views);
    }
  }

  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    const Index scratch = scratch_size(context.settings, views);
    if constexpr (is_cpu_shape<Real>) {
      const MeshViews& mesh = views.stage.mesh;
      if constexpr (unrolls_degree_three) {
        if (mesh.sbp.is_dg && mesh.layout.nodes == 4)
          return start_on_cpu<CpuStage<4>>(label, context, views, scratch);
      }
      start_on_cpu<CpuStage<0>>(label, context, views, scratch);
    } else {
      const Index blocks = views.work.per_team;
      launch_teams<false>(label, make_flow_kernel<GpuStage>(context.settings, views),
                          {views.work.tasks(), blocks * scratch, blocks * views.tiles.largest_tile},
                          context.workspace);
    }
  }

  template <class Kernel>
  static void start_on_cpu(const char* label, LaunchContext& context, const FlowViews& views, Index scratch) {
    const auto kernel = make_flow_kernel<Kernel>(context.settings, views);
    launch_on_host(label, {run_stretch<Kernel>, &kernel}, views.work.size(), scratch, &context.workspace);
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
      auto kernel = make_flow_kernel<GpuReconcile<Form>>(context.settings, views);
      const int face_nodes = 2 * views.stage.mesh.layout.rows;
      kernel.work.per_team = std::max(1, busy_threads / face_nodes);
      launch_teams<true>(label, kernel, {kernel.work.tasks(), 1, Index{kernel.work.per_team} * face_nodes},
                         context.workspace);
    }
  }
};

/// Finite differences without a limiter take tiles.
template <class Form, class Real>
struct OverTiles {
  /// Calls use(kernel). A GPU has a kernel for each axis.
  template <class Number, class Use>
  static void with_kernel(const EquationSettings& settings, const FlowViews& views, const Use& use) {
    if constexpr (is_cpu_shape<Number> || axes_of<Form> == 1) {
      use(make_flow_kernel<TileStage<Form, Number>>(settings, views));
    } else {
      if (views.tiles.axis == 0) use(make_flow_kernel<TileStage<Form, Number, 0>>(settings, views));
      if (views.tiles.axis == 1) use(make_flow_kernel<TileStage<Form, Number, 1>>(settings, views));
      if constexpr (axes_of<Form> == 3) {
        if (views.tiles.axis == 2) use(make_flow_kernel<TileStage<Form, Number, 2>>(settings, views));
      }
    }
  }

  template <class Number>
  static Index scratch_size(const EquationSettings& settings, const FlowViews& views) {
    Index size = 0;
    with_kernel<Number>(settings, views, [&](const auto& kernel) { size = billow::scratch_size(kernel); });
    return size;
  }

  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    const Tasks tasks{views.work.size(), scratch_size<Real>(context.settings, views),
                      views.tiles.largest_tile};
    with_kernel<Real>(context.settings, views, [&](const auto& kernel) {
      launch_tasks<Real, true>(label, kernel, tasks, context.workspace);
    });
  }
};

template <class Form, class Real>
struct OverTilesForMaxima {
  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    using Kernel = TileMaxima<Form, Real>;
    const MeshViews& mesh = views.stage.mesh;
    launch_tasks<Real, true>(
        label, Kernel{Form(context.settings), mesh, views.stage.input.own, views.tiles},
        {mesh.layout.blocks * views.tiles.per_block(), Kernel::scratch_size, views.tiles.largest_tile},
        context.workspace);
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
    kernels.scratch_size = Tiled::template scratch_size<Real>;
    kernels.gpu_scratch_size = Tiled::template scratch_size<double>;
  }
}

}  // namespace billow
