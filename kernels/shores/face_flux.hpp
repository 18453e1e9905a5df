#pragma once

// The first-order part of the scheme, at a face between two nodes.

#include "kernels/method/dissipation.hpp"
#include "kernels/physics/limiting.hpp"
#include "kernels/shores/water_node.hpp"

namespace billow {

/// What passes from one node to the other. The pressure appears only as its change across the face, which
/// pushes both nodes, so a lake at rest gets nothing.
template <class Real, int Components>
struct FaceFlux {
  Real mass;
  Vec<Real, Components> lost, gained;  ///< The first node loses this momentum, and the second gains that.
};

/// Returns the depth that stands above the beds of both nodes, which is the hydrostatic reconstruction of
/// Audusse et al. (2004).
template <class Form, class Real>
BILLOW_INLINE Real depth_over_step(const WaterNode<Form, Real>& own, const WaterNode<Form, Real>& other) {
  return max(Real{}, own.depth - max(Real{}, other.bed - own.bed));
}

/// Returns the flux of Harten, Lax and van Leer for those depths. `to` lies in `direction` ±1 along the
/// normal.
template <class Form, class Real, class Direction>
BILLOW_INLINE auto face_flux(const Form& form, const WaterNode<Form, Real>& from,
                             const WaterNode<Form, Real>& to, const Direction& normal, double direction) {
  constexpr double tiny = 1e-200;
  const Real from_depth = depth_over_step(from, to);
  const Real to_depth = depth_over_step(to, from);
  // Water below the step sends no waves over it.
  const Real from_drift = zero_below(from_depth, tiny, direction * dot(normal, from.velocity));
  const Real to_drift = zero_below(to_depth, tiny, direction * dot(normal, to.velocity));
  const Real from_wave = normal.length * sqrt(form.gravity * from_depth);
  const Real to_wave = normal.length * sqrt(form.gravity * to_depth);
  const Real ahead = max(max(from_drift + from_wave, to_drift + to_wave), Real{});
  const Real behind = max(max(from_wave - from_drift, to_wave - to_drift), Real{});
  const Real inverse = reciprocal(ahead + behind + tiny);
  const Real from_weight = ahead * inverse;
  const Real to_weight = behind * inverse;
  const Real forward = from_weight * from_depth * (from_drift + behind);
  const Real backward = to_weight * to_depth * (to_drift - ahead);
  const Real rise = 0.5 * direction * form.gravity * (to_depth - from_depth) * (to_depth + from_depth);

  FaceFlux<Real, components_of<Form>> flux;
  flux.mass = forward + backward;
  for (int k = 0; k < components_of<Form>; ++k)
    flux.lost[k] = flux.gained[k] = forward * from.velocity[k] + backward * to.velocity[k];
  add_along<0>(flux.lost, normal, to_weight * rise);
  add_along<0>(flux.gained, normal, -from_weight * rise);
  return flux;
}

/// Returns what a node loses through the end of its line, of each variable. `outward` is σ. Where `mark` says
/// so, the exterior state is the one on the boundary itself, and its own flux passes.
template <int Axis, class Form, class Real>
BILLOW_INLINE Vec<Real, Form::variables> interface_loss(const Form& form, const WaterNode<Form, Real>& inner,
                                                        const WaterNode<Form, Real>& outer, double outward,
                                                        Real mark) {
  const auto& normal = inner.template normal<Axis>();
  const auto flux = face_flux(form, inner, outer, normal, outward);
  Vec<Real, Form::variables> loss;
  loss[mass] = flux.mass;
  for (int k = 0; k < components_of<Form>; ++k) loss[momentum + k] = flux.lost[k];
  const auto is_exact = mark == FaceMark::exact_flux;
  if (!any(is_exact)) return loss;

  Vec<Real, Form::variables> exact;
  exact[mass] = outward * outer.flow;
  for (int k = 0; k < components_of<Form>; ++k) exact[momentum + k] = exact[mass] * outer.velocity[k];
  add_along<momentum>(
      exact, normal,
      0.5 * outward * form.gravity * (outer.depth - inner.depth) * (outer.depth + inner.depth));
  for (int k = 0; k < Form::variables; ++k) loss[k] = is_exact ? exact[k] : loss[k];
  return loss;
}

/// Where one node's bed stands above the other's surface, the flux knows no slope. This returns the push that
/// it misses on the upper node and on the lower, which lies in `direction`, after Chen and Noelle (2017).
///
/// The drop counts only up to twice `fall`, which is that of the gap before it, so crests and brinks push
/// nothing. The lower node's subcell has `share` of the gap, and gets that much of the push: a uniform film
/// then slides at its exact speed. It gets less where it is the faster, so the fall always pays for the push.
template <class Form, class Real, class Direction>
BILLOW_INLINE Vec<Real, 2> film_push(const Form& form, const WaterNode<Form, Real>& upper,
                                     const WaterNode<Form, Real>& lower, const Direction& normal,
                                     double direction, Real fall, double share) {
  // Films thinner than this fraction of the drop are what a receding shore leaves, and would only shorten the
  // step.
  constexpr double thinnest_film = 1e-5;
  const Real drop = min(upper.bed - lower.level, 2 * fall);
  const Real force =
      ((drop > 0) & (thinnest_film * drop < upper.depth)) ? direction * form.gravity * drop : Real{};
  const Real on_lower = share * min(upper.depth, lower.depth);
  // The upper node counts as faster by this fraction of its wave speed. Otherwise, where neither node moves
  // downhill, rounding would decide whether the lower one gets its push.
  constexpr double slack = 1e-6;
  const Real upper_speed = max(direction * dot(normal, upper.velocity), Real{}) +
                           slack * normal.length * (form.gravity * upper.depth * upper.slowness);
  const Real lower_speed = direction * dot(normal, lower.velocity);
  return {force * (upper.depth - on_lower), force * on_lower * fraction_within(upper_speed, lower_speed)};
}

}  // namespace billow
