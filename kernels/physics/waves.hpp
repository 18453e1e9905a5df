#pragma once

// The speeds of an equation's waves, and the dissipation that goes with them.

#include "kernels/geometry/metric.hpp"

namespace billow {

/// Waves drift with a velocity, and spread from it at the speed of sound.
template <class Real, int Components>
struct Waves {
  Vec<Real, Components> velocity;
  Real sound;
};

/// Returns λ = |a · u| + |a| · sound.
template <class Direction, class Real, int Components>
BILLOW_INLINE Real wave_speed(const Waves<Real, Components>& waves, const Direction& normal) {
  return abs(dot(normal, waves.velocity)) + normal.length * waves.sound;
}

/// Returns Σ λ/𝒥w over the axes, from each one's 1/w. A step of cfl 1 is one over the largest such sum.
template <class Real, class Space>
BILLOW_INLINE Real wave_rate(const Waves<Real, Space::components>& waves, const Metric<Real, Space>& metric,
                             const Vec<Real, Space::axes>& inverse_weights) {
  Real sum = wave_speed(waves, metric.normal[0]) * inverse_weights[0];
  for (int axis = 1; axis < Space::axes; ++axis)
    sum += wave_speed(waves, metric.normal[axis]) * inverse_weights[axis];
  return sum * metric.inverse_volume;
}

/// The strength of the dissipation at a node, for N variables.
template <class Real, int Axes, int N>
struct Dissipation {
  Vec<Vec<Real, N>, Axes> coefficient;  ///< This is c, for each axis and variable.
  Vec<Real, Axes> speed;                ///< This is λ, for each axis.
  Vec<Real, N> scale;                   ///< This is c/λ, without any factor that vanishes at rest.
};

/// Returns the dissipation c = λ · scale.
template <class Real, int Axes, int N>
BILLOW_INLINE Dissipation<Real, Axes, N> scaled_dissipation(const Vec<Real, Axes>& speed,
                                                            const Vec<Real, N>& scale) {
  Dissipation<Real, Axes, N> result{{}, speed, scale};
  for (int axis = 0; axis < Axes; ++axis) {
    for (int k = 0; k < N; ++k) result.coefficient[axis][k] = speed[axis] * scale[k];
  }
  return result;
}

}  // namespace billow
