#pragma once

// What is done to every vector of a state, whatever it stands for.
//
// On a sphere, states have Cartesian vectors, but cases and output give them along east and north: these are
// the compass components. In any other space the functions for that change nothing.

#include "kernels/geometry/metric.hpp"

namespace billow {

/// Lists the index in a state at which each vector starts.
template <int... First>
struct VectorsAt {
  /// Calls body(Constant<first>) for each vector.
  template <class Body>
  BILLOW_INLINE static void for_each([[maybe_unused]] const Body& body) {
    (body(Constant<First>{}), ...);
  }
  /// Returns whether index k is a component of one of the vectors.
  BILLOW_INLINE static constexpr bool contain([[maybe_unused]] int k, [[maybe_unused]] int components) {
    return ((k >= First && k < First + components) || ...);
  }
};

/// Returns the mirror image of a state in a wall with this unit normal.
template <class Vectors, int Components, int N>
BILLOW_INLINE Vec<double, N> mirror_image(Vec<double, N> state, const Normal<double, Components>& unit) {
  Vectors::for_each([&](auto first) INLINED {
    constexpr int start = decltype(first)::value;
    add_along<start>(state, unit, -2 * dot<start>(unit, state));
  });
  return state;
}

template <class Real>
BILLOW_INLINE Vec<Real, 3> cross(const Vec<Real, 3>& a, const Vec<Real, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Returns N, the unit normal of a sphere's surface.
template <class Real>
BILLOW_INLINE Normal<Real, 3> upward(const Metric<Real, SphereSpace>& metric) {
  Normal<Real, 3> up{cross(metric.normal[0].vector, metric.normal[1].vector), splat<Real>(1)};
  for (int k = 0; k < 3; ++k) up.vector[k] *= metric.inverse_volume;
  return up;
}

/// Takes the part along N out of the vectors of a state or of its rate. That force keeps a flow on the
/// sphere, and does no work.
template <class Form, class Point, class Real, int N>
BILLOW_INLINE void keep_on_sphere([[maybe_unused]] const Point& point, [[maybe_unused]] Vec<Real, N>& state) {
  if constexpr (Form::Space::is_sphere) {
    const auto up = upward(point.metric);
    Form::Vectors::for_each([&](auto first) INLINED {
      constexpr int start = decltype(first)::value;
      add_along<start>(state, up, -dot<start>(up, state));
    });
  }
}

template <class Real>
BILLOW_INLINE Vec<Normal<Real, 3>, 2> east_and_north(const Metric<Real, SphereSpace>& metric) {
  const auto up = upward(metric);
  const Real from_axis = sqrt(up[0] * up[0] + up[1] * up[1]);
  const auto is_pole = from_axis < pole_radius;
  const Vec<Real, 3> east{is_pole ? Real{} : -up[1] / from_axis, is_pole ? splat<Real>(1) : up[0] / from_axis,
                          Real{}};
  return {{{east, up.length}, {cross(up.vector, east), up.length}}};
}

/// Returns the state with each vector as (east, north, 0).
template <class Vectors, class Real, class Space, int N>
BILLOW_INLINE Vec<Real, N> to_compass([[maybe_unused]] const Metric<Real, Space>& metric,
                                      Vec<Real, N> state) {
  if constexpr (Space::is_sphere) {
    const auto compass = east_and_north(metric);
    Vectors::for_each([&](auto first) INLINED {
      constexpr int start = decltype(first)::value;
      const Vec<Real, 3> rotated{dot<start>(compass[0], state), dot<start>(compass[1], state), Real{}};
      for (int k = 0; k < 3; ++k) state[start + k] = rotated[k];
    });
  }
  return state;
}

/// Undoes to_compass().
template <class Vectors, class Real, class Space, int N>
BILLOW_INLINE Vec<Real, N> from_compass([[maybe_unused]] const Metric<Real, Space>& metric,
                                        Vec<Real, N> state) {
  if constexpr (Space::is_sphere) {
    const auto compass = east_and_north(metric);
    Vectors::for_each([&](int start) INLINED {
      const Vec<Real, 2> given{state[start], state[start + 1]};
      for (int k = 0; k < 3; ++k) state[start + k] = given[0] * compass[0][k] + given[1] * compass[1][k];
    });
  }
  return state;
}

}  // namespace billow
