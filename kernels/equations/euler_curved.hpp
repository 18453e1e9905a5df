#pragma once

#include "kernels/equations/euler.hpp"

namespace billow {

/// The split form, with or without a limiter, on a curved block. With U = a · u:
///   F_r = [U ∂r + ∂(r U)]/2
///   F_m = [U ∂m + ∂(m U)]/2 + (s/r) [a ∂s + ∂(a s)]
///   F_s = [U ∂s + ∂(s U)]/2 + (γ − 1) [∂(s U) − U ∂s + a · ∂(s u) − u · ∂(a s)]/4
template <class Flat>
struct EulerCurved : Flat {
  static constexpr int variables = Flat::variables, last = Flat::last, terms = 12;
  static constexpr bool levels_at_walls = true;

  template <class Real>
  struct Point : Flat::template Core<Real> {
    Metric<Real, 2> metric;
    Vec<Vec<Real, variables>, 2> carried;  ///< V U
    Vec<Vec<Real, 2>, 2> pushed;           ///< a s
  };

  template <class Real, int N>
  BILLOW_INLINE Point<Real> point(const Vec<Real, N>& inputs) const {
    const typename Flat::template Core<Real>& core = Flat::point(slice<variables>(inputs));
    Point<Real> p{core, Metric<Real, 2>::from_end_of(inputs), {}, {}};
    for (int axis = 0; axis < 2; ++axis) {
      const Real flow = along<0>(p.metric.normal[axis], p.u);
      for (int k = 0; k < variables; ++k) p.carried[axis][k] = p.v[k] * flow;
      for (int k = 0; k < 2; ++k) p.pushed[axis][k] = p.metric.normal[axis][k] * p.v[last];
    }
    return p;
  }

  /// V, V U, a s and s u.
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    Refs<Real, terms> refs;
    for (int k = 0; k < variables; ++k) {
      refs[k] = &p.v[k];
      refs[4 + k] = &p.carried[Axis][k];
      refs[8 + k] = k < 2 ? &p.pushed[Axis][k % 2] : &p.pressure_flux[k % 2];
    }
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    const auto& normal = p.metric.normal[Axis];
    const Real flow = along<0>(normal, p.u);
    Vec<Real, variables> split;
    for (int k = 0; k < variables; ++k) split[k] = 0.5 * (flow * d[k] + d[4 + k]);
    Real work = d[4 + last] - flow * d[last] + along<10>(normal, d);
    for (int k = 0; k < 2; ++k) {
      split[1 + k] += p.v[last] * p.inverse_r * (normal[k] * d[last] + d[8 + k]);
      work -= p.u[k] * d[8 + k];
    }
    split[last] += 0.25 * Flat::gamma_less_one * work;
    return split;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, 2, variables> dissipation(const Point<Real>& p) const {
    const auto& normal = p.metric.normal;
    return Flat::dissipation(p, Vec<Real, 2>{along<0>(normal[0], p.u), along<0>(normal[1], p.u)},
                             Vec<Real, 2>{normal[0].length, normal[1].length});
  }
};

}  // namespace billow
