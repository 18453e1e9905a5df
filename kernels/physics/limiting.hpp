#pragma once

// The parts that an equation builds its LimitedForm from. kernels/limiter/limiter.hpp explains the limiter.

#include "kernels/core/vec.hpp"

namespace billow {

/// How the limiter treats an equation.
struct LimiterOptions {
  /// A strong compression always gets this fraction of the low-order flux. Otherwise a slow shock would shed
  /// a wave at each node that it passes.
  double shock_damping;
  /// Where the velocity rises along a line by this fraction of twice the speed of sound, or by more, the flow
  /// is an expansion and has no local bounds, which would only smear it.
  double free_expansion;
  bool damps_slow_shocks{false};  ///< The form has steepness() and slow_shock_damping().
  bool finds_calm_blocks{false};  ///< The form has calm_markers() and calm_excess().
};

/// A LimitedForm that sets `has_shores` is water on a bed, and may run dry. It takes the scheme of
/// kernels/shores/ in place of the limiter, and needs nothing else from here.
template <class Form>
constexpr bool has_shores = requires {
  requires Form::has_shores;
};

/// An equation that knows how stiff its dissipation is can take steps as long as that allows.
template <class Equation>
constexpr bool knows_stiffness = requires(const Equation& equation,
                                          const Vec<double, Equation::stored>& state) {
  equation.dissipation_stiffness(state);
};

/// What Rusanov's flux needs of a node: its conserved state, its flux along a normal, and its λ.
template <class Real, int N>
struct RusanovCell {
  Vec<Real, N> state, flux;
  Real speed;
};

/// Returns Rusanov's flux out of one cell into another, which lies in `direction` ±1 along their normal.
template <class Real, int N, class Sign>
BILLOW_INLINE Vec<Real, N> rusanov_flux(const RusanovCell<Real, N>& from, const RusanovCell<Real, N>& to,
                                        Sign direction) {
  const Real half_speed = 0.5 * max(from.speed, to.speed);
  Vec<Real, N> flux;
  for (int k = 0; k < N; ++k)
    flux[k] = 0.5 * direction * (from.flux[k] + to.flux[k]) - half_speed * (to.state[k] - from.state[k]);
  return flux;
}

/// Three quantities whose largest values over a node and its neighbours bound the node's update. A form
/// chooses them, and negates those whose smallest values it wants.
template <class Real>
using Extremes = Vec<Real, 3>;

/// Clamps a value to [0, limit]. One that is not a number gives 0.
template <class Real>
BILLOW_INLINE Real clamp_to(double limit, Real value) {
  return min(max(value, Real{}), splat<Real>(limit));
}

/// Returns the largest θ ≤ 1 for which θ · demand ≤ room.
template <class Real>
BILLOW_INLINE Real fraction_within(Real room, Real demand) {
  return demand > room ? room / demand : splat<Real>(1);
}

/// The bounds on the change of one positive quantity from its low-order value. Where the solution is smooth,
/// the quantity keeps half of that value. Where it is rough, it stays within the range of its neighbours.
template <class Real>
struct PositiveBounds {
  /// The neighbours' range is widened by this fraction of the value, so that rounding and smooth extrema
  /// do not set the limiter off.
  static constexpr double relaxation = 1e-3;

  Real fall, rise, roughness;

  /// `roughness` goes from 0 in a smooth solution to 1 at a shock.
  BILLOW_INLINE static PositiveBounds of(Real value, Real lowest, Real highest, Real roughness) {
    const Real local_fall = min(0.5 * value, value - lowest + relaxation * value);
    return {0.5 * value + roughness * (local_fall - 0.5 * value), highest - value + relaxation * value,
            roughness};
  }
  BILLOW_INLINE auto are_broken_by(Real change) const {
    return (-change > fall) | (roughness * (change - rise) > 0);
  }
  /// Returns the largest fraction of a change that keeps the bounds.
  BILLOW_INLINE Real allowed_fraction(Real change) const {
    const Real fraction = fraction_within(change < 0 ? fall : rise, abs(change));
    return change < 0 ? fraction : 1 - roughness * (1 - fraction);
  }
};

}  // namespace billow
