#pragma once

#include "kernels/equations/euler.hpp"
#include "kernels/equations/limiting.hpp"

namespace billow {

/// The split form, advancing U so that the limiter conserves it, and what the limiter needs to know of a gas.
template <int Dim>
struct EulerLimited : EulerSplit<Dim> {
  using Variables = Euler<Dim>;
  using Split = EulerSplit<Dim>;
  using Split::gamma_less_one;
  using Split::inverse_gamma_less_one;
  static constexpr int variables = Split::variables, last = Split::last;
  static constexpr bool has_bed = false;
  /// The share of the low-order flux that a strong shock always gets.
  static constexpr double shock_damping = 0.3;
  /// The expansion from which on there are no local bounds. Weaker ones may hide a contact.
  static constexpr double free_expansion = 0.2;
  /// Far below any density in any units, and far above underflow.
  static constexpr double thinnest_gas = 1e-60;
  template <class Real>
  using State = Vec<Real, variables>;
  template <class Real>
  using Point = typename Split::template Point<Real>;
  template <class Real>
  using Core = typename Split::template Core<Real>;

  /// The logarithms take ρ and p themselves, so that they need not wait for the roots. Nor does p, where a
  /// division is cheap.
  template <class Real>
  BILLOW_INLINE Point<Real> point(const State<Real>& state) const {
    const Real inverse_r = inverse_root(state[0]);
    State<Real> v;
    for (int k = 0; k <= Dim; ++k) v[k] = state[k] * inverse_r;
    const Real pressure = divides_quickly ? Variables::primitives(state)[last]
                                          : gamma_less_one * (state[last] - 0.5 * vector_dot<Dim>(v, v));
    const Real inverse_s = inverse_root(pressure);
    v[last] = pressure * inverse_s;
    const Logarithm<Real> log_density(state[0]);
    const Logarithm<Real> log_pressure(pressure);
    const auto z = quotients(Vec<Real, 2>{log_density.numerator, log_pressure.numerator},
                             Vec<Real, 2>{log_density.denominator, log_pressure.denominator});
    return Split::point(v, inverse_r, inverse_s,
                        Split::gamma * log_density.finish(z[0]) - log_pressure.finish(z[1]));
  }

  /// −(∂U/∂V) F + Z.
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Core<Real>& p, const State<Real>& split,
                                 const State<Real>& forcing) const {
    return difference(forcing, Split::conserved_rate(p.v, split));
  }

  template <class Real, class Direction>
  BILLOW_INLINE Real flow(const Core<Real>& p, const Direction& normal) const {
    return along<0>(normal, p.u);
  }
  template <class Real>
  BILLOW_INLINE Real sound(const Core<Real>& p) const {
    return Split::root_gamma * p.v[last] * p.inverse_r;
  }

  /// What the low-order flux needs of a node.
  template <class Real>
  struct Cell {
    State<Real> state, flux;
    Real speed;
  };
  template <class Real, int N, class Direction>
  BILLOW_INLINE Cell<Real> cell(const Core<Real>& p, const Vec<Real, N>& state,
                                const Direction& normal) const {
    const Real pressure = p.v[last] * p.v[last];
    const Real speed = flow(p, normal);
    Cell<Real> result{slice<variables>(state), {}, abs(speed) + normal.length * sound(p)};
    result.flux[0] = along(normal, state);
    for (int k = 1; k <= Dim; ++k) result.flux[k] = state[k] * speed;
    push(result.flux, normal, pressure);
    result.flux[last] = (state[last] + pressure) * speed;
    return result;
  }

  /// Rusanov's flux out of one cell into another, which lies in `direction` ±1 along their normal.
  template <class Real, class Direction, class Sign>
  BILLOW_INLINE auto low_order_flux(const Cell<Real>& from, const Cell<Real>& to, const Direction& /*normal*/,
                                    Sign direction) const {
    const Real half_speed = 0.5 * max(from.speed, to.speed);
    LowOrderFlux<Real, variables, 1> face{};
    for (int k = 0; k < variables; ++k) {
      face.flux[k] =
          0.5 * direction * (from.flux[k] + to.flux[k]) - half_speed * (to.state[k] - from.state[k]);
    }
    return face;
  }

  /// Adds what the case's sources give in a stage. A sink takes no more than there is: it cools the gas only
  /// until its sound no longer matters. One that would take over half of the gas takes half, whole.
  template <class Real>
  BILLOW_INLINE void take_sources(State<Real>& low, const State<Real>& gain, double least_speed) const {
    const auto kinetic = [&]() INLINED { return 0.5 * vector_dot<Dim>(low, low) * reciprocal(low[0]); };
    const Real heat = low[last] - kinetic();
    const auto runs_out = 2 * gain[0] < -low[0];
    const Real kept = low[0] > thinnest_gas ? splat<Real>(0.5) : splat<Real>(1);
    for (int k = 0; k < variables; ++k) low[k] = runs_out ? kept * low[k] : low[k] + gain[k];
    const Real motion = kinetic();
    const Real coldest = 1e-6 * least_speed * least_speed * low[0] + 1e-10 * motion;
    low[last] = max(low[last], motion + min(runs_out ? kept * heat : heat, coldest));
  }

  /// ρ p, which jumps at shocks and contacts alike.
  template <class Real>
  BILLOW_INLINE Real shock_sensor(const Core<Real>& p) const {
    const Real root = p.v[0] * p.v[last];
    return root * root;
  }

  /// Positive where the pressures of two nodes differ by more than an eighth.
  template <class Real>
  BILLOW_INLINE Real steepness(const Core<Real>& before, const Core<Real>& after) const {
    return 33 * abs(after.v[last] - before.v[last]) - (after.v[last] + before.v[last]);
  }
  /// A shock that runs against the flow crosses a DG block slowly, and leaves a stripe in the gas that it
  /// brings to rest. This is the share of the low-order flux that damps it, in the blocks that hold the
  /// shock's flanks. Where the pressure rises more than sevenfold it is 0, which keeps the shock itself
  /// sharp. It is 0 too where a line grazes a fast shock, in which supersonic flow speeds up with the
  /// pressure.
  template <class Real>
  BILLOW_INLINE Real headwind_damping(const Core<Real>& before, const Core<Real>& after, Real flow,
                                      Real inverse_sound) const {
    const Real sense = after.v[last] > before.v[last] ? splat<Real>(1) : splat<Real>(-1);
    const Real tailwind = -sense * flow * inverse_sound;
    const Real contrast = abs(after.v[last] - before.v[last]) * reciprocal(after.v[last] + before.v[last]);
    Real gain{};
    Real squares{};
    for (int a = 0; a < Dim; ++a) {
      gain += sense * (after.u[a] * after.u[a] - before.u[a] * before.u[a]);
      squares += after.u[a] * after.u[a] + before.u[a] * before.u[a];
    }
    const Real mach_squared = 2 * squares * inverse_sound * inverse_sound;
    const Real grazing = within(1, mach_squared - 1) *
                         within(1, 2 * gain * reciprocal(max(contrast * squares, splat<Real>(1e-300))) - 1);
    return 0.5 * (1 - grazing) * within(1, 33 * contrast - 1) * within(1, 18 - 40 * contrast) *
           within(1, 1.2 - 4 * tailwind);
  }

  /// (√ρ, u, √p), whose ranges along a line tell whether it is calm.
  template <class Real>
  BILLOW_INLINE State<Real> marks(const Core<Real>& p) const {
    State<Real> result;
    for (int k = 0; k < variables; ++k) result[k] = k == 0 || k == last ? p.v[k] : p.u[(k + Dim - 1) % Dim];
    return result;
  }
  /// Negative if they are so narrow that no stage at cfl 0.5 reaches a vacuum. In fast flow they must be
  /// narrower, since the dissipation of a contact then takes from the pressure.
  template <class Real>
  BILLOW_INLINE Real unrest(const State<Real>& lowest, const State<Real>& highest) const {
    Real shear = highest[1] - lowest[1];
    Real speed = max(highest[1], -lowest[1]);
    for (int k = 2; k <= Dim; ++k) {
      shear = max(highest[k] - lowest[k], shear);
      speed = max(max(highest[k], -lowest[k]), speed);
    }
    const auto is_slow = speed * highest[0] < 1.5 * lowest[last];
    const Real contact = highest[0] - (is_slow ? splat<Real>(2.5) : splat<Real>(1.3)) * lowest[0];
    return max(max(contact, highest[last] - 1.2 * lowest[last]),
               (is_slow ? shear : shear + shear) * highest[0] - lowest[last]);
  }

  /// (ρ, −ρ, −p) of the low-order update.
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& /*p*/, const State<Real>& low) const {
    return {low[0], -low[0], -Variables::primitives(low)[last]};
  }
  /// The same of the present state.
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& p) const {
    return {p.v[0] * p.v[0], -p.v[0] * p.v[0], -p.v[last] * p.v[last]};
  }
  template <class Real>
  BILLOW_INLINE auto is_admissible(const Extremes<Real>& own) const {
    return max(own[1], own[2]) < 0;
  }

  template <class Real>
  struct Bounds {
    Allowance<Real> density;
    Real pressure, pressure_floor;
  };
  template <class Real>
  BILLOW_INLINE Bounds<Real> bounds(const State<Real>& low, const Extremes<Real>& own,
                                    const Extremes<Real>& around, Real roughness) const {
    const Real pressure = -own[2];
    return {Allowance<Real>::of(low[0], -around[1], around[0], roughness), pressure,
            pressure - Allowance<Real>::of(pressure, -around[2], pressure, roughness).fall};
  }

  /// Whether low + change breaks the bounds.
  template <class Real>
  BILLOW_INLINE auto is_exceeded(const Bounds<Real>& bounds, const State<Real>& low,
                                 const State<Real>& change) const {
    State<Real> high;
    for (int k = 0; k < variables; ++k) high[k] = low[k] + change[k];
    const Real spare_energy = high[last] - inverse_gamma_less_one * bounds.pressure_floor;
    return bounds.density.is_exceeded(change[0]) | (2 * high[0] * spare_energy < vector_dot<Dim>(high, high));
  }

  /// The share of the change that keeps the bounds. Density comes first: only where it is positive is the
  /// pressure concave, so that its chord is safe.
  template <class Real>
  BILLOW_INLINE Real fraction(const Bounds<Real>& bounds, const State<Real>& low,
                              const State<Real>& change) const {
    const Real first = bounds.density.fraction(change[0]);
    State<Real> high;
    for (int k = 0; k < variables; ++k) high[k] = low[k] + first * change[k];
    return first * affordable(bounds.pressure - bounds.pressure_floor,
                              bounds.pressure - Variables::primitives(high)[last]);
  }

  template <class Real>
  BILLOW_INLINE void tidy(State<Real>& /*state*/) const {}
};

}  // namespace billow
