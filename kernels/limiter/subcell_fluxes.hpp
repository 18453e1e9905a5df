#pragma once

// Both fluxes through the faces inside a line. The high-order flux Φ starts as the first node's own flux, and
// loses w times the scheme's volume rate at each node. So it is a running sum along the line.

#include "kernels/limiter/interfaces.hpp"
#include "kernels/limiter/shores.hpp"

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
  [[maybe_unused]] const ShoreLine<Axis, Frame> shores{line};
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
  const auto low_order_flux = [&](int place, const auto& from, const auto& to, const auto& normal) INLINED {
    auto low = form.low_order_flux(from, to, normal, 1.0);
    if constexpr (has_shores<Form>) shores.add_slide(low, place, from, to, normal);
    return low;
  };

  // These are carried from face to face: the normal of the face before the node in hand, that node's cell,
  // and the two fluxes that it gets through that face.
  auto before = subcell_normal(line, places.begin);
  auto left = cell(places.begin, before);
  Values arriving{};
  Values high;
  const auto pass_on = [&](const auto& low) INLINED {
    assign(arriving, low.flux);
    for (int k = 0; has_shores<Form> && k < pushed_components<Form>; ++k)
      arriving[first_pushed<Form, Axis> + k] = low.arriving[k];
  };
  const auto look_towards = [&]([[maybe_unused]] int place, const auto& after) INLINED {
    if constexpr (IsCurved<Form>) left = cell(place, after);
    if constexpr (IsCurved<Form> && has_shores<Form>)
      shores.add_bend_force(high, arriving, left, before, after);
    before = after;
  };
  assign(high, left.flux);
  if (places.begin > 0) {
    pass_on(low_order_flux(places.begin - 1, cell(places.begin - 1, before), left, before));
    assign(high, arriving);
    if constexpr (Continues) add_to(high, line.face(places.begin).antidiffusive.template seen_from<Axis>(1));
  }

  for (int place = places.begin; place < places.end && place < last; ++place) {
    accumulate(high, -line.stencil(place).weight, volume_rate(place));
    const auto normal = subcell_normal(line, place + 1);
    look_towards(place, normal);
    const auto right = cell(place + 1, normal);
    const auto low = low_order_flux(place, left, right, normal);
    note_mass_flux(stage, Axis, line.position(place), MassFluxes::low_order + 1, low.flux[mass]);
    note_mass_flux(stage, Axis, line.position(place + 1), MassFluxes::low_order, low.flux[mass]);
    const Values inflow = difference(arriving, low.flux);
    accumulate(line.values(place).low, block.change_per_flux(line.node(place), Axis, place), inflow);
    assign(line.face(place + 1).antidiffusive.flux, difference(high, low.flux));
    line.face(place).allowed[1] = line.face(place + 1).allowed[0] = splat<Real>(1);
    if constexpr (has_shores<Form>) shores.add_bed_force(high, place + 1, low, left, right, normal);
    pass_on(low);
    left = right;
  }

  if (places.end <= last) return;
  look_towards(last, normal_of<Axis>(line.point(last)));
  accumulate(line.values(last).low, block.change_per_flux(line.node(last), Axis, last), arriving);
  line.face(last).allowed[1] = splat<Real>(1);
  if constexpr (has_shores<Form>) {
    if (!shores.is_pushed()) return;
    const Values rate = volume_rate(last);
    for (int k = shores.first; k < shores.first + shores.pushed; ++k)
      shores.missing(k - shores.first) = left.flux[k] + line.stencil(last).weight * rate[k] - high[k];
  }
}

/// Joins the running sums that find_subcell_fluxes() has started at each place into those of the line.
template <int Axis, class Frame>
BILLOW_INLINE void join_subcell_fluxes(const LimitedLine<Axis, Frame>& line) {
  const int last = line.nodes() - 1;
  const auto passed_on = [&](int index)
                             INLINED { return line.face(index).antidiffusive.template seen_from<Axis>(1); };
  for (int index = 2; index <= last; ++index)
    add_to(line.face(index).antidiffusive.flux, passed_on(index - 1));
  if constexpr (has_shores<typename Frame::Form>) {
    const ShoreLine<Axis, Frame> shores{line};
    for (int k = 0; shores.is_pushed() && k < shores.pushed; ++k)
      shores.missing(k) -= passed_on(last)[shores.first + k];
  }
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
    for (int k = 0; k < viscous; ++k) line.face(index).antidiffusive.flux[momentum + k] -= flux[k];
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

/// Adds what a bed and the viscosity do to the high-order fluxes, once the running sums of some places are
/// whole.
template <int Axis, class Frame>
BILLOW_INLINE void finish_subcell_fluxes(const LimitedLine<Axis, Frame>& line, Stretch places) {
  if constexpr (has_shores<typename Frame::Form>) {
    const ShoreLine<Axis, Frame> shores{line};
    if (shores.is_pushed()) shores.follow_bed();
  }
  if constexpr (Frame::Form::features.viscosity) {
    if (line.block.frame.stage.viscous_fluxes.is_present()) subtract_viscous_fluxes(line, places);
  }
}

}  // namespace billow
