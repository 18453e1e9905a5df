#pragma once

// How strong the dissipation is, inside a block and at its faces.

#include "kernels/equations/limiting.hpp"
#include "kernels/scheme/method.hpp"

namespace billow {

/// The largest c of a block. The ends of its lines keep their own.
template <class Real, int Dim, int N>
struct PlainMaxima {
  using AtEnd = Vec<Real, N>;
  Vec<Vec<Real, N>, Dim> coefficient{};

  template <class Node>
  BILLOW_INLINE static auto at_end(int axis, const Node& dissipation) {
    return dissipation.coefficient[axis];
  }
  /// Calls raise(maximum, value) for each of its members.
  template <class Node, class Raise>
  BILLOW_INLINE void include(const Node& dissipation, const Raise& raise) {
    for (int axis = 0; axis < Dim; ++axis) {
      for (int k = 0; k < N; ++k) raise(coefficient[axis][k], dissipation.coefficient[axis][k]);
    }
  }

  /// Γ.
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> inside(int axis, double strength) const {
    Vec<Real, N> result;
    for (int k = 0; k < N; ++k) result[k] = strength * coefficient[axis][k];
    return result;
  }
  /// The penalty of interface_terms(), for lift = 1/2w.
  template <int Axis, class Form, class Point>
  BILLOW_INLINE static Vec<Real, N> penalty(double lift, double strength, const AtEnd& inner,
                                            const AtEnd& outer, const Point& point, const Real& is_wall) {
    return interface_penalty<Axis, Form>(lift * strength, inner, outer, point, is_wall);
  }
};

/// A node's Dissipation along one axis.
template <class Real, int N>
struct AxisDissipation {
  Vec<Real, N> coefficient, scale;
  Real speed;
};
template <class Real, int Dim, int N>
BILLOW_INLINE AxisDissipation<Real, N> along_axis(int axis, const Dissipation<Real, Dim, N>& all) {
  return {all.coefficient[axis], all.scale, all.speed[axis]};
}

/// The same under a limiter, which holds both to `dissipation_cap`.
template <class Real, int Dim, int N>
struct CappedMaxima : PlainMaxima<Real, Dim, N> {
  using AtEnd = AxisDissipation<Real, N>;
  Vec<Real, Dim> speed{};
  Vec<Real, N> negated_scale = filled<Real, N>(splat<Real>(-HUGE_VAL));

  template <class Node>
  BILLOW_INLINE static auto at_end(int axis, const Node& dissipation) {
    return along_axis(axis, dissipation);
  }
  template <class Node, class Raise>
  BILLOW_INLINE void include(const Node& dissipation, const Raise& raise) {
    PlainMaxima<Real, Dim, N>::include(dissipation, raise);
    for (int axis = 0; axis < Dim; ++axis) raise(speed[axis], dissipation.speed[axis]);
    for (int k = 0; k < N; ++k) raise(negated_scale[k], -abs(dissipation.scale[k]));
  }

  [[nodiscard]] BILLOW_INLINE Vec<Real, N> inside(int axis, double strength) const {
    auto result = PlainMaxima<Real, Dim, N>::inside(axis, strength);
    for (int k = 0; k < N; ++k) result[k] = min(result[k], -dissipation_cap * speed[axis] * negated_scale[k]);
    return result;
  }
  template <int Axis, class Form, class Point>
  BILLOW_INLINE static Vec<Real, N> penalty(double lift, double strength, const AtEnd& inner,
                                            const AtEnd& outer, const Point& point, const Real& is_wall) {
    const Real cap = dissipation_cap * max(inner.speed, outer.speed);
    if constexpr (LevelsAtWalls<Form>) {
      AtEnd own = inner;
      AtEnd out = outer;
      level_at_oblique_joins(own.coefficient, out.coefficient, is_wall);
      level_at_oblique_joins(own.scale, out.scale, is_wall);
      for (int k = 0; k < N; ++k) {
        const Real limit = cap * min(own.scale[k], out.scale[k]);
        own.coefficient[k] = min(strength * own.coefficient[k], limit);
        out.coefficient[k] = min(strength * out.coefficient[k], limit);
      }
      return interface_penalty<Axis, Form>(lift, own.coefficient, out.coefficient, point, is_wall);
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
