#pragma once

// The limiter at the faces between blocks.

#include "kernels/equations/concepts.hpp"
#include "kernels/scheme/maxima.hpp"
#include "kernels/transport/transport.hpp"

namespace billow {

/// What a limited stage has beyond a plain one. Its output is E + Σ weightₖ (baseₖ − E), where E is the
/// limited forward-Euler step of length `step`.
struct Limiting {
  bool bounds_shocks;
  Array<double> shares;  ///< Laid out as a state: at each end of a line, that node's θ for the interface.
  Array<double> limited_count;  ///< [pack][lane]: faces with θ < 1, half for each wet node beside one.
  double least_speed;           ///< That of a wave which passes one node in the whole run.
  AxisArrays viscous_fluxes;    ///< a · Φ, which joins the high-order flux; or empty.
  AxisArrays mass_fluxes;       ///< Gets those of Carrier::Limited; or empty.
  Array<int> idle;              ///< Gets 1 for each pack that the stage finds dry and passes over; or empty.
  Array<int> all_calm;  ///< 1 for each pack that a lone thread found calm, so that all its `shares` are 1.
  Sinks sinks;

  [[nodiscard]] BILLOW_INLINE bool is_idle(Index pack) const { return idle.size() > 0 && idle(pack) != 0; }
  template <class Real>
  BILLOW_INLINE void note_mass(const Layout& layout, int axis, Index offset, int plane, Real flux) const {
    if (mass_fluxes.is_present()) mass_fluxes.at<Real>(layout, axis, offset, plane) = flux;
  }
  /// The mean of the twins' a · Φ, at an end of a line.
  template <int N, class Real>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> viscous_interface(const Site<Real>& site, int side) const {
    const StateWithGhosts field = viscous_fluxes.along(side / 2, site.mesh.layout);
    const auto out = site.template twins<N - 1>(field, 1, side);
    Vec<Real, N> mean{};
    for (int k = 1; k < N; ++k) mean[k] = 0.5 * (site.at(field.values, k) + out[k - 1]);
    return mean;
  }
};

/// The fluxes through an interface, as the node inside sees them.
template <class Real, int N>
struct InterfaceFluxes {
  Vec<Real, N> low_outflow;    ///< Φᴸ, counted out of the block.
  Vec<Real, N> antidiffusive;  ///< Φ − Φᴸ, counted along the axis.
  Extremes<Real> twin;
};

/// One of the two nodes at an interface.
template <class Form, class Real>
struct InterfaceNode {
  const typename Form::template Point<Real>& point;
  const AxisDissipation<Real, Form::variables>& dissipation;
  const Vec<Real, Form::stored>& state;
};

/// `outward` is σ.
template <int Axis, class Form, class Real>
BILLOW_INLINE InterfaceFluxes<Real, Form::variables> interface_fluxes(
    const Form& form, const Stage& stage, const InterfaceNode<Form, Real>& inside,
    const InterfaceNode<Form, Real>& outside, Real outward, Real is_wall) {
  constexpr int variables = Form::variables;
  const auto& [own, inner, own_state] = inside;
  const auto& [out, outer, out_state] = outside;
  const Row& row = stage.mesh.row(Axis, 0);
  const auto penalty = CappedMaxima<Real, Form::dimension, variables>::template penalty<Axis, Form>(
      row.lift, stage.interface_strength, inner, outer, out, is_wall);
  const auto rate = interface_rate<Axis>(form, own, out, row.lift * outward, penalty);

  const auto normal = normal_of<Axis>(own);
  const auto own_cell = form.cell(own, own_state, normal);
  const auto out_cell = form.cell(out, out_state, normal);
  InterfaceFluxes<Real, variables> result;
  result.low_outflow = form.low_order_flux(own_cell, out_cell, normal, outward).flux;
  for (int k = 0; k < variables; ++k) {
    result.antidiffusive[k] = own_cell.flux[k] - outward * (row.weight * rate[k] + result.low_outflow[k]);
    if constexpr (Form::has_bed)
      result.antidiffusive[k] = form.unless_cliff(own_cell, out_cell, result.antidiffusive[k]);
  }
  // The twin's low-order update belongs to another block, so its present state stands in for it.
  result.twin = form.extremes(out);
  return result;
}

/// The same, from the twin's inputs.
template <int Axis, class Form, class Real>
BILLOW_INLINE auto interface_fluxes(const Form& form, const Stage& stage,
                                    const InterfaceNode<Form, Real>& inside,
                                    const Vec<Real, inputs<Form>>& twin, Real outward, Real is_wall) {
  const auto out = form.point(twin);
  return interface_fluxes<Axis>(
      form, stage, inside,
      InterfaceNode<Form, Real>{out, along_axis(Axis, form.dissipation(out)), slice<Form::stored>(twin)},
      outward, is_wall);
}

/// The stage gave each interface the θ of the node inside. Where the twin's is smaller, this takes the
/// difference back, so that both sides pass the same flux. In smooth flow it only compares.
template <class Form, class Real>
struct ReconcileInterfaces {
  using Team = TeamFor<Real>;
  static constexpr int dimension = Form::dimension, variables = Form::variables, teams_at_once = 1;

  Form form;
  Stage stage;
  Limiting limiting;
  Array<const double> share_ghosts;

  BILLOW_INLINE void operator()(const Team& team, Index task, double* /*memory*/) const {
    if (Form::has_bed && Team::is_alone && limiting.is_idle(stage.pack(task, 0))) return;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const Vec<bool, 2> is_settled{faces_calm(task, 2 * a), faces_calm(task, 2 * a + 1)};
      if (is_settled[0] && is_settled[1]) return;
      team.for_each(stage.packs_in(task), stage.mesh.layout.rows, 2,
                    [&](int block, int line, int end) INLINED {
                      if (!Team::is_alone || !is_settled[end])
                        reconcile<a>(team, stage.pack(task, block), line, end);
                    });
      team.barrier();  // A corner lies on two faces.
    });
  }

  /// Whether the twins along one side of a lone thread's pack are known to have θ = 1.
  [[nodiscard]] BILLOW_INLINE bool faces_calm(Index task, int side) const {
    if (!Team::is_alone || !MayBeCalm<Form>) return false;
    const PackLink link = stage.mesh.pack_links(stage.pack(task, 0) * stage.mesh.sides + side);
    return link.strays == 0 && limiting.all_calm(link.target / stage.mesh.layout.pack_stride) != 0;
  }

  template <int Axis>
  BILLOW_INLINE void reconcile(const Team& team, Index pack, int line, int end) const {
    const MeshViews& mesh = stage.mesh;
    if (Form::has_bed && !Team::is_alone && limiting.is_idle(pack)) return;
    const int side = 2 * Axis + end;
    const int along = end * (mesh.layout.nodes - 1);
    const Index offset =
        Axis == 0 ? mesh.layout.slot(pack, along, line) : mesh.layout.slot(pack, line, along);
    const Real own = mesh.load<Real, dimension>(limiting.shares, offset)[Axis];
    const Site<Real> site{mesh, pack, Axis == 0 ? along : line, Axis == 0 ? line : along};
    Real twin = StateWithGhosts{StateWithGhosts{limiting.shares, {}}.from_plane(mesh.layout, Axis).values,
                                share_ghosts}
                    .twins<Real, 1>(mesh, pack, side, line)[0];
    mesh.prefetch<Real, dimension>(limiting.shares, offset + 2 * mesh.layout.pack_stride);
    if (!any(twin < own)) return;

    const auto own_state = mesh.load<Real, Form::stored>(stage.input.values, offset);
    const auto out_state =
        mesh.at_node<Form>(stage.input.twins<Real, Form::stored>(mesh, pack, side, line), offset);
    // Nothing passes between dry twins, and an idle one has left no θ.
    if constexpr (Form::has_bed) twin = own_state[0] + out_state[0] > 0 ? twin : own;
    const auto point = form.point(mesh.at_node<Form>(own_state, offset));
    const auto fluxes = interface_fluxes<Axis>(
        form, stage, InterfaceNode<Form, Real>{point, along_axis(Axis, form.dissipation(point)), own_state},
        out_state, splat<Real>(2 * end - 1), stage.is_wall<Real>(pack, side, line));
    const Real factor = (end == 0 ? 2 : -2) * mesh.row(Axis, 0).lift * stage.step * stage.input_weight *
                        (twin - own) * inverse_volume(point);
    auto state = mesh.load<Real, variables>(stage.output, offset);
    auto change = fluxes.antidiffusive;
    if (limiting.viscous_fluxes.is_present())
      change = difference(change, limiting.viscous_interface<variables>(site, side));
    if (limiting.mass_fluxes.is_present()) {
      Real& extra = limiting.mass_fluxes.at<Real>(mesh.layout, Axis, offset, Carrier::extra + end);
      extra = twin < own ? twin * change[0] : extra;
    }
    keep_on_surface(point, change);
    for (int k = 0; k < variables; ++k) state[k] = twin < own ? state[k] + factor * change[k] : state[k];
    form.tidy(state);
    mesh.store(stage.output, offset, state);
    Real limited = ((twin < own) & (own == 1)) ? splat<Real>(0.5) : Real{};
    if constexpr (Form::has_bed) limited = own_state[0] > 0 ? limited : Real{};
    team.add(as<Real>(limiting.limited_count(pack * width<Real>)), limited);
  }
};

}  // namespace billow
