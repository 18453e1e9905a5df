#pragma once

// Launches DG's pass from the state to a diffusive flux, in a CPU's shape or a GPU's.

#include "src/space/kernels/over_blocks.hpp"

namespace billow {

template <class Form, class Real, FormRole Role>
struct OverGradients {
  template <class Law>
  static void start(const char* label, LaunchContext& context, const BlockGradientViews<Law>& views) {
    if (views.work.size() == 0) return;
    // Each fixed degree costs build time, and a CPU gains little from it here.
    constexpr bool may_fix = !IsCurved<Form> && (Role == FormRole::split || !is_cpu_shape<Real>);
    OverBlocks<Form, Real, Role>::with_nodes(views.stage.mesh, [&](auto nodes) {
      start_with<may_fix ? decltype(nodes)::value : 0>(label, context, views);
    });
  }

  template <int Nodes, class Law>
  static void start_with(const char* label, LaunchContext& context, const BlockGradientViews<Law>& views) {
    if constexpr (is_cpu_shape<Real>) {
      using Kernel = CpuGradients<Form, Real, Nodes, Law>;
      const auto kernel = make_kernel<Kernel>(context.settings, views);
      launch_on_host(label, {run_stretch<Kernel>, &kernel}, views.work.size(), scratch_size(kernel),
                     &context.workspace);
    } else {
      auto kernel = make_kernel<GpuGradients<Form, Nodes, Law>>(context.settings, views);
      const Tasks tasks = TeamOfBlocks::of(kernel).divide(kernel.views.work);
      launch_teams<(Nodes > 0)>(label, kernel, tasks, context.workspace);
    }
  }
};

}  // namespace billow
