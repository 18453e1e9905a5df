#pragma once

#include "kernels/physics/shallow_water/water.hpp"

namespace billow {

/// The scheme of Lax and Friedrichs, with F = ∂(flux). It has the pressure G (h² − b²)/2 and the force
/// G (h + b) ∂b, which balance in a lake at rest.
template <class Space>
struct ShallowWaterLaxFriedrichs : ShallowWater<Space> {
  using Water = ShallowWater<Space>;
  using Water::Water, Water::gravity;
  static constexpr Scheme scheme = Scheme::lax_friedrichs;
  static constexpr int axes = Space::axes, variables = Water::variables, bed = Water::bed;
  /// The quantities that are differentiated are the flux and then b.
  static constexpr int quantities = variables + 1;

  template <class Real>
  struct Point {
    Vec<Real, Water::stored> state;
    Symmetric<Real, axes> momentum_flux;
    Real level;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const Vec<Real, Water::stored>& state) const {
    const auto q = Water::template primitives<false>(state);
    Point<Real> p{state, {}, q[mass] + q[bed]};
    for (int a = 0; a < axes; ++a) {
      for (int b = 0; b <= a; ++b) p.momentum_flux(a, b) = state[momentum + a] * q[momentum + b];
      p.momentum_flux(a, a) += 0.5 * gravity * p.level * (q[mass] - q[bed]);
    }
    return p;
  }

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    Refs<Real, quantities> refs{&p.state[momentum + Axis]};
    for (int a = 0; a < axes; ++a) refs[momentum + a] = &p.momentum_flux(a, Axis);
    refs[bed] = &p.state[bed];
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Point<Real>& p) const {
    auto refs = refer_to<variables>(p.state);
    refs[mass] = &p.level;
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    Vec<Real, variables> result = slice<variables>(d);
    result[momentum + Axis] += gravity * p.level * d[bed];
    return result;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    const auto speeds = flow_speeds<axes>(Water::primitives(p.state), sqrt(gravity * p.state[mass]));
    return scaled_dissipation(speeds, filled<Real, variables>(splat<Real>(1)));
  }
};

}  // namespace billow
