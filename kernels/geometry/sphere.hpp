#pragma once

// On a sphere, states have Cartesian vectors, and cases and output have those along east and north. For a
// mesh in the plane these functions change nothing.

#include "kernels/choices.hpp"
#include "kernels/geometry/metric.hpp"

namespace billow {

template <class Real>
BILLOW_INLINE Vec<Real, 3> cross(const Vec<Real, 3>& a, const Vec<Real, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// N, the unit normal of the surface.
template <class Real>
BILLOW_INLINE Normal<Real, 3> upward(const Metric<Real, 3>& metric) {
  Normal<Real, 3> up{cross(metric.normal[0].vector, metric.normal[1].vector), splat<Real>(1)};
  for (int k = 0; k < 3; ++k) up.vector[k] *= metric.inverse_volume;
  return up;
}

/// Takes the part along N out of a state's vector. That force keeps the flow on the sphere, and does no work.
template <class Point, class Real, int N>
BILLOW_INLINE void keep_on_surface(const Point& point, Vec<Real, N>& state) {
  if constexpr (requires { upward(point.metric); }) {
    const auto up = upward(point.metric);
    push(state, up, -along(up, state));
  }
}

/// At a pole, they are those of longitude 0.
template <class Real>
BILLOW_INLINE Vec<Normal<Real, 3>, 2> east_and_north(const Metric<Real, 3>& metric) {
  const auto up = upward(metric);
  const Real reach = sqrt(up[0] * up[0] + up[1] * up[1]);
  const auto is_pole = reach < pole_radius;
  const Vec<Real, 3> east{is_pole ? Real{} : -up[1] / reach, is_pole ? splat<Real>(1) : up[0] / reach,
                          Real{}};
  return {{{east, up.length}, {cross(up.vector, east), up.length}}};
}

/// Gives a state's vector as (east, north, 0).
template <class Real, int Dim, int N>
BILLOW_INLINE Vec<Real, N> to_compass(const Metric<Real, Dim>& metric, Vec<Real, N> state) {
  if constexpr (Dim == 3) {
    const auto compass = east_and_north(metric);
    const Vec<Real, 3> turned{along(compass[0], state), along(compass[1], state), Real{}};
    for (int k = 0; k < 3; ++k) state[1 + k] = turned[k];
  }
  return state;
}
template <class Real, int Dim, int N>
BILLOW_INLINE Vec<Real, N> from_compass(const Metric<Real, Dim>& metric, Vec<Real, N> state) {
  if constexpr (Dim == 3) {
    const auto compass = east_and_north(metric);
    const Vec<Real, 2> given{state[1], state[2]};
    for (int k = 0; k < 3; ++k) state[1 + k] = given[0] * compass[0][k] + given[1] * compass[1][k];
  }
  return state;
}

}  // namespace billow
