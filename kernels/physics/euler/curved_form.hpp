#pragma once

#include "kernels/physics/euler/split_form.hpp"

namespace billow {

/// The split form, with or without a limiter, on a curved block. With U = a · u it has
///
///     F_r = [U ∂r + ∂(r U)]/2
///     F_m = [U ∂m + ∂(m U)]/2 + (s/r) [a ∂s + ∂(a s)]
///     F_s = [U ∂s + ∂(s U)]/2 + (γ − 1) [∂(s U) − U ∂s + a · ∂(s u) − u · ∂(a s)]/4
template <class Flat>
struct EulerCurved : Flat {
  using Flat::Flat;
  using Space = typename Flat::Space;
  static constexpr int axes = Space::axes, variables = Flat::variables, energy = Flat::energy;
  /// The quantities that are differentiated are V, V U, a s and s u.
  static constexpr int first_carried = variables, first_pushed = 2 * variables,
                       first_pressure_flux = first_pushed + axes, quantities = first_pressure_flux + axes;
  static constexpr bool has_directional_penalty = true;

  template <class Real>
  struct Point : Flat::template Core<Real> {
    Metric<Real, Space> metric;
    Vec<Vec<Real, variables>, axes> carried;  ///< This is V U.
    Vec<Vec<Real, axes>, axes> pushed;        ///< This is a s.
  };

  template <class Real, int N>
  BILLOW_INLINE Point<Real> point(const Vec<Real, N>& inputs) const {
    const auto flat = Flat::point(slice<variables>(inputs));
    Point<Real> p;
    // GCC would copy the whole Core by a call of memcpy.
    assign(p.v, flat.v);
    assign(p.g, flat.g);
    assign(p.pressure_flux, flat.pressure_flux);
    assign(p.u, flat.u);
    p.inverse_r = flat.inverse_r;
    p.inverse_s = flat.inverse_s;
    p.metric = Metric<Real, Space>::from_end_of(inputs);
    for (int axis = 0; axis < axes; ++axis) {
      const Real speed = dot(p.metric.normal[axis], p.u);
      for (int k = 0; k < variables; ++k) p.carried[axis][k] = p.v[k] * speed;
      for (int k = 0; k < axes; ++k) p.pushed[axis][k] = p.metric.normal[axis][k] * p.v[energy];
    }
    return p;
  }

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    Refs<Real, quantities> refs;
    for (int k = 0; k < variables; ++k) {
      refs[k] = &p.v[k];
      refs[first_carried + k] = &p.carried[Axis][k];
    }
    for (int k = 0; k < axes; ++k) {
      refs[first_pushed + k] = &p.pushed[Axis][k];
      refs[first_pressure_flux + k] = &p.pressure_flux[k];
    }
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    const auto& normal = p.metric.normal[Axis];
    const Real speed = dot(normal, p.u);
    Vec<Real, variables> result;
    for (int k = 0; k < variables; ++k) result[k] = 0.5 * (speed * d[k] + d[first_carried + k]);
    Real work = d[first_carried + energy] - speed * d[energy] + dot<first_pressure_flux>(normal, d);
    for (int k = 0; k < axes; ++k) {
      result[momentum + k] += p.v[energy] * p.inverse_r * (normal[k] * d[energy] + d[first_pushed + k]);
      work -= p.u[k] * d[first_pushed + k];
    }
    result[energy] += 0.25 * Flat::gamma_less_one * work;
    return result;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    Vec<Real, axes> speeds, lengths;
    for (int axis = 0; axis < axes; ++axis) {
      speeds[axis] = dot(p.metric.normal[axis], p.u);
      lengths[axis] = p.metric.normal[axis].length;
    }
    return Flat::dissipation(p, speeds, lengths);
  }
};

}  // namespace billow
