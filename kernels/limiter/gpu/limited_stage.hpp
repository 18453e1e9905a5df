#pragma once

// A GPU team's way through its limited blocks. Its threads take a node each through one step, and meet at a
// barrier before the next. Only the running sums along a line are joined by one thread.

#include "kernels/core/atomics.hpp"
#include "kernels/limiter/bounds.hpp"
#include "kernels/limiter/node_update.hpp"
#include "kernels/limiter/subcell_fluxes.hpp"
#include "kernels/traversal/gpu/block_loops.hpp"

namespace billow {

template <class Form>
struct GpuLimitedStage {
  using Frame = BlockFrame<Form, double, 0>;
  using Block = LimitedBlock<Frame>;
  static constexpr int axes = Frame::axes;

  Form form;
  Stage stage;
  Work work;
  LimiterViews limiter;

  struct Scratch {
    typename Block::Evaluated evaluated;
    LimiterScratch<Frame> limited;
  };
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    const Frame frame{form, stage};
    return {Block::Evaluated::lay_out(cursor, Index{frame.nodes()} * frame.rows(), frame.rows()),
            LimiterScratch<Frame>::lay_out(frame, cursor)};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Frame frame{form, stage};
    const BlockLoops<GpuLimitedStage, Team> loops{*this, team, task, memory};
    if constexpr (has_shores<Form>) {
      const auto each_bundle = [&](int columns, int rows, const auto& body) INLINED {
        loops.for_each(columns, rows, [&](Index bundle, const Scratch& /*scratch*/, int i, int j) INLINED {
          body(bundle, i, j);
        });
      };
      if (pass_over_if_dry(frame, team, work.item(task, 0), each_bundle)) return;
    }

    // This takes one step: it calls body(block, i, j) for each block, i < columns and j < rows.
    const auto step = [&](int columns, int rows, const auto& body) INLINED {
      loops.for_each(columns, rows, [&](Index bundle, const Scratch& scratch, int i, int j) INLINED {
        body(Block{frame, limiter, bundle, scratch.evaluated, scratch.limited}, i, j);
      });
      team.barrier();
    };
    const int nodes = frame.nodes();
    const int rows = frame.rows();
    step(1, 1, [&](const Block& block, int /*i*/, int /*j*/) INLINED {
      *block.evaluated.maxima = {};
      if constexpr (finds_calm_blocks<Form>) *block.scratch.needs_limiter = looks_for_calm(frame) ? 0 : 1;
    });
    step(nodes, rows, [&](const Block& block, int i, int row) INLINED {
      evaluate(block, {i, row});
      start_low_order(block, {i, row});
    });
    for_each_axis<axes>([&](auto axis) INLINED { find_fluxes<decltype(axis)::value>(frame, step); });
    step(nodes, rows, [&](const Block& block, int i, int row) INLINED { finish_low_order(block, {i, row}); });
    step(nodes, rows, [&](const Block& block, int i, int row) INLINED { limit_faces(block, {i, row}); });
    step(nodes, rows, [&](const Block& block, int i, int row) INLINED {
      stage.output.store(block.position({i, row}), blend(block, team, {i, row}));
    });
  }

  BILLOW_INLINE void evaluate(const Block& block, NodeIndex node) const {
    const Frame& frame = block.frame;
    const typename Frame::Point point = frame.evaluate(block.bundle, node);
    static_cast<typename Frame::Point&>(frame.at(block.evaluated.points, node)) = point;
    const auto dissipation = form.dissipation(point);
    block.evaluated.maxima->include(
        dissipation, [](double& maximum, double value) INLINED { raise_atomically(maximum, value); });
    for_each_axis<axes>([&](int axis) INLINED {
      const int place = frame.shape().place(axis, node);
      if (place == 0 || place == frame.nodes() - 1)
        block.evaluated.end_of(2 * axis + (place == 0 ? 0 : 1), frame.shape().line(axis, node)) =
            Block::Maxima::at_end(axis, dissipation);
    });
  }

  template <int Axis, class Step>
  BILLOW_INLINE void find_fluxes(const Frame& frame, const Step& step) const {
    using Line = LimitedLine<Axis, Frame>;
    if constexpr (finds_calm_blocks<Form>) {
      // A calm block takes θ = 1, as it does on a CPU.
      step(looks_for_calm(frame) ? int{frame.rows()} : 0, 1,
           [&](const Block& block, int line, int /*unused*/) INLINED {
             const auto across = [&](int end) INLINED {
               return form.point(frame.template inputs_across<Axis>(block.bundle, end, line));
             };
             if (!is_calm(Line{block, line}, across)) raise_atomically(*block.scratch.needs_limiter, 1.0);
           });
    }
    step(frame.rows(), 2, [&](const Block& block, int line, int end) INLINED {
      const double mark = stage.face_mark_of<Form, double>(block.bundle, 2 * Axis + end, line);
      couple(Line{block, line}, end, frame.template inputs_across<Axis>(block.bundle, end, line), mark);
    });
    step(frame.rows(), frame.nodes(), [&](const Block& block, int line, int place) INLINED {
      find_subcell_fluxes<false>(Line{block, line}, {place, place + 1});
      if (limiter.bounds_shocks) detect_shocks(Line{block, line}, {place, place + 1});
    });
    step(frame.rows(), 1, [&](const Block& block, int line, int /*unused*/) INLINED {
      join_subcell_fluxes(Line{block, line});
      finish_subcell_fluxes(Line{block, line}, {0, frame.nodes()});
    });
  }
};

/// Reconciles the interfaces of a task's blocks.
template <class Form>
struct GpuReconcile {
  Form form;
  Stage stage;
  Work work;
  LimiterViews limiter;

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* /*memory*/) const {
    for_each_axis<axes_of<Form>>([&](auto axis) INLINED {
      team.for_each_in_blocks(
          work.items_in(task), stage.mesh.layout.rows, 2, [&](int block, int line, int end) INLINED {
            const Index bundle = work.item(task, block);
            if (!has_shores<Form> || !stage.is_dry(bundle))
              reconcile<decltype(axis)::value, double>(form, stage, limiter, team, bundle, end, line);
          });
      team.barrier();  // A corner lies on several faces.
    });
  }
};

}  // namespace billow
