#pragma once

// What an equation must have. Each requirement has a name, which the compiler prints if it is not met.
// examples/acoustics is the shortest complete equation.

#include <concepts>

#include "kernels/equations/limiting.hpp"

namespace billow {

/// Functions that are templates must take doubles, packs and several packs: they use arithmetic and the
/// functions of simd/several.hpp, and no branches. `stored` counts fixed fields too, such as a bed.
template <class E, class State = Vec<double, E::stored>>
concept IsEquation = requires(const E equation, State q, double x, Normal<double, E::dimension> outward) {
  { E::dimension + E::variables + E::is_flow } -> std::same_as<int>;
  { E::description() } -> std::same_as<EquationDescription>;
  { E::state_names() } -> std::same_as<std::vector<std::string>>;
  { equation.primitives(q) } -> std::same_as<State>;  // A template, from the state.
  { equation.state(q) } -> std::same_as<State>;       // These four take primitive variables.
  { equation.conserved(q) } -> std::same_as<State>;
  { equation.entropy(q) } -> std::same_as<double>;
  { equation.outflow(q, q, outward) } -> std::same_as<State>;  // From the inner state and the far field.
  { equation.least_positive(q) } -> std::same_as<double>;      // A template: > 0 in an admissible state.
  { equation.waves(q) } -> std::same_as<Waves<double, E::dimension>>;      // A template.
  { equation.sizes(x, x, x) } -> std::same_as<Vec<double, E::variables>>;  // What time.atol is a share of.
}
&&(!E::is_flow || requires(const E equation) { equation.background_vorticity(Vec<double, max_forces>{}); });

/// The terms of scheme/method.hpp for one scheme. A Point is a struct of Reals: all that is computed once per
/// node. `Variables` is the class that converts this form's state. An equation with `has_forces` also has
/// add_forces(point, state, forces, sum). On a curved block, f and c along an axis may use that axis' normal
/// and no more of the metric.
template <class F, class Point = typename F::template Point<double>, class Values = Vec<double, F::variables>>
concept IsForm = IsEquation<typename F::Variables> && requires(const F form, Point p, Values v) {
  { form.point(Vec<double, inputs<F>>{}) } -> std::same_as<Point>;
  { form.template differentiated<0>(p) } -> std::same_as<Refs<double, F::terms>>;            // f
  { form.template entropy_variables<0>(p) } -> std::same_as<Refs<double, F::variables>>;     // g
  { form.template divergence<0>(p, Vec<double, F::terms>{}) } -> std::same_as<Values>;       // F, from ∂f
  { form.dissipation(p) } -> std::same_as<Dissipation<double, F::dimension, F::variables>>;  // c and λ
  { form.rate(p, v, v) } -> std::same_as<Values>;  // J Z − F, from F and Z
};

/// A form that advances conserved variables, with what a limiter asks. See euler_limited.hpp.
template <class F, class Point = typename F::template Point<double>, class Values = Vec<double, F::variables>>
concept IsLimitedForm = IsForm<F> &&
    requires(const F form, Point p, Values v, Extremes<double> e, double x,
             typename F::template Cell<double> cell, typename F::template Bounds<double> bounds) {
  F::has_bed + F::shock_damping + F::free_expansion;
  cell = form.cell(p, Vec<double, F::stored>{}, normal_of<0>(p));
  form.low_order_flux(cell, cell, normal_of<0>(p), x);
  form.flow(p, normal_of<0>(p)) + form.sound(p) + form.shock_sensor(p) + form.steepness(p, p);
  form.is_admissible(e = form.extremes(p, v)) && form.is_admissible(form.extremes(p));
  form.is_exceeded(bounds = form.bounds(v, e, e, x), v, v) && form.fraction(bounds, v, v) > 0;
  form.take_sources(v, v, x);
  form.tidy(v);
};

/// A limited form that can tell where it needs no limiter.
template <class F, class Values = Vec<double, F::variables>>
concept MayBeCalm = F::dimension == 2 &&
                    requires(const F form, typename F::template Point<double> p, Values v) {
  form.unrest(v = form.marks(p), v) < 0;
};

/// An equation without limited_form(parameters, whether its fixed fields vary) is refused a limiter.
template <class E>
concept HasLimiter = requires {
  &E::limited_form;
};

/// A flow that takes a viscosity and tracers. Any other is refused them.
template <class E, class Values = Vec<double, E::variables>>
concept MayDiffuse = E::is_flow &&
    requires(const E equation, Vec<double, E::stored> q, Values g, Viscosity viscosity) {
  g = equation.diffusing(q);
  equation.viscous_flux(viscosity, q[0], g, Vec<Values, E::dimension>{});
  equation.diffusion_factor(viscosity) + equation.pressure(q) + E::has_temperature;
};
/// The diagnostics count what crosses the sides, for such a flow and for an equation with this.
template <class E>
concept HasSideFluxes = MayDiffuse<E> || requires {
  &E::mass_flux;
};
/// Its state is not the conserved one, but has √ρ first.
template <class Variables>
concept HasRoots = requires(const Variables equation, Vec<double, Variables::variables> v) {
  equation.conserved_rate(v, v);
};

/// An equation without split_form(parameters), and a Curved<that form>, is refused a curved mesh.
template <class E>
concept HasCurvedForm = requires {
  typename E::template Curved<decltype(E::split_form({}))>;
};
/// One that is made for it with `on_sphere` as its dimension says so.
template <class E>
concept SuitsSphere = E::suits_sphere;

}  // namespace billow
