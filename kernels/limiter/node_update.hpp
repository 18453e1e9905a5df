#pragma once

// The limiter's steps at one node: the start and the end of its low-order update, and the blend.

#include "kernels/limiter/shock_detection.hpp"

namespace billow {

/// Starts Uᴸ as the state, with the equation's own forces.
template <class Frame>
BILLOW_INLINE void start_low_order(const LimitedBlock<Frame>& block, NodeIndex node) {
  constexpr int variables = Frame::Form::variables;
  const Stage& stage = block.frame.stage;
  auto& own = block.values(node);
  auto forces = empty_sum<typename Frame::Real, variables>();
  stage.add_forces(block.frame.form, block.point(node), block.position(node), forces);
  const auto state = block.frame.state(block.bundle, node);
  for (int k = 0; k < variables; ++k) own.low[k] = state[k] + stage.step * forces[k];
  if (block.limiter.bounds_shocks) own.sensor = block.frame.form.shock_sensor(block.point(node));
}

/// Adds the case's sources to Uᴸ, and finds its extremes. The sources come last, so that a sink knows what
/// there is.
template <class Frame>
BILLOW_INLINE void finish_low_order(const LimitedBlock<Frame>& block, NodeIndex node) {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  const Form& form = block.frame.form;
  const Stage& stage = block.frame.stage;
  auto& own = block.values(node);
  if (stage.sources.values.is_present()) {
    const Index position = block.position(node);
    auto gain = stage.given_sources<Form, Real>(block.point(node), position);
    for (int k = 0; k < Form::variables; ++k) gain[k] *= stage.step;
    Vec<Real, Form::variables> before;
    assign(before, own.low);
    form.take_sources(own.low, gain, block.limiter.least_speed);
    stage.sources.taken.store(position, difference(own.low, before));
  }
  assign(own.extremes, form.extremes(block.point(node), own.low));
}

/// Returns a node's output. It also counts the node's limited faces, and leaves its θ at the block's
/// interfaces.
template <class Frame, class Team>
BILLOW_INLINE auto blend(const LimitedBlock<Frame>& block, const Team& team, NodeIndex node) {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Values = Vec<Real, Form::variables>;
  const Form& form = block.frame.form;
  const Stage& stage = block.frame.stage;
  const Index position = block.position(node);
  const auto& own = block.values(node);
  const auto is_calm = block.is_calm();
  Values forward_step;
  assign(forward_step, own.low);
  Real limited{};
  for_each_axis<Frame::axes>([&](auto axis) INLINED {
    constexpr int a = decltype(axis)::value;
    const int place = block.frame.shape().place(a, node);
    const auto factor = block.change_per_flux(node, a, place);
    unrolled<2>([&](int end) INLINED {
      const auto& face = block.face_of(node, a, end);
      const Real theta = is_calm ? splat<Real>(1) : min(face.allowed[0], face.allowed[1]);
      const Values& flux = face.antidiffusive;
      for (int k = 0; k < Form::variables; ++k)
        forward_step[k] += (end == 0 ? factor : -factor) * theta * flux[k];
      note_mass_flux(stage, a, position, MassFluxes::extra + end, theta * flux[mass]);
      limited = theta < 1 ? limited + 0.5 : limited;
      if (place == end * (block.frame.nodes() - 1)) stage.blending.own.at<Real>(position, a) = theta;
    });
  });
  if (any(limited > 0)) team.add(as<Real>(block.limiter.limited_faces[block.bundle * width<Real>]), limited);

  Values result;
  assign(result, forward_step);
  stage.add_bases(position, forward_step, result, stage.base_count);
  keep_on_sphere<Form>(block.point(node), result);
  // If the step was too long for the low-order scheme, this spoils the state, so that the step is done again.
  result[mass] = (form.is_admissible(own.extremes) | is_calm) ? result[mass] : splat<Real>(NAN);
  return result;
}

}  // namespace billow
