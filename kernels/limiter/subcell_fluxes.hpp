#pragma once

// Both fluxes through the faces inside a line. The high-order flux Φ starts as the first node's own flux, and
// loses w times the scheme's volume rate at each node. So it is a running sum along the line.

#include "kernels/limiter/interfaces.hpp"

namespace billow {

/// Returns the normal of the face with this index, which is the face before the node at that place.
template <int Axis, class Frame>
BILLOW_INLINE auto subcell_normal(const LimitedLine<Axis, Frame>& line, int index) {
  auto normal = normal_of<Axis>(line.point(index > 0 ? index - 1 : 0));
  if constexpr (IsCurved<typename Frame::Form>) {
    if (index == 0) return normal;
    for (int k = 0; k < normal.count; ++k) {
      normal.vector[k] = line.block.limiter.subcell_normals.template at<typename Frame::Real>(
          line.position(index - 1), Axis * normal.count + k);
    }
    normal.length = sqrt(dot(normal, normal.vector));
  }
  return normal;
}

/// Adds Φᴸ of the faces after some places to Uᴸ, and finds Φ − Φᴸ there. With `Continues`, the running sum
/// goes on from that of the face before those places. Without, it starts afresh, and join_subcell_fluxes()
/// must follow.
template <bool Continues, int Axis, class Frame>
BILLOW_INLINE void find_subcell_fluxes(const LimitedLine<Axis, Frame>& line, Stretch places) {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Values = Vec<Real, Form::variables>;
  const auto& block = line.block;
  const Form& form = line.form();
  const Stage& stage = block.frame.stage;
  const int last = line.nodes() - 1;

  const Values mode = block.frame.is_dg() ? line.scheme().highest_mode() : Values{};
  const Values strength = block.evaluated.maxima->inside(Axis, stage.volume_strength);
  const auto volume_rate = [&](int place) INLINED {
    NodeSums<Real, Form::variables> sums;
    line.scheme().volume_sums(place, mode).add_to(sums, form, line.point(place), strength);
    return form.rate(line.point(place), sums.divergence, sums.forcing);
  };
  const auto cell = [&](int place, const auto& normal)
                        INLINED { return form.cell(line.point(place), line.state(place), normal); };

  // These are carried from face to face: the cell of the node in hand, and the two fluxes that it gets
  // through the face before it.
  const auto before = subcell_normal(line, places.begin);
  auto left = cell(places.begin, before);
  Values arriving{};
  Values high;
  assign(high, left.flux);
  if (places.begin > 0) {
    assign(arriving, form.low_order_flux(cell(places.begin - 1, before), left, before, 1.0));
    assign(high, arriving);
    if constexpr (Continues) add_to(high, line.face(places.begin).antidiffusive);
  }

  for (int place = places.begin; place < places.end && place < last; ++place) {
    accumulate(high, -line.stencil(place).weight, volume_rate(place));
    const auto normal = subcell_normal(line, place + 1);
    if constexpr (IsCurved<Form>) left = cell(place, normal);
    const auto right = cell(place + 1, normal);
    const Values low = form.low_order_flux(left, right, normal, 1.0);
    note_mass_flux(stage, Axis, line.position(place), MassFluxes::low_order + 1, low[mass]);
    note_mass_flux(stage, Axis, line.position(place + 1), MassFluxes::low_order, low[mass]);
    const Values inflow = difference(arriving, low);
    accumulate(line.values(place).low, block.change_per_flux(line.node(place), Axis, place), inflow);
    assign(line.face(place + 1).antidiffusive, difference(high, low));
    line.face(place).allowed[1] = line.face(place + 1).allowed[0] = splat<Real>(1);
    assign(arriving, low);
    left = right;
  }

  if (places.end <= last) return;
  accumulate(line.values(last).low, block.change_per_flux(line.node(last), Axis, last), arriving);
  line.face(last).allowed[1] = splat<Real>(1);
}

/// Joins the running sums that find_subcell_fluxes() has started at each place into those of the line.
template <int Axis, class Frame>
BILLOW_INLINE void join_subcell_fluxes(const LimitedLine<Axis, Frame>& line) {
  for (int index = 2; index < line.nodes(); ++index)
    add_to(line.face(index).antidiffusive, line.face(index - 1).antidiffusive);
}

/// Takes the viscous flux off Φ − Φᴸ, at the faces after some places and at the interfaces among them. That
/// too is a running sum, of which find_subcell_fluxes() has carried on what lies before those places.
template <int Axis, class Frame>
BILLOW_INLINE void subtract_viscous_fluxes(const LimitedLine<Axis, Frame>& line, Stretch places) {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  constexpr int viscous = Form::variables - momentum;
  const Stage& stage = line.block.frame.stage;
  const FieldView fluxes = stage.viscous_fluxes.along(Axis).own;
  const auto subtract = [&](int index, const Vec<Real, viscous>& flux) INLINED {
    for (int k = 0; k < viscous; ++k) line.face(index).antidiffusive[momentum + k] -= flux[k];
  };
  auto sum = places.begin == 0 ? fluxes.load<Real, viscous>(line.position(0)) : Vec<Real, viscous>{};
  for (int place = places.begin; place < places.end && place + 1 < line.nodes(); ++place) {
    line.scheme().for_each_entry(place, [&](double derivative, double /*damping*/, int other) INLINED {
      accumulate(sum, line.stencil(place).weight * derivative,
                 fluxes.load<Real, viscous>(line.position(other)));
    });
    subtract(place + 1, sum);
  }
  for (int end = 0; end < 2; ++end) {
    const int place = end * (line.nodes() - 1);
    if (place < places.begin || place >= places.end) continue;
    subtract(end * line.nodes(),
             slice<viscous, momentum>(viscous_interface_flux<Form, Real>(
                 stage, line.block.bundle, line.position(place), 2 * Axis + end, line.line)));
  }
}

/// Adds what the viscosity does to the high-order fluxes, once the running sums of some places are
/// whole.
template <int Axis, class Frame>
BILLOW_INLINE void finish_subcell_fluxes([[maybe_unused]] const LimitedLine<Axis, Frame>& line,
                                         [[maybe_unused]] Stretch places) {
  if constexpr (Frame::Form::features.viscosity) {
    if (line.block.frame.stage.viscous_fluxes.is_present()) subtract_viscous_fluxes(line, places);
  }
}

}  // namespace billow
