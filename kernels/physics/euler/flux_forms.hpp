#pragma once

#include "kernels/physics/euler/gas.hpp"

namespace billow {

/// The schemes that are only linearly stable. They have F = ∂(flux), and the dissipation of a flux splitting.
template <class Space, Scheme Splitting>
struct EulerFluxForm : Euler<Space> {
  using Gas = Euler<Space>;
  using Gas::Gas, Gas::gamma;
  static constexpr Scheme scheme = Splitting;
  static constexpr int axes = Space::axes, variables = Gas::variables, energy = Gas::energy,
                       quantities = variables;
  static constexpr bool is_van_leer = Splitting == Scheme::van_leer_haenel;
  template <class Real>
  using State = Vec<Real, variables>;

  template <class Real>
  struct Point {
    Vec<State<Real>, axes> flux;
    /// This is U for Lax and Friedrichs, and each axis' f⁺ − f⁻ for van Leer and Hänel.
    Vec<State<Real>, is_van_leer ? axes : 1> g;
    Vec<Real, axes> speed;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const State<Real>& state) const {
    const auto q = Gas::primitives(state);
    const Real pressure = q[energy];
    const Real sound = sqrt(gamma * pressure * (1 / q[mass]));
    State<Real> carried = state;
    carried[energy] += pressure;

    Point<Real> p;
    p.speed = flow_speeds<axes>(q, sound);
    if constexpr (!is_van_leer) p.g[0] = state;
    for (int axis = 0; axis < axes; ++axis) {
      for (int k = 0; k < variables; ++k) p.flux[axis][k] = carried[k] * q[momentum + axis];
      p.flux[axis][momentum + axis] += pressure;
      if constexpr (is_van_leer) {
        // The subsonic formula serves at every Mach number, as in the runs of Stewart, Lee and Duru.
        const Real mach = q[momentum + axis] * (1 / sound);
        for (int k = 0; k < variables; ++k) p.g[axis][k] = 0.5 * sound * (mach * mach + 1) * carried[k];
        p.g[axis][momentum + axis] += gamma * mach * pressure;
      }
    }
    return p;
  }

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    return refer_to<quantities>(p.flux[Axis]);
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Point<Real>& p) const {
    return refer_to<variables>(p.g[is_van_leer ? Axis : 0]);
  }
  template <int Axis, class Real>
  BILLOW_INLINE State<Real> divergence(const Point<Real>& /*p*/, const State<Real>& d) const {
    return d;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    const Real one = splat<Real>(1);
    return scaled_dissipation(is_van_leer ? filled<Real, axes>(one) : p.speed, filled<Real, variables>(one));
  }
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Point<Real>& /*p*/, const State<Real>& divergence,
                                 const State<Real>& forcing) const {
    return difference(forcing, divergence);
  }
};

}  // namespace billow
