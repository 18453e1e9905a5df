#pragma once

// The shape of a block at a node. In a box the faces are normal to the axes, and the compiler knows it. On a
// curved block each axis has a normal a = T × N, where T is the tangent along the other axis and N the normal
// of the surface; 𝒥 is the area that the tangents span.

#include "kernels/simd/real.hpp"

namespace billow {

/// A normal has `count` components that are not 0, from `first` on.
template <int Axis>
struct AxisNormal {
  static constexpr int first = Axis, count = 1;
  static constexpr double length = 1;
  BILLOW_INLINE constexpr double operator[](int /*k*/) const { return 1; }
  [[nodiscard]] BILLOW_INLINE constexpr double inverse_length() const { return 1; }
};
template <class Real, int N>
struct Normal {
  static constexpr int first = 0, count = N;
  Vec<Real, N> vector;
  Real length;
  BILLOW_INLINE const Real& operator[](int k) const { return vector[k]; }
  [[nodiscard]] BILLOW_INLINE Real inverse_length() const { return reciprocal(length); }
};

/// normal · (values[From], values[From + 1], …). In a state, the vector starts at 1.
template <int From = 1, class Direction, class Real, int N>
BILLOW_INLINE Real along(const Direction& normal, const Vec<Real, N>& values) {
  Real sum = normal[0] * values[From + Direction::first];
  for (int k = 1; k < Direction::count; ++k) sum += normal[k] * values[From + k];
  return sum;
}
/// Adds amount · normal to the vector of a state.
template <class Direction, class Real, int N>
BILLOW_INLINE void push(Vec<Real, N>& state, const Direction& normal, const Real& amount) {
  for (int k = 0; k < Direction::count; ++k) state[1 + Direction::first + k] += amount * normal[k];
}
/// The same state with another component along a unit normal.
template <int Dim, int N>
BILLOW_INLINE Vec<double, N> with_flow(Vec<double, N> state, const Normal<double, Dim>& unit, double flow) {
  push(state, unit, -along(unit, state));
  push(state, unit, flow);
  return state;
}

/// Vectors have N components: 2 in the plane, and 3 on a sphere.
template <class Real, int N>
struct Metric {
  static constexpr int size = 2 * N + 3;
  Vec<Normal<Real, N>, 2> normal;
  Real inverse_volume;

  /// From the last of a form's inputs.
  template <int M>
  BILLOW_INLINE static Metric from_end_of(const Vec<Real, M>& inputs) {
    Metric metric;
    for (int axis = 0; axis < 2; ++axis) {
      for (int k = 0; k < N; ++k) metric.normal[axis].vector[k] = inputs[M - size + axis * (N + 1) + k];
      metric.normal[axis].length = inputs[M - size + axis * (N + 1) + N];
    }
    metric.inverse_volume = inputs[M - 1];
    return metric;
  }
};

/// The unit normal that points out of a face of a block.
template <int N>
BILLOW_INLINE Normal<double, N> outward_normal(const Metric<double, N>& metric, int face) {
  Normal<double, N> unit = face < 2 ? metric.normal[0] : metric.normal[1];
  for (int k = 0; k < N; ++k) unit.vector[k] /= face % 2 == 0 ? -unit.length : unit.length;
  unit.length = 1;
  return unit;
}

template <class Point>
concept HasMetric = requires(const Point point) {
  point.metric;
};
template <class Form>
concept IsCurved = HasMetric<typename Form::template Point<double>>;

/// Of a form's vectors.
template <class Form>
constexpr int components = Form::Variables::dimension;
/// A Point is made from the state, and on a curved block the metric.
template <class Form>
constexpr int inputs = Form::stored + (IsCurved<Form> ? Metric<double, components<Form>>::size : 0);

template <int Axis, class Point>
BILLOW_INLINE auto normal_of(const Point& point) {
  if constexpr (HasMetric<Point>) {
    return point.metric.normal[Axis];
  } else {
    return AxisNormal<Axis>{};
  }
}
template <class Point>
BILLOW_INLINE auto inverse_volume(const Point& point) {
  if constexpr (HasMetric<Point>) {
    return point.metric.inverse_volume;
  } else {
    return 1.0;
  }
}

}  // namespace billow
