#pragma once

// Under a limiter, Γ and the interfaces' penalties are held to `dissipation_cap`.

#include "kernels/method/dissipation.hpp"

namespace billow {

/// A node's Dissipation along one axis.
template <class Real, int N>
struct AxisDissipation {
  Vec<Real, N> coefficient, scale;
  Real speed;
};
template <class Real, int Axes, int N>
BILLOW_INLINE AxisDissipation<Real, N> along_axis(int axis, const Dissipation<Real, Axes, N>& all) {
  return {all.coefficient[axis], all.scale, all.speed[axis]};
}

/// This replaces the functions of BlockMaxima by those with the cap.
template <class Real, int Axes, int N>
struct CappedMaxima : BlockMaxima<Real, Axes, N> {
  using Uncapped = BlockMaxima<Real, Axes, N>;
  using AtEnd = AxisDissipation<Real, N>;

  Vec<Real, Axes> speed{};
  Vec<Real, N> negated_scale = filled<Real, N>(splat<Real>(-HUGE_VAL));

  template <class NodeDissipation>
  BILLOW_INLINE static auto at_end(int axis, const NodeDissipation& dissipation) {
    return along_axis(axis, dissipation);
  }
  [[nodiscard]] BILLOW_INLINE AtEnd as_end(int axis) const {
    return {this->coefficient[axis], difference({}, negated_scale), speed[axis]};
  }
  template <class NodeDissipation, class Raise>
  BILLOW_INLINE void include(const NodeDissipation& dissipation, const Raise& raise) {
    Uncapped::include(dissipation, raise);
    for (int axis = 0; axis < Axes; ++axis) raise(speed[axis], dissipation.speed[axis]);
    for (int k = 0; k < N; ++k) raise(negated_scale[k], -abs(dissipation.scale[k]));
  }

  [[nodiscard]] BILLOW_INLINE Vec<Real, N> inside(int axis, double strength) const {
    auto result = Uncapped::inside(axis, strength);
    for (int k = 0; k < N; ++k) result[k] = min(result[k], -dissipation_cap * speed[axis] * negated_scale[k]);
    return result;
  }
  /// Returns by how much Γ exceeds the c that the fastest wave would have at any of the block's nodes.
  [[nodiscard]] BILLOW_INLINE Real excess(double strength) const {
    Real largest{};
    for (int axis = 0; axis < Axes; ++axis) {
      const auto found = inside(axis, strength);
      for (int k = 0; k < N; ++k)
        largest = max(-found[k] * reciprocal(speed[axis] * negated_scale[k]), largest);
    }
    return largest;
  }
  template <int Axis, class Form, class Point>
  BILLOW_INLINE static Vec<Real, N> penalty(double lift, double strength, const AtEnd& inner,
                                            const AtEnd& outer, [[maybe_unused]] const Point& point,
                                            [[maybe_unused]] const Real& mark) {
    const Real cap = dissipation_cap * max(inner.speed, outer.speed);
    if constexpr (HasDirectionalPenalty<Form>) {
      AtEnd own = inner;
      AtEnd out = outer;
      level_at_oblique_joins(own.coefficient, out.coefficient, mark);
      level_at_oblique_joins(own.scale, out.scale, mark);
      for (int k = 0; k < N; ++k) {
        const Real limit = cap * min(own.scale[k], out.scale[k]);
        own.coefficient[k] = min(strength * own.coefficient[k], limit);
        out.coefficient[k] = min(strength * out.coefficient[k], limit);
      }
      return interface_penalty<Axis, Form>(lift, own.coefficient, out.coefficient, point, mark);
    } else {
      Vec<Real, N> capped;
      for (int k = 0; k < N; ++k) {
        const Real limit = cap * min(inner.scale[k], outer.scale[k]);
        capped[k] = lift * min(strength * max(inner.coefficient[k], outer.coefficient[k]), limit);
      }
      return capped;
    }
  }
};

}  // namespace billow
