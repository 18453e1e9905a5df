#pragma once

#include "kernels/physics/shallow_water/split_form.hpp"

namespace billow {

/// The split form, with or without a limiter, on a curved block of the plane or of a sphere. With U = a · u
/// it has
///
///     F_h  = ∂(h U)
///     F_hu = [∂(h u U) + u ∂(h U) + h U ∂u]/2 + G h a ∂(h + b)
template <class Flat>
struct ShallowWaterCurved : Flat {
  using Flat::Flat;
  using Space = typename Flat::Space;
  static constexpr int axes = Space::axes, variables = Flat::variables;
  /// The quantities that are differentiated are (h, hu) U, and then (h + b, u).
  static constexpr int level = variables, quantities = 2 * variables;
  static constexpr bool has_directional_penalty = false;

  template <class Real>
  struct Point : Flat::template Core<Real> {
    Metric<Real, Space> metric;
    Vec<Vec<Real, variables>, axes> carried;  ///< This is (h, hu) U.
  };

  template <class Real, int N>
  BILLOW_INLINE Point<Real> point(const Vec<Real, N>& inputs) const {
    const typename Flat::template Core<Real>& core = Flat::point(slice<Flat::stored>(inputs));
    Point<Real> p{core, Metric<Real, Space>::from_end_of(inputs), {}};
    for (int axis = 0; axis < axes; ++axis) {
      const Real speed = dot<momentum>(p.metric.normal[axis], p.g);
      for (int k = 0; k < variables; ++k) p.carried[axis][k] = p.state[k] * speed;
    }
    return p;
  }

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    Refs<Real, quantities> refs;
    for (int k = 0; k < variables; ++k) {
      refs[k] = &p.carried[Axis][k];
      refs[level + k] = k == mass ? &p.level : &p.g[k];
    }
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    Vec<Real, variables> result{d[mass]};
    for (int k = momentum; k < variables; ++k)
      result[k] = 0.5 * (d[k] + p.g[k] * d[mass] + p.carried[Axis][mass] * d[level + k]);
    add_along<momentum>(result, p.metric.normal[Axis], Flat::gravity * p.state[mass] * d[level]);
    return result;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    const auto waves = flow_waves<Space::components>(p.g, sqrt(Flat::gravity * p.state[mass]));
    Vec<Real, axes> speeds;
    for (int axis = 0; axis < axes; ++axis) speeds[axis] = wave_speed(waves, p.metric.normal[axis]);
    return scaled_dissipation(speeds, Flat::dissipation_scales(p));
  }
};

}  // namespace billow
