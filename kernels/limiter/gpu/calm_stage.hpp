#pragma once

// Most blocks of most flows are calm, and take θ = 1 at every face. That is the high-order scheme itself,
// which a GPU finds several times as fast as a limited stage. So this kernel goes first. It advances the calm
// blocks, and lists the others for GpuLimitedStage.

#include "kernels/core/atomics.hpp"
#include "kernels/limiter/shock_detection.hpp"
#include "kernels/traversal/gpu/dg_block.hpp"

namespace billow {

template <class Form, int Nodes>
struct GpuCalmStage {
  using Frame = BlockFrame<Form, double, Nodes>;
  using DgBlock = GpuDgBlock<Frame, CappedMaxima<double, Frame::axes, Form::variables>>;
  static constexpr int threads_at_once = IsCurved<Form> ? 256 : 384;

  Form form;
  Stage stage;
  Work work;
  LimiterViews limiter;

  struct Verdict {
    unsigned is_rough;
    int was_calm;  ///< A block that was calm in the last stage still has θ = 1 everywhere.
  };
  struct Scratch {
    typename DgBlock::Scratch dg;
    Verdict* verdict;
  };
  struct Block : DgBlock {
    Verdict& verdict;
  };

  [[nodiscard]] BlockThreads threads() const { return DgBlock::threads({form, stage}); }
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    return {DgBlock::Scratch::lay_out({form, stage}, cursor), cursor.template take<Verdict>(1)};
  }
  BILLOW_INLINE static Block block(const Frame& frame, Index bundle, const Scratch& scratch) {
    return {{frame, bundle, scratch.dg}, *scratch.verdict};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const auto loops = loops_over(*this, team, work, task, memory);
    const Frame& frame = loops.frame;
    loops.for_each_block([&](const Block& block) INLINED { block.verdict = {0, limiter.calm_bundles[block.bundle]}; });
    DgBlock::evaluate(loops);
    loops.for_each_line(Constant<1>{}, [&](auto axis, const Block& block, int line, int /*part*/) INLINED {
      constexpr int a = decltype(axis)::value;
      const auto across = [&](int end) INLINED {
        return form.point(frame.template inputs_across<a>(block.bundle, end, line));
      };
      if (!is_calm(line_of<a>(frame, block.scratch.nodes, line), limiter.bounds_shocks, across))
        set_atomically(block.verdict.is_rough);
    });
    team.barrier();
    loops.for_each_line(DgBlock::parts(frame), [](auto axis, const Block& block, int line, int part) INLINED {
      if (block.verdict.is_rough == 0) block.template find_rates<decltype(axis)::value>(line, part);
    });
    team.barrier();
    loops.for_each_node(
        [&](Index position) INLINED { return stage.input.own.load<double, Form::variables>(position); },
        [&](const Block& block, NodeIndex node, const auto& state) INLINED {
          if (block.verdict.is_rough == 0) advance(block, node, state);
        });
    loops.for_each_block([&](const Block& block) INLINED {
      if (block.verdict.is_rough != 0) return limiter.rough.append(block.bundle);
      limiter.calm_bundles[block.bundle] = 1;
    });
  }

  BILLOW_INLINE void advance(const Block& block, NodeIndex node, Vec<double, Form::variables> result) const {
    const Index position = block.frame.position(block.bundle, node);
    const typename Frame::Point& point = block.values(node);
    accumulate(result, stage.step * inverse_volume(point), block.rate(node));
    stage.add_bases(position, decltype(result){result}, result, stage.base_count);
    stage.output.store(position, result);
    if (block.verdict.was_calm == 0)
      stage.blending.own.store(position, filled<double, Frame::axes>(1));
  }
};

}  // namespace billow
