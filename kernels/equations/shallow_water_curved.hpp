#pragma once

#include "kernels/equations/shallow_water.hpp"

namespace billow {

/// The split form, with or without a limiter, on a curved block of the plane or of a sphere. With U = a · u:
///   F_h = ∂(h U) and F_hu = [∂(h u U) + u ∂(h U) + h U ∂u]/2 + G h a ∂(h + b).
template <class Flat>
struct ShallowWaterCurved : Flat {
  static constexpr int dimension = 2, variables = Flat::variables, terms = 2 * variables;

  template <class Real>
  struct Point : Flat::template Core<Real> {
    Metric<Real, Flat::dimension> metric;
    Vec<Vec<Real, variables>, 2> carried;  ///< (h, hu) U
  };

  template <class Real, int N>
  BILLOW_INLINE Point<Real> point(const Vec<Real, N>& inputs) const {
    const typename Flat::template Core<Real>& core = Flat::point(slice<Flat::stored>(inputs));
    Point<Real> p{core, Metric<Real, Flat::dimension>::from_end_of(inputs), {}};
    for (int axis = 0; axis < 2; ++axis) {
      const Real flow = along(p.metric.normal[axis], p.g);
      for (int k = 0; k < variables; ++k) p.carried[axis][k] = p.state[k] * flow;
    }
    return p;
  }

  /// (h, hu) U, then h + b and u.
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    Refs<Real, terms> refs;
    for (int k = 0; k < variables; ++k) {
      refs[k] = &p.carried[Axis][k];
      refs[variables + k] = k == 0 ? &p.level : &p.g[k];
    }
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    Vec<Real, variables> split{d[0]};
    for (int k = 1; k < variables; ++k)
      split[k] = 0.5 * (d[k] + p.g[k] * d[0] + p.carried[Axis][0] * d[variables + k]);
    push(split, p.metric.normal[Axis], Flat::gravity * p.state[0] * d[variables]);
    return split;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, 2, variables> dissipation(const Point<Real>& p) const {
    const auto waves = waves_in<Flat::dimension>(p.g, sqrt(Flat::gravity * p.state[0]));
    return scaled_dissipation(
        Vec<Real, 2>{wave_speed(waves, p.metric.normal[0]), wave_speed(waves, p.metric.normal[1])},
        Flat::scales(p));
  }
};

}  // namespace billow
