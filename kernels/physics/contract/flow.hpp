#pragma once

// What a flow has, and what it needs for a viscosity, a friction and tracers.

#include "kernels/physics/contract/equation.hpp"

namespace billow::contract {

// The formatter would spread each assertion over five lines.
// clang-format off

template <class E>
auto check_flow([[maybe_unused]] const E& equation, [[maybe_unused]] const Values<E, Real>& values) {
  static_assert(E::Vectors::contain(momentum, 1), "a flow must list its momentum among its `Vectors`");
  static_assert(requires { requires E::energy == no_energy || (E::energy > components_of<E> && E::energy < E::variables); },
                "a flow needs `energy`, the index of its total energy in the state, or no_energy");
  static_assert(requires { { E::stores_roots } -> Is<bool>; },
                "a flow needs `stores_roots`, which is false if its state is the conserved one");
  static_assert(!E::stores_roots || requires { { equation.conserved_rate(values, values) } -> Is<Values<E, Real>>; },
                "a flow that stores roots needs `conserved_rate`(state, rate), a template");
  if constexpr (E::forces > 0) {
    static_assert(requires { { equation.frame_vorticity(Vec<double, E::forces>{}) } -> Is<double>; },
                  "a flow with forces needs `frame_vorticity`(forces), which is 0 unless its frame rotates");
  }
}

template <class E>
auto check_viscosity([[maybe_unused]] const E& equation, [[maybe_unused]] const State<E, Real>& q,
                     [[maybe_unused]] const Values<E, Real>& g, [[maybe_unused]] const Values<E>& wall,
                     [[maybe_unused]] const Vec<Values<E, Real>, components_of<E>>& gradient) {
  static_assert(requires { { equation.viscous_variables(q) } -> Is<Values<E, Real>>; },
                "a viscous flow needs `viscous_variables`(q), a template that returns the variables that diffuse");
  static_assert(requires { { equation.viscous_variables_on_wall(wall, wall) } -> Is<Values<E>>; },
                "a viscous flow needs `viscous_variables_on_wall`(g, wall), their values on a no-slip wall");
  static_assert(requires { { equation.viscous_flux(Viscosity{}, Real{}, g, gradient) } -> Is<Vec<Values<E, Real>, components_of<E>>>; },
                "a viscous flow needs `viscous_flux`(viscosity, density, g, gradient), a template");
  static_assert(requires { { equation.diffusion_factor(Viscosity{}) } -> Is<double>; },
                "a viscous flow needs `diffusion_factor`(viscosity), its fastest diffusivity over the kinematic viscosity");
}

template <class E>
auto check_friction([[maybe_unused]] const E& equation, [[maybe_unused]] const Values<E, Real>& state,
                    [[maybe_unused]] const Vec<Real, E::forces>& forces) {
  static_assert(!E::stores_roots,
                "a flow with a friction must advance its conserved state, and not have `stores_roots`");
  static_assert(requires { { equation.friction(state, forces, 1.0) } -> Is<Real>; },
                "a flow with a friction −k · momentum needs `friction`(state, forces, step), a template that returns step · k");
}

template <class Form>
auto check_tracers([[maybe_unused]] const Form& form, [[maybe_unused]] const typename Form::template Point<Real>& point) {
  static_assert(requires { { form.carrying_flow(point, normal_of<0>(point)) } -> Is<Real>; },
                "the split form of a flow with tracers needs `carrying_flow`(point, normal), a template");
}

// clang-format on

}  // namespace billow::contract
