#pragma once

#include "kernels/limiter/interfaces.hpp"

namespace billow {

/// Reconciles the interfaces of a task's blocks. Most nodes have nothing to do, and would leave gaps in the
/// warps. So the team first lists the others in scratch memory.
template <class Form>
struct GpuReconcile {
  static constexpr int axes = axes_of<Form>, threads_at_once = IsCurved<Form> ? 256 : 384;
  static constexpr int most_blocks = 64, batch = 512;

  struct Scratch {
    unsigned is_any_open, listed;
    Vec<unsigned, most_blocks> is_open;  ///< A block is open unless all of its neighbours are calm.
    Vec<unsigned, batch> list;
  };

  Form form;
  Stage stage;
  Work work;
  LimiterViews limiter;

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    Scratch& scratch = *reinterpret_cast<Scratch*>(memory);
    const int blocks = work.items_in(task);
    team.for_each(1, 1, [&](int /*i*/, int /*j*/) INLINED { scratch.is_any_open = 0; });
    team.barrier();
    team.for_each(Constant<1>{}, blocks, [&](int /*unused*/, int block) INLINED {
      const bool is_open = !is_settled(work.item(task, block));
      scratch.is_open[block] = is_open ? 1 : 0;
      if (is_open) set_atomically(scratch.is_any_open);
    });
    team.barrier();
    if (scratch.is_any_open == 0) return;
    // A corner lies on faces across several axes, so those are taken in turn.
    const int nodes = 2 * blocks * stage.mesh.layout.rows;
    for_each_axis<axes>([&](auto axis) INLINED {
      for (int first = 0; first < nodes; first += batch)
        take_batch<decltype(axis)::value>(team, task, scratch,
                                          {first, first + batch < nodes ? first + batch : nodes});
    });
  }

  /// Reconciles some nodes on the faces across an axis, which are counted as [block][end][line].
  template <int Axis, class Team>
  BILLOW_INLINE void take_batch(const Team& team, Index task, Scratch& scratch, Stretch nodes) const {
    const unsigned rows = stage.mesh.layout.rows;
    const auto bundle_of = [&](unsigned node) INLINED { return work.item(task, node / rows / 2); };
    team.for_each(1, 1, [&](int /*i*/, int /*j*/) INLINED { scratch.listed = 0; });
    team.barrier();
    team.for_each(Constant<1>{}, nodes.size(), [&](int /*unused*/, int k) INLINED {
      const unsigned node = nodes.begin + k;
      if (scratch.is_open[node / rows / 2] == 0) return;
      const auto theta =
          interface_blending<Axis, axes, double>(stage, bundle_of(node), node / rows % 2, node % rows);
      if (theta[1] < theta[0]) scratch.list[add_atomically(scratch.listed, 1)] = node;
    });
    team.barrier();
    team.for_each(Constant<1>{}, scratch.listed, [&](int /*unused*/, int k) INLINED {
      const unsigned node = scratch.list[k];
      reconcile<Axis, double>(form, stage, limiter, team, bundle_of(node), node / rows % 2, node % rows);
    });
    team.barrier();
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
