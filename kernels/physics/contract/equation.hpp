#pragma once

// What every equation has. It is a class template on a Space.
//
// The functions here and in the files beside it are never called: their arguments only give names to the
// types. A member that is checked with a Real must be a template that takes doubles and packs alike.

#include <concepts>

#include "kernels/physics/equation.hpp"
#include "kernels/physics/forms.hpp"

namespace billow {

/// Every flow has flux(). Any other equation may have it, and then the budgets count what passes its
/// boundaries.
template <class E>
concept HasFlux = requires(const E equation, Vec<double, E::stored> q,
                           Normal<double, components_of<E>> normal) {
  equation.flux(q, normal);
};

}  // namespace billow

namespace billow::contract {

// The formatter would spread each assertion over five lines.
// clang-format off

/// Naming a function that deduces its result makes the compiler read its assertions.
template <class Check>
constexpr void run(Check /*check*/) {}

template <class Found, class Wanted>
concept Is = std::same_as<std::remove_cvref_t<Found>, Wanted>;

using Real = NativeReal;

template <class E, class Number = double>
using State = Vec<Number, E::stored>;
template <class E, class Number = double>
using Values = Vec<Number, E::variables>;
template <class E>
using Direction = Normal<double, components_of<E>>;

template <class E>
constexpr auto check_schema() {
  static_assert(requires { E::Space::axes; }, "an equation needs `Space`, the Space that it is made for");
  static_assert(requires { { E::features } -> Is<Features>; }, "an equation needs `features`, its Features");
  static_assert(requires { requires E::variables > 0; },
                "an equation needs `variables`, the count of values that it advances");
  static_assert(requires { requires E::stored >= E::variables; },
                "an equation needs `stored`, the count of its variables and fixed fields");
  static_assert(requires { requires E::forces >= 0 && E::forces <= max_forces; },
                "an equation needs `forces`, the count of its forces, which is at most max_forces");
  static_assert(requires { E::Vectors::contain(0, 1); },
                "an equation needs `Vectors`, the VectorsAt<...> that says where the vectors of its state start");
  static_assert(requires { typename E::Boundaries; },
                "an equation needs `Boundaries`, a TypeList of its kinds of boundary");
  static_assert(requires { typename E::SplitForm; },
                "an equation needs `SplitForm`, its form for the schemes dp, sbp and central");
  static_assert(requires { typename E::FluxForms; },
                "an equation needs `FluxForms`, a TypeList of its forms for other schemes, which may be empty");
  static_assert(requires { { E::description() } -> Is<Description>; },
                "an equation needs `description`(), a static function that returns its Description");
  static_assert(std::constructible_from<E, const EquationSettings&>,
                "an equation needs a constructor from `EquationSettings`");

  constexpr Features features = E::features;
  static_assert(features.flow || !(features.viscosity || features.tracers || features.friction || features.limiter),
                "viscosity, tracers, friction and a limiter need `flow` among the features");
  static_assert(features.curved_meshes || !features.sphere,
                "a sphere needs `curved_meshes` among the features");
  static_assert(!features.friction || E::forces > 0, "a friction must be one of the `forces`");
  static_assert(!features.limiter || requires { typename E::LimitedForm; },
                "an equation with a limiter needs `LimitedForm`");
  static_assert(!features.curved_meshes || requires { typename E::template Curved<typename E::SplitForm>; },
                "an equation for curved meshes needs `Curved`, a template that makes a curved form from a flat one");
  return true;
}

/// `q` has primitive variables and fixed fields. `state` is what a form advances, with the fixed fields.
template <class E>
auto check_state([[maybe_unused]] const E& equation, [[maybe_unused]] const State<E>& q,
                 [[maybe_unused]] const State<E, Real>& state, [[maybe_unused]] const Direction<E>& normal) {
  static_assert(requires { { E::state_names() } -> Is<std::vector<std::string>>; },
                "an equation needs `state_names`(), a static function that names the values that it advances");
  static_assert(requires { { equation.primitives(state) } -> Is<State<E, Real>>; },
                "an equation needs `primitives`(state), a template that returns the primitive variables");
  static_assert(requires { { equation.state(q) } -> Is<State<E>>; },
                "an equation needs `state`(q), which returns the state for these primitive variables");
  static_assert(requires { { equation.conserved(q) } -> Is<State<E>>; },
                "an equation needs `conserved`(q), which returns the conserved quantities");
  static_assert(requires { { equation.entropy(q) } -> Is<double>; },
                "an equation needs `entropy`(q), which returns the convex entropy");
  static_assert(!(E::features.flow || HasFlux<E>) || requires { { equation.flux(q, normal) } -> Is<Values<E>>; },
                "a flow needs `flux`(q, normal), which returns the flux of the conserved quantities");
  static_assert(requires { { equation.least_positive(state) } -> Is<Real>; },
                "an equation needs `least_positive`(state), a template that is above 0 if the state is admissible");
  static_assert(requires { { equation.waves(state) } -> Is<Waves<Real, components_of<E>>>; },
                "an equation needs `waves`(state), a template that returns its Waves");
  static_assert(requires { { equation.magnitudes(state) } -> Is<Vec<Real, 2>>; },
                "an equation needs `magnitudes`(state), a template that returns two measures of the state's size");
  static_assert(requires { { equation.sizes(Vec<double, 2>{}, 1.0) } -> Is<Values<E>>; },
                "an equation needs `sizes`(largest magnitudes, least speed), which returns each variable's size");
}

template <class E>
auto check_forces([[maybe_unused]] const E& equation, [[maybe_unused]] Values<E, Real>& values,
                  [[maybe_unused]] const Vec<Real, E::forces>& forces) {
  static_assert(requires { equation.add_forces(values, values, forces, values); },
                "an equation with forces needs `add_forces`(point, state, forces, sum), a template");
}

template <class E, class... Kinds>
constexpr auto check_boundaries(TypeList<Kinds...> /*kinds*/) {
  static_assert((requires { { Kinds::descriptions(E::description()) } -> Is<std::vector<BoundaryDescription>>; } && ...),
                "each kind of boundary needs `descriptions`(description), a static function");
  static_assert((requires(E equation, BoundaryPoint<E> point) { { Kinds::exterior(equation, point) } -> Is<Exterior<E>>; } && ...),
                "each kind of boundary needs `exterior`(equation, point), a static template");
  static_assert(!(std::same_as<Kinds, Outflow> || ...) ||
                    requires(E equation, State<E> q, Direction<E> normal) { { equation.outflow(q, q, normal) } -> Is<State<E>>; },
                "an equation with the boundary Outflow needs `outflow`(inner, far, outward)");
  static_assert(!(std::same_as<Kinds, SlipWall> || ...) || !std::same_as<typename E::Vectors, VectorsAt<>>,
                "an equation with the boundary SlipWall needs a vector in its `Vectors`");
  return true;
}

// clang-format on

}  // namespace billow::contract
