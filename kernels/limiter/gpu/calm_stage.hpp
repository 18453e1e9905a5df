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
  DenseOperators dense;

  /// The first flag has 32 bits, for which scratch memory has atomics of its own.
  struct alignas(double) Verdict {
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

  [[nodiscard]] BILLOW_INLINE Frame frame() const { return {form, stage}; }
  [[nodiscard]] BlockThreads threads() const { return threads_of_lines(frame()); }
  [[nodiscard]] BILLOW_INLINE int common_scratch() const { return operator_scratch(frame()); }
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    return {DgBlock::Scratch::lay_out({form, stage}, cursor), cursor.template take<Verdict>(1)};
  }
  BILLOW_INLINE static Block block(const Frame& frame, const BlockHeader<Frame::axes>& header,
                                   const Scratch& scratch) {
    return {{frame, header, scratch.dg}, *scratch.verdict};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const BlockLoops<GpuCalmStage, Team> loops(*this, team, work, task, memory);
    const Frame& frame = loops.frame;
    loops.for_each_block([&](const Block& block) INLINED {
      block.verdict = {0, limiter.calm_bundles[block.header.bundle]};
    });
    const double* operators = loops.fetch_operators(dense);
    DgBlock::evaluate(loops);
    loops.for_each_line([&](auto axis, const Block& block, int line) INLINED {
      constexpr int a = decltype(axis)::value;
      const auto before = block.header.template inputs_across<a>(frame, 0, line);
      const auto after = block.header.template inputs_across<a>(frame, 1, line);
      const auto across = [&](int end) INLINED { return end == 0 ? form.point(before) : form.point(after); };
      if (!is_calm(line_of<a>(frame, block.scratch.nodes, line), limiter.bounds_shocks, across))
        set_atomically(block.verdict.is_rough);
    });
    team.barrier();
    loops.for_each_part(operators, [](const Block& block, const auto& part) INLINED {
      if (block.verdict.is_rough == 0) block.find_rates(part);
    });
    team.barrier();
    loops.for_each_node([&](const Block& block, NodeIndex node) INLINED {
      if (block.verdict.is_rough == 0) advance(block, node);
    });
    loops.for_each_block([&](const Block& block) INLINED {
      if (block.verdict.is_rough != 0) return limiter.rough.append(block.header.bundle);
      limiter.calm_bundles[block.header.bundle] = 1;
    });
  }

  BILLOW_INLINE void advance(const Block& block, NodeIndex node) const {
    const Index position = block.position(node);
    const typename Frame::Point& point = block.values(node);
    auto result = stage.input.own.load<double, Form::variables>(position);
    accumulate(result, stage.step * inverse_volume(point), block.rate(node));
    stage.add_bases(position, decltype(result){result}, result, stage.base_count);
    stage.output.store(position, result);
    if (block.verdict.was_calm == 0) stage.blending.own.store(position, filled<double, Frame::axes>(1));
  }
};

}  // namespace billow
