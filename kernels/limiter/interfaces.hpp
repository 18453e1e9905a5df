#pragma once

// The limiter at the faces between blocks.

#include "kernels/limiter/limited_block.hpp"

namespace billow {

/// One of the two nodes at an interface.
template <class Form, class Real>
struct InterfaceNode {
  const typename Form::template Point<Real>& point;
  const AxisDissipation<Real, Form::variables>& dissipation;
  const Vec<Real, Form::stored>& state;
};

/// The fluxes through an interface, as the inner node sees them.
template <class Real, int N>
struct InterfaceFluxes {
  Vec<Real, N> low_outflow;    ///< This is Φᴸ, counted out of the block.
  Vec<Real, N> antidiffusive;  ///< This is Φ − Φᴸ, counted along the axis.
  /// The other node's low-order update belongs to its own block, so these extremes of its state stand in for
  /// it.
  Extremes<Real> across;
};

/// `outward` is σ, and `mark` is the interface's FaceMark.
template <int Axis, class Form, class Real>
BILLOW_INLINE InterfaceFluxes<Real, Form::variables> interface_fluxes(const Form& form, const Stage& stage,
                                                                      const InterfaceNode<Form, Real>& inner,
                                                                      const InterfaceNode<Form, Real>& outer,
                                                                      Real outward, Real mark) {
  constexpr int variables = Form::variables;
  const Stencil& end = stage.mesh.sbp.at(Axis, 0);
  const auto penalty = CappedMaxima<Real, axes_of<Form>, variables>::template penalty<Axis, Form>(
      end.lift, stage.interface_strength, inner.dissipation, outer.dissipation, outer.point, mark);
  const auto rate = interface_rate<Axis>(form, inner.point, outer.point, end.lift * outward, penalty);

  const auto normal = normal_of<Axis>(inner.point);
  const auto own_cell = form.cell(inner.point, inner.state, normal);
  const auto out_cell = form.cell(outer.point, outer.state, normal);
  InterfaceFluxes<Real, variables> result;
  result.low_outflow = form.low_order_flux(own_cell, out_cell, normal, outward);
  for (int k = 0; k < variables; ++k)
    result.antidiffusive[k] = own_cell.flux[k] - outward * (end.weight * rate[k] + result.low_outflow[k]);
  result.across = form.extremes(outer.point);
  return result;
}

/// This evaluates the outer node first, from its inputs.
template <int Axis, class Form, class Real>
BILLOW_INLINE auto interface_fluxes(const Form& form, const Stage& stage,
                                    const InterfaceNode<Form, Real>& inner,
                                    const Vec<Real, inputs_of<Form>>& outer, Real outward, Real mark) {
  const auto out = form.point(outer);
  return interface_fluxes<Axis>(
      form, stage, inner,
      InterfaceNode<Form, Real>{out, along_axis(Axis, form.dissipation(out)), slice<Form::stored>(outer)},
      outward, mark);
}

/// Finds both fluxes through the interface at one end of a line, and adds Φᴸ to Uᴸ. `outer` is the node
/// across it, as an InterfaceNode or as its inputs.
template <int Axis, class Frame, class Outer>
BILLOW_INLINE void couple(const LimitedLine<Axis, Frame>& line, int end, const Outer& outer,
                          typename Frame::Real mark) {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  const auto& block = line.block;
  const Stage& stage = block.frame.stage;
  const int place = end * (line.nodes() - 1);
  const int face = 2 * Axis + end;
  const auto state = line.state(place);
  const auto fluxes = interface_fluxes<Axis>(
      line.form(), stage,
      InterfaceNode<Form, Real>{line.point(place), block.evaluated.end_of(face, line.line), state}, outer,
      splat<Real>(2 * end - 1), mark);

  auto& between = line.face(end * line.nodes());
  assign(between.antidiffusive, fluxes.antidiffusive);
  between.allowed[0] = between.allowed[1] = splat<Real>(1);
  assign(block.extremes_across(face, line.line), fluxes.across);
  accumulate(line.values(place).low, -block.change_per_flux(line.node(place), Axis, 0), fluxes.low_outflow);
  note_mass_flux(stage, Axis, line.position(place), MassFluxes::low_order + end,
                 end == 0 ? -fluxes.low_outflow[mass] : fluxes.low_outflow[mass]);
}

/// Returns the viscous flux through an interface, which is the mean of both nodes' a · Φ.
template <class Form, class Real>
BILLOW_INLINE Vec<Real, Form::variables> viscous_interface_flux(const Stage& stage, Index bundle,
                                                                Index position, int face, int line) {
  constexpr int viscous = Form::variables - momentum;
  const FieldWithHalo fluxes = stage.viscous_fluxes.along(face / 2);
  const auto out = trace_across<axes_of<Form>, Real, viscous>(fluxes, stage.mesh, bundle, face, line);
  Vec<Real, Form::variables> mean{};
  for (int k = 0; k < viscous; ++k) mean[momentum + k] = 0.5 * (fluxes.own.at<Real>(position, k) + out[k]);
  return mean;
}

/// Returns the θ that the stage has given the node at one end of a line, and the node across from it.
template <int Axis, int Axes, class Real>
BILLOW_INLINE Vec<Real, 2> interface_blending(const Stage& stage, Index bundle, int end, int line) {
  const MeshViews& mesh = stage.mesh;
  const NodeIndex node = mesh.shape<Axes>().end_of(Axis, end, line);
  return {stage.blending.at<Real>(Axis, mesh.layout.position(bundle, node.i, node.row), 0),
          trace_across<Axes, Real, 1>(stage.blending.along(Axis), mesh, bundle, 2 * Axis + end, line)[0]};
}

/// The stage gave each interface the θ of its inner node. Where the neighbour's is smaller, this takes the
/// difference back at one node, so that both blocks pass the same flux. In smooth flow it only compares.
template <int Axis, class Real, class Form, class Team>
BILLOW_INLINE void reconcile(const Form& form, const Stage& stage, const LimiterViews& limiter,
                             const Team& team, Index bundle, int end, int line) {
  constexpr int axes = axes_of<Form>;
  const MeshViews& mesh = stage.mesh;
  const int face = 2 * Axis + end;
  const NodeIndex node = mesh.shape<axes>().end_of(Axis, end, line);
  const Index position = mesh.layout.position(bundle, node.i, node.row);
  const auto theta = interface_blending<Axis, axes, Real>(stage, bundle, end, line);
  const Real own = theta[0];
  const Real other = theta[1];
  stage.blending.own.prefetch<Real, axes>(position + 2 * mesh.layout.bundle_stride);
  if (!any(other < own)) return;

  const auto own_state = stage.input.own.load<Real, Form::stored>(position);
  const auto outer = mesh.inputs_at<Form>(
      trace_across<axes, Real, Form::stored>(stage.input, mesh, bundle, face, line), position);
  const auto point = form.point(mesh.inputs_at<Form>(own_state, position));
  const auto fluxes = interface_fluxes<Axis>(
      form, stage, InterfaceNode<Form, Real>{point, along_axis(Axis, form.dissipation(point)), own_state},
      outer, splat<Real>(2 * end - 1), stage.face_mark_of<Form, Real>(bundle, face, line));
  const Real factor = (end == 0 ? 2 : -2) * mesh.sbp.at(Axis, 0).lift * stage.step * stage.input_weight *
                      (other - own) * inverse_volume(point);
  auto state = stage.output.load<Real, Form::variables>(position);
  auto change = fluxes.antidiffusive;
  if (stage.viscous_fluxes.is_present())
    change = difference(change, viscous_interface_flux<Form, Real>(stage, bundle, position, face, line));
  if (stage.mass_fluxes.is_present()) {
    Real& extra = stage.mass_fluxes.at<Real>(Axis, position, MassFluxes::extra + end);
    extra = other < own ? other * change[mass] : extra;
  }
  keep_on_sphere<Form>(point, change);
  for (int k = 0; k < Form::variables; ++k) state[k] = other < own ? state[k] + factor * change[k] : state[k];
  stage.output.store(position, state);

  const Real limited = ((other < own) & (own == 1)) ? splat<Real>(0.5) : Real{};
  team.add(as<Real>(limiter.limited_faces[bundle * width<Real>]), limited);
}

}  // namespace billow
