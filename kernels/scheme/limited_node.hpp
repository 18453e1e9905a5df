#pragma once

#include "kernels/traverse/limited_block.hpp"

namespace billow {

/// What one node can afford of each of its faces. Its update is the mean of 2d states, one per face, so it is
/// admissible if each of them is.
template <class Form, class Real, int Nodes>
struct LimitedNode {
  using Blocks = LimitedBlocks<Form, Real, Nodes>;
  using Values = typename Blocks::Values;
  static constexpr int dimension = Form::dimension, variables = Form::variables;

  const Blocks& kernel;
  const typename Blocks::Block& block;
  Vec<int, 2> at;

  [[nodiscard]] BILLOW_INLINE const auto& work() const { return kernel.at(block.nodes, at[0], at[1]); }
  /// The face before the node, or after it.
  [[nodiscard]] BILLOW_INLINE auto& face(int axis, int end) const {
    return kernel.face(block, axis, at[1 - axis], at[axis] + end);
  }
  /// Of the state that a face gives.
  [[nodiscard]] BILLOW_INLINE auto change_per_flux(int axis) const {
    return 2.0 * dimension * kernel.gain(kernel.at(block.points, at[0], at[1]), axis, at[axis]);
  }

  /// Whether the node is smooth, and can afford the worst that any face asks of each variable, with a margin
  /// for rounding. Then `bound` would change nothing.
  [[nodiscard]] BILLOW_INLINE bool is_far_from_bounds() const {
    const auto& node = work();
    if (kernel.limiting.bounds_shocks && any(node.roughness[0] + node.roughness[dimension - 1] > 0))
      return false;
    Values worst;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const Values before = face(a, 0).template seen_from<a>(1);
      const Values after = face(a, 1).template seen_from<a>(0);
      for (int k = 0; k < variables; ++k) {
        const Real change = 1.001 * change_per_flux(a) * max(abs(before[k]), abs(after[k]));
        worst[k] = a == 0 ? change : max(change, worst[k]);
      }
    });
    Values low;
    for (int k = 0; k < variables; ++k) {  // The worst is more momentum, and less of all else.
      const bool is_momentum = k >= 1 && k <= components<Form>;
      low[k] = is_momentum ? abs(node.low[k]) : node.low[k];
      worst[k] = (is_momentum ? 1 : -1) * (worst[k] + 1e-12 * low[k]);
    }
    const Form& form = kernel.form;
    return !any(form.is_exceeded(form.bounds(low, node.extremes, node.extremes, Real{}), low, worst));
  }

  /// The largest extremes of the node and its neighbours.
  [[nodiscard]] BILLOW_INLINE Extremes<Real> surroundings() const {
    Extremes<Real> around;
    assign(around, work().extremes);
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int along = at[a];
      const int line = at[1 - a];
      const auto& before = along == 0 ? kernel.beyond(block, a, line, 0)
                                      : kernel.template at<a>(block.nodes, along - 1, line).extremes;
      const auto& after = along == kernel.nodes() - 1
                              ? kernel.beyond(block, a, line, 1)
                              : kernel.template at<a>(block.nodes, along + 1, line).extremes;
      for (int k = 0; k < around.size; ++k) around[k] = max(around[k], max(before[k], after[k]));
    });
    return around;
  }

  /// Lowers the node's share of each face that would break its bounds.
  BILLOW_INLINE void bound() const {
    const Form& form = kernel.form;
    const auto& node = work();
    const auto around = surroundings();
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const auto bounds = form.bounds(node.low, node.extremes, around,
                                      kernel.limiting.bounds_shocks ? node.roughness[a] : Real{});
      const auto factor = change_per_flux(a);
      unrolled<2>([&](int end) INLINED {
        Values change = face(a, end).template seen_from<a>(1 - end);
        for (int k = 0; k < variables; ++k) change[k] *= end == 0 ? factor : -factor;
        if (const auto exceeded = form.is_exceeded(bounds, node.low, change); any(exceeded)) {
          Real& share = face(a, end).share[1 - end];
          share = exceeded ? min(form.fraction(bounds, node.low, change), share) : share;
        }
      });
    });
  }
};

}  // namespace billow
