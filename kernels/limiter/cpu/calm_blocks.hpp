#pragma once

// Most blocks of most flows are calm, and take θ = 1 at every face. That is the high-order scheme itself,
// which a CPU thread finds at half the cost without the fluxes between nodes.

#include "kernels/limiter/shock_detection.hpp"
#include "kernels/traversal/cpu/dg_sums.hpp"

namespace billow {

template <class Frame>
class CalmBlocks {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Block = LimitedBlock<Frame>;
  using Ready = ReadyBlock<Frame, typename Block::Maxima>;
  static constexpr int variables = Form::variables;
  using Values = Vec<Real, variables>;

 public:
  template <class Cursor>
  BILLOW_INLINE CalmBlocks(const Frame& frame, Cursor& cursor)
      : sums_(frame, cursor, nodes_if_dg(frame)),
        rates_(cursor.template take<Values>(nodes_if_dg(frame) * frame.rows())) {}

  /// Advances the calm blocks of a bundle, and returns whether all of them are calm.
  [[nodiscard]] BILLOW_INLINE bool advance(const Block& block, const Ready& ready) const {
    *block.scratch.needs_limiter = splat<Real>(looks_for_calm(block.frame) ? 0 : 1);
    if (looks_for_calm(block.frame)) find_lanes_to_limit(block, ready);
    if (any(block.is_calm())) advance_calm_lanes(block, ready);
    const bool is_all_calm = !any(!block.is_calm());
    block.limiter.calm_bundles[block.bundle] = is_all_calm ? 1 : 0;
    return is_all_calm;
  }

 private:
  /// The scratch memory is measured from the layout alone, which does not tell the operator.
  BILLOW_INLINE static int nodes_if_dg(const Frame& frame) {
    return finds_calm_blocks<Form> && frame.nodes() <= highest_dg_degree + 1 ? int{frame.nodes()} : 0;
  }

  BILLOW_INLINE static void find_lanes_to_limit(const Block& block, const Ready& ready) {
    Real& needs_limiter = *block.scratch.needs_limiter;
    for_each_axis<Frame::axes>([&](auto axis) INLINED {
      CpuThread::for_each(block.frame.rows(), 1, [&](int line, int /*unused*/) INLINED {
        const auto across = [&](int end) INLINED -> const auto& {
          return ready.point_across(2 * axis + end, line);
        };
        needs_limiter = is_calm(line_of<decltype(axis)::value>(block.frame, block.evaluated.points, line),
                                block.limiter.bounds_shocks, across)
                            ? needs_limiter
                            : splat<Real>(1);
      });
    });
  }

  /// It leaves the output of the other lanes alone, since that may be a base. Its loops count a block's nodes
  /// by one index, as if they were all rows of its first column.
  BILLOW_INLINE void advance_calm_lanes(const Block& block, const Ready& ready) const {
    const Frame& frame = block.frame;
    const Stage& stage = frame.stage;
    const auto* points = block.evaluated.points;
    sums_.find(ready, [&](NodeIndex node, const NodeSums<Real, variables>& sums) INLINED {
      assign(rates_[node.i * frame.rows() + node.row],
             frame.form.rate(block.point(node), sums.divergence, sums.forcing));
    });
    const int count = frame.nodes() * frame.rows();
    for (int index = 0; stage.has_sources() && index < count; ++index)
      stage.add_sources(frame.form, points[index], block.position({0, index}), rates_[index]);
    const auto is_calm = block.is_calm();
    for (int index = 0; index < count; ++index) {
      const Index position = block.position({0, index});
      auto result = stage.input.own.load<Real, variables>(position);
      accumulate(result, stage.step * inverse_volume(points[index]), rates_[index]);
      stage.add_bases(position, Values{result}, result, stage.base_count);
      const auto before = stage.output.load<Real, variables>(position);
      for (int k = 0; k < variables; ++k) result[k] = is_calm ? result[k] : before[k];
      stage.output.store(position, result);
    }
    // A bundle that was all calm in the last stage still has θ = 1 everywhere.
    for (int index = 0; block.limiter.calm_bundles[block.bundle] == 0 && index < count; ++index)
      stage.blending.own.store(block.position({0, index}), filled<Real, Frame::axes>(splat<Real>(1)));
  }

  DgSums<Frame, typename Block::Maxima> sums_;
  Values* rates_;  ///< These are 𝒥 · d(state)/dt.
};

}  // namespace billow
