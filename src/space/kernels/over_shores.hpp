#pragma once

// Launches the stage of water with shores, in a CPU's shape or a GPU's.

#include <algorithm>

#include "kernels/shores/stage.hpp"
#include "src/space/device/device.hpp"
#include "src/space/kernels/flow_kernel.hpp"

namespace billow {

template <class Form, class Real>
struct OverShores {
  /// Short loops are mostly overhead, so the operators that floods use have kernels of their own: DG of
  /// degree 3, and those with windows of three nodes.
  static constexpr bool unrolls = (BILLOW_TUNED || BILLOW_SANITIZED) && axes_of<Form> == 2;

  static Index gpu_scratch_size(const EquationSettings& settings, const FlowViews& views) {
    auto kernel = make_flow_kernel<GpuShoreStage<Form, 0, 0>>(settings, views);
    return divide_work(kernel).scratch_size;
  }
  static Index scratch_size(const EquationSettings& settings, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      return billow::scratch_size(make_flow_kernel<CpuShoreStage<Form, Real, 0, 0>>(settings, views));
    } else {
      return gpu_scratch_size(settings, views);
    }
  }

  static void start(const char* label, LaunchContext& context, const FlowViews& views) {
    if (views.work.size() == 0) return;
    if constexpr (unrolls) {
      const ShoreOperator& sbp = views.shores.sbp;
      if (sbp.span == 3 && sbp.reach == 2) return start_with<0, 3>(label, context, views);
      if constexpr (!Form::Space::is_sphere) {
        if (sbp.span == 4 && views.stage.mesh.layout.nodes == 4)
          return start_with<4, 4>(label, context, views);
      }
    }
    start_with<0, 0>(label, context, views);
  }

  template <int Nodes, int Span>
  static void start_with(const char* label, LaunchContext& context, const FlowViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      using Kernel = CpuShoreStage<Form, Real, Nodes, Span>;
      const auto kernel = make_flow_kernel<Kernel>(context.settings, views);
      launch_on_host(label, {run_stretch<Kernel>, &kernel}, views.work.size(),
                     scratch_size(context.settings, views), &context.workspace);
    } else {
      auto kernel = make_flow_kernel<GpuShoreStage<Form, Nodes, Span>>(context.settings, views);
      const Tasks tasks = divide_work(kernel);
      launch_teams<(Nodes > 0)>(label, kernel, tasks, context.workspace);
    }
  }

  /// Tells a GPU's kernel how many blocks and lines each team takes, and returns the size of its launch.
  template <int Nodes, int Span>
  static Tasks divide_work(GpuShoreStage<Form, Nodes, Span>& kernel) {
    constexpr int usual_team = Nodes > 0 ? 64 : 192;
    const Layout& layout = kernel.stage.mesh.layout;
    const int threads_per_line = Nodes > 0 ? 1 : layout.nodes;
    Index lines = usual_team / threads_per_line;
    if constexpr (Nodes == 0) lines = std::min(lines, ScratchNeed{0, kernel.line_size()}.fitting());
    const int most = std::max(1, static_cast<int>(lines));
    kernel.work.per_team = std::max(1, most / layout.rows);
    kernel.lines_at_once = even_part(kernel.work.per_team * layout.rows, most);
    return {kernel.work.tasks(), kernel.lines_at_once * kernel.line_size(),
            Index{kernel.lines_at_once} * threads_per_line};
  }
};

}  // namespace billow
