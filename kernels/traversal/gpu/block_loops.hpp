#pragma once

#include "kernels/traversal/block_frame.hpp"

namespace billow {

/// Returns how many doubles apart a team keeps its blocks in scratch memory. Then four lines of each of four
/// blocks fall in different banks.
template <class Kernel>
BILLOW_INLINE int block_spacing(const Kernel& kernel) {
  return (static_cast<int>(scratch_size(kernel)) + 3) / 8 * 8 + 4;
}

/// The loops of a GPU's team over the blocks of one task. Each block has its own part of the scratch memory,
/// which kernel.lay_out(cursor) arranges. kernel.block(frame, bundle, scratch) makes what the bodies are
/// given.
template <class Kernel, class Team>
struct BlockLoops {
  using Frame = typename Kernel::Frame;

  const Kernel& kernel;
  const Team& team;
  const Index* bundles;
  int count;
  double* memory;
  Frame frame{kernel.form, kernel.stage};

  [[nodiscard]] BILLOW_INLINE auto block(int index) const {
    ScratchCursor<true> cursor{memory + index * block_spacing(kernel)};
    return kernel.block(frame, bundles[index], kernel.lay_out(cursor));
  }

  /// Starts to fetch what these blocks will need at their end, and what a later team will need at its start.
  /// It takes the blocks to follow each other in memory, as nearly all do.
  BILLOW_INLINE void fetch_early() const {
    using Form = typename Frame::Form;
    constexpr int cache_line = 16;
    const Stage& stage = frame.stage;
    const MeshViews& mesh = stage.mesh;
    const int nodes = frame.nodes() * frame.rows();
    const int blocks_ahead = int{nodes_in_flight} / nodes;
    team.for_each_from_last((count * nodes + cache_line - 1) / cache_line, Constant<1>{}, [&](int k, int /*unused*/) INLINED {
      const Index position = bundles[0] * nodes + k * cache_line;
      stage.input.own.fetch_early<Form::stored>(position + nodes_in_flight);
      if constexpr (IsCurved<Form>) mesh.metric.fetch_early<inputs_of<Form> - Form::stored>(position + nodes_in_flight);
      unrolled<max_bases>([&](int base) INLINED {
        if (base < stage.base_count) stage.bases[base].fetch_early<Form::variables>(position);
      });
      if (k >= count) return;
      fetch_address_early(bundles + k + blocks_ahead);
      fetch_address_early(mesh.links.data() + (bundles[0] + k + blocks_ahead) * 2 * Frame::axes);
    });
  }

  /// Calls body(block, i, j) for each block, i < columns and j < rows.
  template <class Columns, class Rows, class Body>
  BILLOW_INLINE void for_each(Columns columns, Rows rows, const Body& body) const {
    team.for_each_in_blocks(count, columns, rows,
                            [&](int index, int i, int j) INLINED { body(block(index), i, j); });
  }
  template <class Body>
  BILLOW_INLINE void for_each_block(const Body& body) const {
    team.for_each(count, Constant<1>{}, [&](int index, int /*unused*/) INLINED { body(block(index)); });
  }
  /// Calls body(block, node).
  template <class Body>
  BILLOW_INLINE void for_each_node(const Body& body) const {
    for_each(frame.nodes(), frame.rows(),
             [&](const auto& own, int i, int row) INLINED { body(own, NodeIndex{i, row}); });
  }
  /// Calls body(block, node, load(position of the node)).
  template <class Load, class Body>
  BILLOW_INLINE void for_each_node(const Load& load, const Body& body) const {
    team.for_each_loaded(
        count, frame.nodes(), frame.rows(),
        [&](int index, int i, int row) INLINED { return load(frame.position(bundles[index], {i, row})); },
        [&](int index, int i, int row, const auto& loaded) INLINED { body(block(index), NodeIndex{i, row}, loaded); });
  }
  /// Calls body(Constant<axis>, block, line, part) for each of so many parts of each line.
  template <class Parts, class Body>
  BILLOW_INLINE void for_each_line(Parts parts, const Body& body) const {
    team.template for_each_by_axis<Frame::axes>(
        count, frame.rows(), parts,
        [&](auto axis, int index, int line, int part) INLINED { body(axis, block(index), line, part); });
  }
};

template <class Kernel, class Team>
BILLOW_INLINE BlockLoops<Kernel, Team> loops_over(const Kernel& kernel, const Team& team, const Work& work,
                                                  Index task, double* memory) {
  return {kernel, team, &work.items[task * work.per_team], work.items_in(task), memory};
}

}  // namespace billow
