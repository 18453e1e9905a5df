#pragma once

#include "kernels/physics/euler/sensors.hpp"
#include "kernels/physics/euler/split_form.hpp"

namespace billow {

/// The split form, advancing the conserved state so that the limiter conserves it, and what the limiter needs
/// to know of a gas.
template <class Space>
struct EulerLimited : EulerSplit<Space>, GasSensors<Space::components> {
  using Variables = Euler<Space>;
  using Split = EulerSplit<Space>;
  using Split::Split, Split::gamma_less_one, Split::inverse_gamma_less_one;
  static constexpr int components = Space::components, variables = Split::variables, energy = Split::energy;
  /// Expansions that are weaker than `free_expansion` may hide a contact, so they keep their bounds.
  static constexpr LimiterOptions limiter{
      .shock_damping = 0.3, .free_expansion = 0.2, .damps_slow_shocks = true, .finds_calm_blocks = true};
  /// A sink stops at this density, which is far below any density in any units, and far above underflow.
  static constexpr double thinnest_gas = 1e-60;
  /// A sink cools a gas until its internal energy is the sum of these fractions of two kinetic energies: that
  /// at a speed too slow to matter, and its own, in whose rounding the pressure would be lost.
  static constexpr double least_heat_at_rest = 1e-6, least_heat_in_motion = 1e-10;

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
    const Real inverse_r = inverse_root(state[mass]);
    State<Real> v;
    for (int k = mass; k < energy; ++k) v[k] = state[k] * inverse_r;
    const Real pressure = divides_quickly
                              ? Variables::primitives(state)[energy]
                              : gamma_less_one * (state[energy] - 0.5 * momentum_dot<components>(v, v));
    const Real inverse_s = inverse_root(pressure);
    v[energy] = pressure * inverse_s;
    const Logarithm<Real> log_density(state[mass]);
    const Logarithm<Real> log_pressure(pressure);
    const auto z = quotients(Vec<Real, 2>{log_density.numerator, log_pressure.numerator},
                             Vec<Real, 2>{log_density.denominator, log_pressure.denominator});
    return Split::point(v, inverse_r, inverse_s,
                        Split::gamma * log_density.finish(z[0]) - log_pressure.finish(z[1]));
  }

  /// Returns Z − (∂U/∂V) F.
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Core<Real>& p, const State<Real>& divergence,
                                 const State<Real>& forcing) const {
    return difference(forcing, Split::conserved_rate(p.v, divergence));
  }

  template <class Real, class Direction>
  BILLOW_INLINE Real normal_velocity(const Core<Real>& p, const Direction& normal) const {
    return dot(normal, p.u);
  }
  template <class Real>
  BILLOW_INLINE Real sound_speed(const Core<Real>& p) const {
    return Split::root_gamma * p.v[energy] * p.inverse_r;
  }

  template <class Real>
  using Cell = RusanovCell<Real, variables>;

  template <class Real, class Direction>
  BILLOW_INLINE Cell<Real> cell(const Core<Real>& p, const State<Real>& state,
                                const Direction& normal) const {
    const Real pressure = p.v[energy] * p.v[energy];
    const Real speed = normal_velocity(p, normal);
    Cell<Real> result{slice<variables>(state), {}, abs(speed) + normal.length * sound_speed(p)};
    result.flux[mass] = dot<momentum>(normal, state);
    for (int k = momentum; k < energy; ++k) result.flux[k] = state[k] * speed;
    add_along<momentum>(result.flux, normal, pressure);
    result.flux[energy] = (state[energy] + pressure) * speed;
    return result;
  }
  template <class Real, class Direction, class Sign>
  BILLOW_INLINE auto low_order_flux(const Cell<Real>& from, const Cell<Real>& to, const Direction& /*normal*/,
                                    Sign direction) const {
    return rusanov_flux(from, to, direction);
  }

  /// A sink takes no more than there is: it cools the gas only until its sound no longer matters. One that
  /// would take over half of the gas takes half of every variable.
  template <class Real>
  BILLOW_INLINE void take_sources(State<Real>& low, const State<Real>& gain, double least_speed) const {
    const auto kinetic = [&]() INLINED {
      return 0.5 * momentum_dot<components>(low, low) * reciprocal(low[mass]);
    };
    const Real heat = low[energy] - kinetic();
    const auto runs_out = 2 * gain[mass] < -low[mass];
    const Real kept = low[mass] > thinnest_gas ? splat<Real>(0.5) : splat<Real>(1);
    for (int k = 0; k < variables; ++k) low[k] = runs_out ? kept * low[k] : low[k] + gain[k];
    const Real motion = kinetic();
    const Real coldest =
        least_heat_at_rest * least_speed * least_speed * low[mass] + least_heat_in_motion * motion;
    low[energy] = max(low[energy], motion + min(runs_out ? kept * heat : heat, coldest));
  }

  /// A gas's extremes are (ρ, −ρ, −p).
  enum Extreme { highest_density, negated_density, negated_pressure };

  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& /*p*/, const State<Real>& low) const {
    return {low[mass], -low[mass], -Variables::primitives(low)[energy]};
  }
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& p) const {
    return {p.v[mass] * p.v[mass], -p.v[mass] * p.v[mass], -p.v[energy] * p.v[energy]};
  }
  template <class Real>
  BILLOW_INLINE auto is_admissible(const Extremes<Real>& own) const {
    return max(own[negated_density], own[negated_pressure]) < 0;
  }

  template <class Real>
  struct Bounds {
    PositiveBounds<Real> density;
    Real pressure, pressure_floor;
  };
  template <class Real>
  BILLOW_INLINE Bounds<Real> bounds(const State<Real>& low, const Extremes<Real>& own,
                                    const Extremes<Real>& around, Real roughness) const {
    const Real pressure = -own[negated_pressure];
    return {
        PositiveBounds<Real>::of(low[mass], -around[negated_density], around[highest_density], roughness),
        pressure,
        pressure - PositiveBounds<Real>::of(pressure, -around[negated_pressure], pressure, roughness).fall};
  }

  template <class Real>
  BILLOW_INLINE auto breaks_bounds(const Bounds<Real>& bounds, const State<Real>& low,
                                   const State<Real>& change) const {
    State<Real> high;
    for (int k = 0; k < variables; ++k) high[k] = low[k] + change[k];
    const Real spare_energy = high[energy] - inverse_gamma_less_one * bounds.pressure_floor;
    return bounds.density.are_broken_by(change[mass]) |
           (2 * high[mass] * spare_energy < momentum_dot<components>(high, high));
  }

  /// The density is limited first. Only where it is positive is the pressure concave, so that its chord is
  /// safe.
  template <class Real>
  BILLOW_INLINE Real allowed_fraction(const Bounds<Real>& bounds, const State<Real>& low,
                                      const State<Real>& change) const {
    const Real first = bounds.density.allowed_fraction(change[mass]);
    State<Real> high;
    for (int k = 0; k < variables; ++k) high[k] = low[k] + first * change[k];
    return first * fraction_within(bounds.pressure - bounds.pressure_floor,
                                   bounds.pressure - Variables::primitives(high)[energy]);
  }
};

}  // namespace billow
