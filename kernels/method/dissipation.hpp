#pragma once

// How strong the dissipation is, inside a block and at its faces.

#include "kernels/physics/flow.hpp"

namespace billow {

/// A curved form whose c differs between the components of the momentum needs more care at some faces.
template <class Form>
concept HasDirectionalPenalty = IsCurved<Form> && Form::has_directional_penalty;

/// Such a form, and one with shores, is told what kind of face each interface is, by one of these marks.
struct FaceMark {
  static constexpr double plain = 0;
  static constexpr double wall = 1;  ///< The exterior state is the inner one's mirror image.
  /// The face is periodic, and is joined by a rotation that is no multiple of a right angle.
  static constexpr double oblique_join = -1;
  static constexpr double exact_flux = -2;  ///< The boundary has BoundaryRules::has_exact_flux.

  BILLOW_INLINE static double of_boundary(bool is_mirror) { return is_mirror ? wall : plain; }
};

/// The two nodes of an oblique join split their momentum along different axes, so a penalty for each
/// component would not be the same from both, and could make entropy. Rotations are about z, so there the
/// components along x and y get the harmonic mean of their c. That must not depend on the axes, and for a gas
/// it does not.
template <class Real, int N>
BILLOW_INLINE void level_at_oblique_joins(Vec<Real, N>& inner, Vec<Real, N>& outer, const Real& mark) {
  const auto is_oblique = mark == FaceMark::oblique_join;
  if (!any(is_oblique)) return;
  const auto level = [&](Vec<Real, N>& c) INLINED {
    const Real mean = 2 * c[momentum] * (c[momentum + 1] * reciprocal(c[momentum] + c[momentum + 1]));
    for (int k = 0; k < 2; ++k) c[momentum + k] = is_oblique ? mean : c[momentum + k];
  };
  level(inner);
  level(outer);
}

/// Returns factor · max(c, c_out). A slanted wall could make entropy unless all components of the momentum
/// have one penalty, so at a wall they get Σ nᵢ² cᵢ of the inner node.
template <int Axis, class Form, class Point, class Real, int N>
BILLOW_INLINE Vec<Real, N> interface_penalty(double factor, Vec<Real, N> inner, Vec<Real, N> outer,
                                             [[maybe_unused]] const Point& point,
                                             [[maybe_unused]] const Real& mark) {
  if constexpr (HasDirectionalPenalty<Form>) level_at_oblique_joins(inner, outer, mark);
  for (int k = 0; k < N; ++k) outer[k] = factor * max(inner[k], outer[k]);
  if constexpr (HasDirectionalPenalty<Form>) {
    const auto& a = point.metric.normal[Axis];
    Real weighted = a[0] * a[0] * inner[momentum];
    for (int k = 1; k < components_of<Form>; ++k) weighted += a[k] * a[k] * inner[momentum + k];
    const Real common = factor * weighted * reciprocal(a.length * a.length);
    for (int k = 0; k < components_of<Form>; ++k)
      outer[momentum + k] += max(mark, Real{}) * (common - outer[momentum + k]);
  }
  return outer;
}

/// The largest c of a block, from which Γ follows. The ends of its lines keep their own c, as an AtEnd.
template <class Real, int Axes, int N>
struct BlockMaxima {
  using AtEnd = Vec<Real, N>;

  Vec<Vec<Real, N>, Axes> coefficient{};

  template <class NodeDissipation>
  BILLOW_INLINE static auto at_end(int axis, const NodeDissipation& dissipation) {
    return dissipation.coefficient[axis];
  }
  /// Returns the AtEnd of a node, if that is all that these have taken in.
  [[nodiscard]] BILLOW_INLINE AtEnd as_end(int axis) const { return coefficient[axis]; }
  /// Takes in one node, by calling raise(maximum, value) for each maximum.
  template <class NodeDissipation, class Raise>
  BILLOW_INLINE void include(const NodeDissipation& dissipation, const Raise& raise) {
    for (int axis = 0; axis < Axes; ++axis) {
      for (int k = 0; k < N; ++k) raise(coefficient[axis][k], dissipation.coefficient[axis][k]);
    }
  }

  /// Returns Γ, for the scheme's strength.
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> inside(int axis, double strength) const {
    Vec<Real, N> result;
    for (int k = 0; k < N; ++k) result[k] = strength * coefficient[axis][k];
    return result;
  }
  /// Returns the penalty that interface_sums() takes, for lift = 1/2w.
  template <int Axis, class Form, class Point>
  BILLOW_INLINE static Vec<Real, N> penalty(double lift, double strength, const AtEnd& inner,
                                            const AtEnd& outer, const Point& point, const Real& mark) {
    return interface_penalty<Axis, Form>(lift * strength, inner, outer, point, mark);
  }
};

/// The dissipation is stiff where very different states meet. So a limiter holds it to this many times
/// (the largest λ) · (the smallest c/λ). Without that the limiter would only hide an instability.
constexpr double dissipation_cap = 4;

}  // namespace billow
