#pragma once

// What a form has for the limiter. It advances the conserved state.

#include "kernels/physics/contract/equation.hpp"

namespace billow::contract {

// The formatter would spread each assertion over five lines.
// clang-format off

template <class Form>
using PointOf = typename Form::template Point<Real>;
template <class Form>
using CellOf = typename Form::template Cell<Real>;
template <class Form>
using BoundsOf = typename Form::template Bounds<Real>;

template <class Form>
constexpr auto check_limited_types() {
  static_assert(!stores_roots<Form>,
                "a limited form must advance the conserved state, and not have `stores_roots`");
  static_assert(requires { { Form::limiter } -> Is<LimiterOptions>; },
                "a limited form needs `limiter`, its LimiterOptions");
  static_assert(requires(CellOf<Form> cell) { { cell.flux } -> Is<Values<Form, Real>>; },
                "a limited form needs `Cell`, a template for what its low-order flux needs of a node, with a member flux");
  static_assert(requires { typename BoundsOf<Form>; },
                "a limited form needs `Bounds`, a template for the bounds on one node's update");
  return true;
}

/// `low` is the low-order update. The limiter assumes that, in a smooth solution, the worst change is the one that
/// makes each vector's components larger in size and everything else smaller.
template <class Form>
auto check_limited_form([[maybe_unused]] const Form& form, [[maybe_unused]] const PointOf<Form>& point,
                        [[maybe_unused]] const CellOf<Form>& cell, [[maybe_unused]] const BoundsOf<Form>& bounds,
                        [[maybe_unused]] Values<Form, Real>& low, [[maybe_unused]] const Extremes<Real>& extremes) {
  static_assert(requires { { form.cell(point, State<Form, Real>{}, normal_of<0>(point)) } -> Is<CellOf<Form>>; },
                "a limited form needs `cell`(point, state, normal), which returns its Cell");
  static_assert(requires { { form.low_order_flux(cell, cell, normal_of<0>(point), 1.0) } -> Is<Values<Form, Real>>; },
                "a limited form needs `low_order_flux`(from, to, normal, direction), which returns that flux");
  static_assert(requires { { form.normal_velocity(point, normal_of<0>(point)) } -> Is<Real>; },
                "a limited form needs `normal_velocity`(point, normal)");
  static_assert(requires { { form.sound_speed(point) } -> Is<Real>; },
                "a limited form needs `sound_speed`(point)");
  static_assert(requires { { form.shock_sensor(point) } -> Is<Real>; },
                "a limited form needs `shock_sensor`(point), a positive quantity that jumps at shocks");
  static_assert(requires { form.take_sources(low, low, 1.0); },
                "a limited form needs `take_sources`(low, gain, least speed), which adds sources and keeps low admissible");
  static_assert(requires { { form.extremes(point, low) } -> Is<Extremes<Real>>; { form.extremes(point) } -> Is<Extremes<Real>>; },
                "a limited form needs `extremes`(point, low) for its low-order update, and extremes(point) for its state");
  static_assert(requires { any(form.is_admissible(extremes)); },
                "a limited form needs `is_admissible`(extremes), which returns a mask");
  static_assert(requires { { form.bounds(low, extremes, extremes, Real{}) } -> Is<BoundsOf<Form>>; },
                "a limited form needs `bounds`(low, own extremes, extremes around, roughness), which returns its Bounds");
  static_assert(requires { any(form.breaks_bounds(bounds, low, low)); },
                "a limited form needs `breaks_bounds`(bounds, low, change), which returns a mask");
  static_assert(requires { { form.allowed_fraction(bounds, low, low) } -> Is<Real>; },
                "a limited form needs `allowed_fraction`(bounds, low, change), the fraction that keeps the bounds");
}

template <class Form>
auto check_slow_shocks([[maybe_unused]] const Form& form, [[maybe_unused]] const PointOf<Form>& point) {
  static_assert(requires { { form.steepness(point, point) } -> Is<Real>; },
                "a form that damps slow shocks needs `steepness`(before, after), which is positive where it may");
  static_assert(requires { { form.slow_shock_damping(point, point, Real{}, Real{}, Real{}) } -> Is<Real>; },
                "a form that damps slow shocks needs `slow_shock_damping`(before, after, speed sum, 1/sound sum, expansion)");
}

template <class Form>
auto check_calm_blocks([[maybe_unused]] const Form& form, [[maybe_unused]] const PointOf<Form>& point,
                       [[maybe_unused]] const Values<Form, Real>& markers) {
  static_assert(requires { { form.calm_markers(point) } -> Is<Values<Form, Real>>; },
                "a form that finds calm blocks needs `calm_markers`(point)");
  static_assert(requires { { form.calm_excess(markers, markers) } -> Is<Real>; },
                "a form that finds calm blocks needs `calm_excess`(lowest, highest), which is negative in a calm line");
}

template <class Form>
auto check_shores([[maybe_unused]] const Form& form, [[maybe_unused]] Values<Form, Real>& state) {
  static_assert(Form::variables == momentum + components_of<Form> && axes_of<Form> <= 2,
                "a form with shores must advance a depth and its momentum alone, along one or two axes");
  static_assert(requires { Form::bed + Form::dry_depth + form.gravity; },
                "a form with shores needs `bed`, `dry_depth` and `gravity`");
  static_assert(requires { form.take_sources(state, state, 1.0); },
                "a form with shores needs `take_sources`(state, gain, least speed), which adds sources and keeps the depth from falling below 0");
}

// clang-format on

}  // namespace billow::contract
