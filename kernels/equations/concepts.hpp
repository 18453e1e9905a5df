#pragma once

// What an equation must have. Each requirement has a name, which the compiler prints if it is not met.
// examples/acoustics is the shortest complete equation.

#include <concepts>

#include "kernels/equations/limiting.hpp"

namespace billow {

/// Functions that are templates must take doubles, packs and several packs: they use arithmetic and the
/// functions of simd/several.hpp, and no branches. `stored` counts fixed fields too, such as a bed.
template <class E, class State = Vec<double, E::stored>>
concept IsEquation = requires(const E equation, State q, double x) {
  { E::dimension + E::variables + E::is_flow } -> std::same_as<int>;
  { E::description() } -> std::same_as<EquationDescription>;
  { E::state_names() } -> std::same_as<std::vector<std::string>>;
  { equation.primitives(q) } -> std::same_as<State>;  // A template, from the state.
  { equation.state(q) } -> std::same_as<State>;       // These four take primitive variables.
  { equation.conserved(q) } -> std::same_as<State>;
  { equation.entropy(q) } -> std::same_as<double>;
  { equation.outflow(q, q, 0, x) } -> std::same_as<State>;  // From the inner state, far field, axis and σ.
  {
    equation.least_positive(q)
    } -> std::same_as<double>;  // A template: the state is admissible if this is > 0.
  { equation.wave_speeds(q) } -> std::same_as<Vec<double, E::dimension>>;  // A template.
  { equation.sizes(x, x, x) } -> std::same_as<Vec<double, E::variables>>;  // What time.atol is a share of.
}
&&(!E::is_flow || requires(const E equation) { equation.background_vorticity(); });

/// The terms of scheme/method.hpp for one scheme. A Point is a struct of Reals: all that is computed once per
/// node. `Variables` is the class that converts this form's state.
template <class F, class Point = typename F::template Point<double>, class Values = Vec<double, F::variables>>
concept IsForm = IsEquation<typename F::Variables> && requires(const F form, Point p, Values v) {
  { form.point(Vec<double, F::stored>{}) } -> std::same_as<Point>;
  { form.template differentiated<0>(p) } -> std::same_as<Refs<double, F::terms>>;            // f
  { form.template entropy_variables<0>(p) } -> std::same_as<Refs<double, F::variables>>;     // g
  { form.template divergence<0>(p, Vec<double, F::terms>{}) } -> std::same_as<Values>;       // F, from ∂f
  { form.dissipation(p) } -> std::same_as<Dissipation<double, F::dimension, F::variables>>;  // c and λ
  { form.rate(p, v, v) } -> std::same_as<Values>;  // J Z − F, from F and Z
  form.add_sources(p, v);
};

/// A form that advances conserved variables, with what a limiter asks. See euler_limited.hpp.
template <class F, class Point = typename F::template Point<double>, class Values = Vec<double, F::variables>>
concept IsLimitedForm = IsForm<F> &&
    requires(const F form, Point p, Values v, Extremes<double> e, double x,
             typename F::template Cell<double> cell, typename F::template Bounds<double> bounds) {
  F::has_bed + F::shock_damping + F::free_expansion;
  cell = form.template cell<0>(p, {});
  form.template low_order_flux<0>(cell, cell, x);
  form.template velocity<0>(p) + form.sound(p) + form.shock_sensor(p) + form.steepness(p, p);
  form.is_admissible(e = form.extremes(p, v)) && form.is_admissible(form.extremes(p));
  form.is_exceeded(bounds = form.bounds(v, e, e, x), v, v) && form.fraction(bounds, v, v) > 0;
  form.take_sources(v, v, x);
  form.tidy(v);
};

/// An equation without limited_form(parameters, whether its fixed fields vary) is refused a limiter.
template <class E>
concept HasLimiter = requires {
  &E::limited_form;
};

}  // namespace billow
