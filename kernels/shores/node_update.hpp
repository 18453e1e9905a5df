#pragma once

// What becomes of a node's rate. The lines along the last axis leave theirs in the output, and those along x
// add their own and finish the stage.

#include "kernels/shores/shore_line.hpp"

namespace billow {

/// In a film, a drag that is too stiff for the stage brings the fluid to its balance and no further. This
/// scales down what the sources would add to the momentum.
template <class Form, class Real, int N>
BILLOW_INLINE void damp_drag(const Stage& stage, Vec<Real, N>& gain, Real depth, Index position) {
  Real slope = -stage.sources.slopes.at<Real>(position, momentum);
  for (int axis = 1; axis < axes_of<Form>; ++axis)
    slope = max(slope, -stage.sources.slopes.at<Real>(position, momentum + axis));
  const Real kept = depth < stage.sources.film_depth ? fraction_within(max(depth, Real{}), stage.step * slope)
                                                     : splat<Real>(1);
  for (int k = 0; k < components_of<Form>; ++k) gain[momentum + k] *= kept;
}

/// Adds the case's sources to a forward-Euler step from this depth, and notes what it has taken of them.
template <class Form, class Point, class Real>
BILLOW_INLINE void take_sources(const Form& form, const Stage& stage, const ShoreViews& shores,
                                const Point& point, Index position, Real depth,
                                Vec<Real, Form::variables>& forward_step) {
  auto gain = stage.given_sources<Form, Real>(point, position);
  for (int k = 0; k < Form::variables; ++k) gain[k] *= stage.step;
  if (stage.sources.damps_films()) damp_drag<Form>(stage, gain, min(forward_step[mass], depth), position);
  Vec<Real, Form::variables> before;
  assign(before, forward_step);
  form.take_sources(forward_step, gain, shores.least_speed);
  stage.sources.taken.store(position, difference(forward_step, before));
}

/// Marks the lanes of a node whose depth has fallen too far, and returns 1 in those that were not marked.
template <class Real>
BILLOW_INLINE Real find_trouble(const ShoreViews& shores, Index position, Real before, Real after) {
  constexpr double least_kept = 0.1;
  const auto has_drained = after < least_kept * before;
  if (!any(has_drained)) return Real{};
  Real& troubled = shores.troubled.at<Real>(position, 0);
  const Real is_new = has_drained ? 1 - troubled : Real{};
  troubled += is_new;
  return is_new;
}

/// Writes a node's output from its whole 𝒥 d(state)/dt, and returns what find_trouble() does.
template <class Form, class Real>
BILLOW_INLINE Real finish_node(const Form& form, const Stage& stage, const ShoreViews& shores, Index position,
                               const Vec<Real, Form::variables>& rate) {
  constexpr double dry_depth = Form::dry_depth;
  const auto inputs = stage.mesh.load_inputs<Form, Real>(stage.input.own, position);
  const auto point = form.point(inputs);
  auto forward_step = slice<Form::variables>(inputs);
  accumulate(forward_step, stage.step * inverse_volume(point), rate);
  const Real trouble = find_trouble(shores, position, inputs[mass], forward_step[mass]);
  const auto is_admissible = forward_step[mass] > -dry_depth;

  if (stage.has_forces) {
    auto forces = empty_sum<Real, Form::variables>();
    stage.add_forces(form, point, position, forces);
    accumulate(forward_step, stage.step, forces);
  }
  if (stage.sources.values.is_present())
    take_sources(form, stage, shores, point, position, inputs[mass], forward_step);

  Vec<Real, Form::variables> result;
  assign(result, forward_step);
  stage.add_bases(position, forward_step, result, stage.base_count);
  keep_on_sphere<Form>(point, result);
  const Real depth = result[mass];
  for (int k = 0; k < Form::variables; ++k) result[k] = zero_below(depth, dry_depth, result[k]);
  // If the step was too long even for first order, this spoils the state, so that the step is done again.
  result[mass] = is_admissible ? result[mass] : splat<Real>(NAN);
  stage.output.store(position, result);
  return trouble;
}

/// Leaves the mass that passes a node's two faces for the tracers. They ride on it in two halves, each of
/// which may take all that a node holds.
template <class Line>
BILLOW_INLINE void note_mass_fluxes(const Line& line, int place) {
  using Real = typename Line::Real;
  const AxisField& fluxes = line.frame.stage.mass_fluxes;
  unrolled<2>([&](int end) INLINED {
    fluxes.at<Real>(Line::axis, line.position(place), MassFluxes::low_order + end) = fluxes.at<Real>(
        Line::axis, line.position(place), MassFluxes::extra + end) = 0.5 * line.mass_flux_before(place + end);
  });
}

/// Takes in a line's rate at a place, and returns what find_trouble() does. `is_again` says that the block
/// has been through its lines before.
template <class Line, class Team>
BILLOW_INLINE auto update_node(const Line& line, const Team& team, int place, bool is_again) {
  using Form = typename Line::Form;
  using Real = typename Line::Real;
  const Stage& stage = line.frame.stage;
  const Index position = line.position(place);
  const auto count = [&](Real faces) INLINED {
    if (any(faces > 0) && !line.shores.limited_faces.empty())
      team.add(as<Real>(line.shores.limited_faces[line.bundle * width<Real>]), faces);
  };
  if (line.ends.is_blended && !is_again) count(line.limited_faces(place));

  auto rate = line.rate(place);
  for (int k = 0; k < Form::variables; ++k) rate[k] *= 2 * stage.mesh.sbp.at(Line::axis, place).lift;
  if constexpr (Line::axis + 1 < axes_of<Form>)
    add_to(rate, stage.output.load<Real, Form::variables>(position));
  if constexpr (Line::axis > 0) {
    stage.output.store(position, rate);
    return Real{};
  } else {
    const Real trouble = finish_node(line.frame.form, stage, line.shores, position, rate);
    count(trouble);
    return trouble;
  }
}

}  // namespace billow
