#pragma once

// The shape of a block at a node. In a box the faces are normal to the axes, and the compiler knows it. On a
// curved block each axis has a normal a, whose length is the area of a face across that axis, and 𝒥 is the
// volume that the tangents span.

#include "kernels/core/vec.hpp"
#include "kernels/geometry/space.hpp"

namespace billow {

/// The normal of one axis of a box. Like any normal, it has `count` components that need not be 0, from
/// component `first` on.
template <int Axis>
struct AxisNormal {
  static constexpr int first = Axis, count = 1;
  static constexpr double length = 1;
  BILLOW_INLINE constexpr double operator[](int /*k*/) const { return 1; }
  [[nodiscard]] BILLOW_INLINE constexpr double inverse_length() const { return 1; }
};

/// A normal that may point anywhere.
template <class Real, int Components>
struct Normal {
  static constexpr int first = 0, count = Components;
  Vec<Real, Components> vector;
  Real length;
  BILLOW_INLINE const Real& operator[](int k) const { return vector[k]; }
  [[nodiscard]] BILLOW_INLINE Real inverse_length() const { return reciprocal(length); }
};

/// Returns normal · v, for the vector v that starts at index `First` of `values`.
template <int First = 0, class Direction, class Real, int N>
BILLOW_INLINE Real dot(const Direction& normal, const Vec<Real, N>& values) {
  static_assert(First + Direction::first + Direction::count <= N);
  Real sum = normal[0] * values[First + Direction::first];
  for (int k = 1; k < Direction::count; ++k) sum += normal[k] * values[First + k];
  return sum;
}

/// Adds amount · normal to the vector that starts at index `First` of `values`.
template <int First, class Direction, class Real, int N>
BILLOW_INLINE void add_along(Vec<Real, N>& values, const Direction& normal, const Real& amount) {
  static_assert(First + Direction::first + Direction::count <= N);
  for (int k = 0; k < Direction::count; ++k) values[First + Direction::first + k] += amount * normal[k];
}

/// Returns the values with another component along a unit normal, in the vector that starts at index `First`.
template <int First, int Components, int N>
BILLOW_INLINE Vec<double, N> with_normal_component(Vec<double, N> values,
                                                   const Normal<double, Components>& unit, double component) {
  add_along<First>(values, unit, -dot<First>(unit, values));
  add_along<First>(values, unit, component);
  return values;
}

template <class Real, class Space>
struct Metric {
  /// A metric is stored as each axis' normal and its length, and then 1/𝒥.
  static constexpr int per_axis = Space::components + 1, size = Space::axes * per_axis + 1;

  Vec<Normal<Real, Space::components>, Space::axes> normal;
  Real inverse_volume;

  /// Returns the metric that the last of these values hold.
  template <int N>
  BILLOW_INLINE static Metric from_end_of(const Vec<Real, N>& values) {
    static_assert(N >= size);
    Metric metric;
    for (int axis = 0; axis < Space::axes; ++axis) {
      const int start = N - size + axis * per_axis;
      for (int k = 0; k < Space::components; ++k) metric.normal[axis].vector[k] = values[start + k];
      metric.normal[axis].length = values[start + Space::components];
    }
    metric.inverse_volume = values[N - 1];
    return metric;
  }
  /// Returns stored value k of a box's metric, whose normals are the unit vectors of the axes.
  BILLOW_INLINE static constexpr double of_a_box(int k) {
    return k == size - 1 || k % per_axis == k / per_axis || k % per_axis == Space::components ? 1 : 0;
  }
};

/// Returns the unit normal that points out of a face of a block.
template <class Space>
BILLOW_INLINE Normal<double, Space::components> outward_normal(const Metric<double, Space>& metric,
                                                               int face) {
  Normal<double, Space::components> unit = metric.normal[0];
  // A choice between whole structs would put the metric on a GPU's stack.
  for (int axis = 1; axis < Space::axes; ++axis) {
    const auto take = [&](double& own, double other) INLINED { own = face / 2 == axis ? other : own; };
    for (int k = 0; k < Space::components; ++k) take(unit.vector[k], metric.normal[axis][k]);
    take(unit.length, metric.normal[axis].length);
  }
  for (int k = 0; k < Space::components; ++k) unit.vector[k] /= face % 2 == 0 ? -unit.length : unit.length;
  unit.length = 1;
  return unit;
}

/// The Point of a form for curved blocks has a member `metric`.
template <class Point>
concept HasMetric = requires(const Point point) {
  point.metric;
};
template <class Form>
concept IsCurved = HasMetric<typename Form::template Point<double>>;

/// The number of values that a form makes a Point from: the state, and on a curved block the metric.
template <class Form>
constexpr int inputs_of = Form::stored + (IsCurved<Form> ? Metric<double, typename Form::Space>::size : 0);

template <int Axis, class Point>
BILLOW_INLINE auto normal_of(const Point& point) {
  if constexpr (HasMetric<Point>) {
    return point.metric.normal[Axis];
  } else {
    return AxisNormal<Axis>{};
  }
}

/// Returns 1/𝒥 at a Point. In a box that is 1, since the operator's rows hold the size of a block.
template <class Point>
BILLOW_INLINE auto inverse_volume(const Point& point) {
  if constexpr (HasMetric<Point>) {
    return point.metric.inverse_volume;
  } else {
    return 1.0;
  }
}

}  // namespace billow
