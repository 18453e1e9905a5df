#pragma once

namespace billow {

constexpr int max_axes = 3;

/// Where an equation lives. A block has `axes` directions, and a vector has `components` Cartesian
/// components. The two numbers are equal except on a sphere.
template <int Axes, int Components = Axes>
struct Space {
  static_assert(Axes >= 1 && Axes <= max_axes);
  static_assert(Components == Axes || (Axes == 2 && Components == 3));
  static constexpr int axes = Axes, components = Components;
  static constexpr bool is_sphere = Components > Axes;
};

using SphereSpace = Space<2, 3>;
/// A point of a sphere that is nearer to its axis than this fraction of the radius has the longitude 0.
constexpr double pole_radius = 1e-9;

/// These give the two numbers for an equation or one of its forms.
template <class Equation>
constexpr int axes_of = Equation::Space::axes;
template <class Equation>
constexpr int components_of = Equation::Space::components;

}  // namespace billow
