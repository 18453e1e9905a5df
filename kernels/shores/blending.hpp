#pragma once

// How much of the high-order scheme a face and a window keep. The thresholds were chosen by trial, on the dam
// breaks, lakes and floods of validation/.

#include "kernels/shores/face_flux.hpp"

namespace billow {

/// Returns a window's roughness r: the size of v · η over its least depth, up to 1. One whose depths differ
/// tenfold is wholly rough.
template <class Real>
BILLOW_INLINE Real window_roughness(Real bend, Real inverse_least_depth, Real least_depth,
                                    Real greatest_depth) {
  constexpr double least_ratio = 0.1;
  return least_depth > least_ratio * greatest_depth ? min(abs(bend) * inverse_least_depth, splat<Real>(1))
                                                    : splat<Real>(1);
}

/// Returns a number that is at least 1 up to a roughness of ¼, and at most 0 from ½ on.
template <class Real>
BILLOW_INLINE Real smoothness_of(Real roughness) {
  return 2 - 4 * roughness;
}

/// One face inside a block, along `Axis`.
template <int Axis, class Form, class Real>
struct InnerFace {
  const Form& form;
  const WaterNode<Form, Real>&left, &right;
  Real roughness;  ///< This is the largest of the windows that span the face.

  /// This is 1/√(Gh) of the deeper node, or 0 if either is dry.
  [[nodiscard]] BILLOW_INLINE Real deep_slowness() const { return min(left.slowness, right.slowness); }
  /// Returns a vector's part along the line.
  [[nodiscard]] BILLOW_INLINE Real along(const Vec<Real, components_of<Form>>& vector) const {
    if constexpr (IsCurved<Form>) {
      return (dot(left.kept_normal, vector) + dot(right.kept_normal, vector)) *
             reciprocal(left.kept_normal.length + right.kept_normal.length);
    } else {
      return vector[Axis];
    }
  }

  /// Returns a number that is 0 where the water is thinner than the bed's step, and at least 1 where the face
  /// is no shore, brink or film.
  [[nodiscard]] BILLOW_INLINE Real openness() const {
    constexpr double open_fraction = 0.3;
    const Real passing = min(depth_over_step(left, right), depth_over_step(right, left));
    return passing * (deep_slowness() * deep_slowness()) * (form.gravity / open_fraction);
  }

  /// Returns the θ that shores, brinks and fast films allow.
  [[nodiscard]] BILLOW_INLINE Real theta_for_shores() const {
    // A jump of this fraction of the velocity is free. In a sheet that is far faster than its waves, any
    // change of θ makes such jumps, which would change θ in the next block, and so on down the slope.
    constexpr double free_jump = 0.25;
    const auto jump = difference(left.velocity, right.velocity);
    Real square = -Real{};
    for (int k = 0; k < jump.size; ++k)
      square += jump[k] * jump[k] - free_jump * free_jump * left.velocity[k] * right.velocity[k];
    const Real shallow_slowness = max(left.slowness, right.slowness);
    const Real in_films = 2 - square * (shallow_slowness * shallow_slowness);
    return deep_slowness() > 0 ? clamp_to(1, min(max(smoothness_of(roughness), openness()), in_films))
                               : Real{};
  }

  /// Returns a number that is positive in a bore: the level is rough, and the water closes in. A sheet
  /// that is thinner than the bed's step has no bores.
  [[nodiscard]] BILLOW_INLINE Real steepness() const {
    constexpr double smooth_roughness = 1e-3;
    const Real closing = along(difference(left.velocity, right.velocity)) * deep_slowness();
    return min(roughness - smooth_roughness, closing) * min(openness(), splat<Real>(1));
  }

  /// Returns θ in a full bore. Waves ring where they run from level water into the bore, so that is where it
  /// is least; the rest of the bore stays sharp. before(fall) and after(fall) must return the fall of the
  /// level over the next gap on that side, given the face's own.
  template <class Before, class After>
  [[nodiscard]] BILLOW_INLINE Real theta_in_bore(const Before& before, const After& after) const {
    constexpr double per_ratio = 6, least = 0.3, greatest = 0.85, tiny = 1e-200;
    const Real fall = left.level - right.level;
    const Real celerities = form.gravity * (left.depth * left.slowness + right.depth * right.slowness);
    const Real wave = along(left.velocity) + along(right.velocity) + (fall > 0 ? celerities : -celerities);
    const Real ratio = (wave > 0 ? before(fall) : after(fall)) * fall * reciprocal(fall * fall + tiny);
    return min(max(per_ratio * ratio, splat<Real>(least)), splat<Real>(greatest));
  }
};

}  // namespace billow
