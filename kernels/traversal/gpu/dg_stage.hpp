#pragma once

#include "kernels/traversal/gpu/dg_block.hpp"

namespace billow {

/// A whole Runge-Kutta stage of DG without a limiter, for a GPU's team.
template <class Form, int Nodes>
struct GpuDgStage {
  using Frame = BlockFrame<Form, double, Nodes>;
  using Block = GpuDgBlock<Frame, BlockMaxima<double, Frame::axes, Form::variables>>;
  static constexpr int threads_at_once = IsCurved<Form> ? 384 : 512;

  Form form;
  Stage stage;
  Work work;
  DenseOperators dense;

  [[nodiscard]] BlockThreads threads() const { return Block::threads({form, stage}); }
  [[nodiscard]] BILLOW_INLINE int common_scratch() const { return Block::common_scratch({form, stage}); }
  template <class Cursor>
  BILLOW_INLINE auto lay_out(Cursor& cursor) const {
    return Block::Scratch::lay_out({form, stage}, cursor);
  }
  BILLOW_INLINE static Block block(const Frame& frame, const BlockHeader<Frame::axes>& header,
                                   const typename Block::Scratch& scratch) {
    return {frame, header, scratch};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const BlockLoops<GpuDgStage, Team> loops(*this, team, work, task, memory);
    const double* operators = Block::fetch_operators(loops, dense);
    Block::evaluate(loops);
    team.barrier();
    loops.for_each_line(Block::parts(loops.frame),
                        [&](auto axis, const Block& block, int line, int part) INLINED {
                          block.template find_rates<decltype(axis)::value>(operators, line, part);
                        });
    team.barrier();
    loops.for_each_node([&](const Block& block, NodeIndex node) INLINED {
      const typename Frame::Point& point = block.values(node);
      auto rate = block.rate(node);
      keep_on_sphere<Form>(point, rate);
      stage.update(block.position(node), rate, stage.step * inverse_volume(point), stage.base_count);
    });
  }
};

}  // namespace billow
