#pragma once

// Launches the kernels that take tiles, in a CPU's shape or a GPU's.

#include "kernels/traversal/cpu/tile_stage.hpp"
#include "kernels/traversal/gpu/line_stage.hpp"
#include "src/space/kernels/flow_kernel.hpp"

namespace billow {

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

}  // namespace billow
