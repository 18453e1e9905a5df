#pragma once

// What the limited forms of the equations share.

#include "kernels/equations/common.hpp"

namespace billow {

/// The dissipation is stiff where very different states meet, so it is held to this many times
/// (the largest λ) · (the smallest c/λ). Without that the limiter would only hide an instability.
constexpr double dissipation_cap = 4;

/// The flux through a subcell face. A sloping bed pushes on the face, so the node after it sees `jump` more
/// momentum flux than the node before it, in the `Pushed` components that the face's normal has.
template <class Real, int N, int Pushed>
struct FaceFlux {
  Vec<Real, N> flux;
  Vec<Real, Pushed> jump;
};

/// The same for the low-order flux, but with the momentum flux that the node after the face sees. As a
/// jump, a thin film's would be lost in the rounding of its deep neighbour's, and the film would run away.
template <class Real, int N, int Pushed>
struct LowOrderFlux {
  Vec<Real, N> flux;
  Vec<Real, Pushed> arriving;
};

/// Quantities whose largest values over a node and its neighbours bound the node's update.
template <class Real>
using Extremes = Vec<Real, 3>;

/// Clamps to [0, limit]. Not a number gives 0.
template <class Real>
BILLOW_INLINE Real within(double limit, Real value) {
  return min(max(value, Real{}), splat<Real>(limit));
}

/// The largest θ ≤ 1 for which θ · demand ≤ allowance.
template <class Real>
BILLOW_INLINE Real affordable(Real allowance, Real demand) {
  return demand > allowance ? allowance / demand : splat<Real>(1);
}

/// The bounds of one positive quantity. Where the solution is smooth it keeps half of its low-order value;
/// where it is rough it stays within its neighbours' range, relaxed a little.
template <class Real>
struct Allowance {
  static constexpr double relaxation = 1e-3;

  Real fall, rise, roughness;

  BILLOW_INLINE static Allowance of(Real value, Real lowest, Real highest, Real roughness) {
    const Real local_fall = min(0.5 * value, value - lowest + relaxation * value);
    return {0.5 * value + roughness * (local_fall - 0.5 * value), highest - value + relaxation * value,
            roughness};
  }
  BILLOW_INLINE auto is_exceeded(Real change) const {
    return (-change > fall) | (roughness * (change - rise) > 0);
  }
  BILLOW_INLINE Real fraction(Real change) const {
    const Real share = affordable(change < 0 ? fall : rise, abs(change));
    return change < 0 ? share : 1 - roughness * (1 - share);
  }
};

}  // namespace billow
