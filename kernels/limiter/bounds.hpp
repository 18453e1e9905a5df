#pragma once

// The θ that one node allows each of its faces. The node's update is the mean of 2d trial states, one for
// each face, where d is the count of axes. So it keeps its bounds if each trial state does.

#include "kernels/limiter/limited_block.hpp"

namespace billow {

template <class Frame>
struct NodeBounds {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  static constexpr int axes = Frame::axes, variables = Form::variables;
  using Values = Vec<Real, variables>;

  const LimitedBlock<Frame>& block;
  NodeIndex node;

  /// Returns how much a unit of flux through one face changes that face's trial state.
  [[nodiscard]] BILLOW_INLINE auto trial_change(int axis) const {
    return 2.0 * axes * block.change_per_flux(node, axis, block.frame.shape().place(axis, node));
  }
  /// Returns Φ − Φᴸ of the face before the node, or for `end` = 1 of the face after it.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Values flux(int end) const {
    return slice<variables>(block.face_of(node, Axis, end).antidiffusive);
  }

  /// Returns whether the node is smooth, and keeps its bounds under the worst that any face asks of each
  /// variable. Then lower_blending() would change nothing. The margins make that true in spite of rounding.
  [[nodiscard]] BILLOW_INLINE bool is_far_from_bounds() const {
    constexpr double flux_margin = 1.001, state_margin = 1e-12;
    const auto& own = block.values(node);
    if (block.limiter.bounds_shocks) {
      Real roughness = own.roughness[0];
      for (int axis = 1; axis < axes; ++axis) roughness += own.roughness[axis];
      if (any(roughness > 0)) return false;
    }
    Values worst;
    for_each_axis<axes>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const Values before = flux<a>(0);
      const Values after = flux<a>(1);
      for (int k = 0; k < variables; ++k) {
        const Real change = flux_margin * trial_change(a) * max(abs(before[k]), abs(after[k]));
        worst[k] = a == 0 ? change : max(change, worst[k]);
      }
    });
    Values low;
    for (int k = 0; k < variables; ++k) {  // The worst is a longer vector, and less of all else.
      const bool is_vector = Form::Vectors::contain(k, components_of<Form>);
      low[k] = is_vector ? abs(own.low[k]) : own.low[k];
      worst[k] = (is_vector ? 1 : -1) * (worst[k] + state_margin * low[k]);
    }
    const Form& form = block.frame.form;
    return !any(form.breaks_bounds(form.bounds(low, own.extremes, own.extremes, Real{}), low, worst));
  }

  /// Returns the largest extremes of the node and its neighbours.
  [[nodiscard]] BILLOW_INLINE Extremes<Real> extremes_around() const {
    const BlockShape shape = block.frame.shape();
    Extremes<Real> around;
    assign(around, block.values(node).extremes);
    for_each_axis<axes>([&](int axis) INLINED {
      const int place = shape.place(axis, node);
      const int line = shape.line(axis, node);
      const auto& before = place == 0 ? block.extremes_across(2 * axis, line)
                                      : block.values(shape.node_on(axis, place - 1, line)).extremes;
      const auto& after = place == shape.nodes - 1
                              ? block.extremes_across(2 * axis + 1, line)
                              : block.values(shape.node_on(axis, place + 1, line)).extremes;
      for (int k = 0; k < around.size; ++k) around[k] = max(around[k], max(before[k], after[k]));
    });
    return around;
  }

  /// Lowers the θ that the node allows each face whose trial state would break its bounds.
  BILLOW_INLINE void lower_blending() const {
    const Form& form = block.frame.form;
    const auto& own = block.values(node);
    const auto around = extremes_around();
    for_each_axis<axes>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const auto bounds =
          form.bounds(own.low, own.extremes, around, block.limiter.bounds_shocks ? own.roughness[a] : Real{});
      const auto factor = trial_change(a);
      unrolled<2>([&](int end) INLINED {
        Values change = flux<a>(end);
        for (int k = 0; k < variables; ++k) change[k] *= end == 0 ? factor : -factor;
        if (const auto breaks = form.breaks_bounds(bounds, own.low, change); any(breaks)) {
          Real& allowed = block.face_of(node, a, end).allowed[1 - end];
          allowed = breaks ? min(form.allowed_fraction(bounds, own.low, change), allowed) : allowed;
        }
      });
    });
  }
};

/// Lets one node lower the θ of its faces. It needs Uᴸ of its neighbours.
template <class Frame>
BILLOW_INLINE void limit_faces(const LimitedBlock<Frame>& block, NodeIndex node) {
  const NodeBounds<Frame> bounds{block, node};
  if (any(!block.is_calm()) && !bounds.is_far_from_bounds()) bounds.lower_blending();
}

}  // namespace billow
