#pragma once

// A GPU team's way through its limited blocks. Its threads take a node each through one step, and meet at a
// barrier before the next. Only the running sums along a line are joined by one thread.

#include "kernels/limiter/bounds.hpp"
#include "kernels/limiter/node_update.hpp"
#include "kernels/limiter/subcell_fluxes.hpp"
#include "kernels/traversal/gpu/block_maxima.hpp"

namespace billow {

template <class Form, int Nodes>
struct GpuLimitedStage {
  using Frame = BlockFrame<Form, double, Nodes>;
  struct Block : LimitedBlock<Frame> {
    const BlockHeader<Frame::axes>& header;
  };
  using Maxima = typename Block::Maxima;
  static constexpr int axes = Frame::axes, threads_at_once = IsCurved<Form> || Nodes == 0 ? 384 : 512;

  Form form;
  Stage stage;
  Work work;
  LimiterViews limiter;
  /// If this is not 0, so many teams divide the blocks that GpuCalmStage has listed, in place of the work's.
  Index teams_for_rough{0};

  /// Until a block's maxima are known, those of its nodes lie where the limiter's values will.
  struct Scratch {
    typename Block::Evaluated evaluated;
    LimiterScratch<Frame> limited;
  };
  using NodeMaxima = Padded<Maxima, double>;

  [[nodiscard]] BILLOW_INLINE Frame frame() const { return {form, stage}; }
  [[nodiscard]] BlockThreads threads() const { return {frame().nodes() * frame().rows(), 1}; }
  BILLOW_INLINE static int common_scratch() { return 0; }
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    const Frame frame{form, stage};
    const int nodes = frame.nodes() * frame.rows();
    const auto evaluated = Block::Evaluated::lay_out(cursor, nodes, frame.rows(), maxima_groups(frame));
    Cursor overlaid = cursor;
    overlaid.template take<NodeMaxima>(nodes);
    const auto limited = LimiterScratch<Frame>::lay_out(frame, cursor);
    if (overlaid.used > cursor.used) cursor.used = overlaid.used;
    return {evaluated, limited};
  }
  [[nodiscard]] BILLOW_INLINE Block block(const Frame& frame, const BlockHeader<axes>& header,
                                          const Scratch& scratch) const {
    return {{frame, limiter, header.bundle, scratch.evaluated, scratch.limited}, header};
  }
  BILLOW_INLINE static NodeMaxima* node_maxima(const Block& block) {
    return reinterpret_cast<NodeMaxima*>(block.scratch.nodes);
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    using Loops = BlockLoops<GpuLimitedStage, Team>;
    if constexpr (finds_calm_blocks<Form>) {
      const bool takes_rough = teams_for_rough > 0;
      const Work own{takes_rough ? limiter.rough.items() : work.items, work.per_team, {}};
      for (; task * own.per_team < own.size(); task += teams_for_rough) {
        advance(Loops(*this, team, own, task, memory));
        if (!takes_rough) break;
      }
    } else {
      advance(Loops(*this, team, work, task, memory));
    }
  }

  template <class Loops>
  BILLOW_INLINE void advance(const Loops& loops) const {
    const auto& team = loops.team;
    if constexpr (finds_calm_blocks<Form>)
      loops.for_each_block([&](const Block& block) INLINED { limiter.calm_bundles[block.bundle] = 0; });

    const auto at_nodes = [&](const auto& body) INLINED {
      loops.for_each_node(body);
      team.barrier();
    };
    loops.template evaluate<1>([&](const Block& block, NodeIndex node, const auto& point)
                                   INLINED { keep(block, node, point); });
    team.barrier();
    find_block_maxima<Maxima>(
        loops, [](const Block& block, int index) INLINED -> Maxima& { return node_maxima(block)[index]; },
        [](const Block& block) INLINED { return block.evaluated.maxima; });
    team.barrier();
    if constexpr (!Frame::is_fixed)
      loops.for_each_block([](const Block& block) INLINED { block.note_excess(); });
    at_nodes([](const Block& block, NodeIndex node) INLINED { start_low_order(block, node); });
    for_each_axis<axes>([&](auto axis) INLINED { find_fluxes<decltype(axis)::value>(loops); });
    at_nodes([](const Block& block, NodeIndex node) INLINED { finish_low_order(block, node); });
    at_nodes([](const Block& block, NodeIndex node) INLINED { limit_faces(block, node); });
    at_nodes([&](const Block& block, NodeIndex node)
                 INLINED { stage.output.store(block.position(node), blend(block, team, node)); });
  }

  BILLOW_INLINE void keep(const Block& block, NodeIndex node, const typename Frame::Point& point) const {
    const Frame& frame = block.frame;
    static_cast<typename Frame::Point&>(frame.at(block.evaluated.points, node)) = point;
    const auto dissipation = form.dissipation(point);
    static_cast<Maxima&>(frame.at(node_maxima(block), node)) = maxima_of_node<Maxima>(dissipation);
    for_each_axis<axes>([&](int axis) INLINED {
      const int place = frame.shape().place(axis, node);
      if (place == 0 || place == frame.nodes() - 1)
        block.evaluated.end_of(2 * axis + (place == 0 ? 0 : 1), frame.shape().line(axis, node)) =
            Maxima::at_end(axis, dissipation);
    });
  }

  template <int Axis, class Loops>
  BILLOW_INLINE void find_fluxes(const Loops& loops) const {
    using Line = LimitedLine<Axis, Frame>;
    const Frame& frame = loops.frame;
    // This takes one step: it calls body(line, k) for each line of each block, and k < count.
    const auto along_lines = [&](auto count, const auto& body) INLINED {
      loops.for_each(frame.rows(), count, [&](const Block& block, int line, int k) INLINED {
        body(Line{block, line}, k);
      });
      loops.team.barrier();
    };
    loops.for_each(frame.rows(), Constant<2>{}, [&](const Block& block, int line, int end) INLINED {
      const double mark = stage.face_mark_of<Form, double>(block.bundle, 2 * Axis + end, line);
      couple(Line{block, line}, end, block.header.template inputs_across<Axis>(frame, end, line), mark);
    });
    loops.team.barrier();
    along_lines(frame.nodes(), [&](const Line& line, int place) INLINED {
      find_subcell_fluxes<false>(line, {place, place + 1});
      if (limiter.bounds_shocks) detect_shocks(line, {place, place + 1});
    });
    along_lines(Constant<1>{}, [&](const Line& line, int /*unused*/) INLINED {
      join_subcell_fluxes(line);
      finish_subcell_fluxes(line, {0, frame.nodes()});
    });
  }
};

}  // namespace billow
