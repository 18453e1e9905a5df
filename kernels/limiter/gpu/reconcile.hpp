#pragma once

#include "kernels/limiter/interfaces.hpp"

namespace billow {

/// Reconciles the interfaces of a task's blocks. Most have nothing to do, so a thread for each block first
/// notes in scratch memory whether it may.
template <class Form>
struct GpuReconcile {
  static constexpr int axes = axes_of<Form>, threads_at_once = IsCurved<Form> ? 256 : 384;

  Form form;
  Stage stage;
  Work work;
  LimiterViews limiter;

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* is_open) const {
    const int blocks = work.items_in(task);
    double is_any_open = 0;
    team.for_each(Constant<1>{}, blocks, [&](int /*unused*/, int block) INLINED {
      is_open[block] = is_settled(work.item(task, block)) ? 0 : 1;
      is_any_open = max(is_open[block], is_any_open);
    });
    if (team.largest(is_any_open) == 0) return;
    for_each_axis<axes>([&](auto axis) INLINED {
      team.barrier();  // A corner lies on several faces.
      team.for_each_in_blocks(blocks, stage.mesh.layout.rows, Constant<2>{},
                              [&](int block, int line, int end) INLINED {
                                if (is_open[block] != 0)
                                  reconcile<decltype(axis)::value, double>(form, stage, limiter, team,
                                                                           work.item(task, block), end, line);
                              });
    });
  }

  /// Returns whether a block has only calm neighbours.
  [[nodiscard]] BILLOW_INLINE bool is_settled(Index bundle) const {
    if constexpr (!finds_calm_blocks<Form>) return false;
    int calm_faces = 0;
    for (int face = 0; face < 2 * axes; ++face) {
      const Link link = stage.mesh.link(bundle, face, 0);
      calm_faces += link < 0 ? 0 : limiter.calm_bundles[link / stage.mesh.layout.bundle_stride];
    }
    return calm_faces == 2 * axes;
  }
};

}  // namespace billow
