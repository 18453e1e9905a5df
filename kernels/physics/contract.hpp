#pragma once

// All that Billow asks of an equation. The files in contract/ list every member that generic code uses, and
// the compiler names any that is missing or has the wrong type. docs/equations.md explains them.

#include "kernels/physics/contract/equation.hpp"
#include "kernels/physics/contract/flow.hpp"
#include "kernels/physics/contract/form.hpp"
#include "kernels/physics/contract/limited_form.hpp"

namespace billow::contract {

/// Checks the members that convert a state, for one class of Variables.
template <class Variables>
constexpr auto check_variables() {
  run(check_state<Variables>);
  if constexpr (Variables::forces > 0) run(check_forces<Variables>);
  if constexpr (Variables::features.flow) run(check_flow<Variables>);
  if constexpr (Variables::features.viscosity) run(check_viscosity<Variables>);
  if constexpr (Variables::features.friction) run(check_friction<Variables>);
  return true;
}

template <class Form>
constexpr auto check_whole_form() {
  check_form_types<Form>();
  check_variables<typename Form::Variables>();
  run(check_form<Form>);
  return true;
}

/// Checks the forms of the schemes dp, sbp and central, with and without a limiter.
template <class Split, class Limited>
constexpr auto check_split_forms() {
  check_whole_form<Split>();
  if constexpr (Split::features.tracers) run(check_tracers<Split>);
  if constexpr (Split::features.limiter) check_whole_form<Limited>();
  if constexpr (Split::features.limiter && has_shores<Limited>) {
    run(check_shores<Limited>);
  } else if constexpr (Split::features.limiter) {
    check_limited_types<Limited>();
    run(check_limited_form<Limited>);
    if constexpr (Limited::limiter.damps_slow_shocks) run(check_slow_shocks<Limited>);
    if constexpr (Limited::limiter.finds_calm_blocks) run(check_calm_blocks<Limited>);
  }
  return true;
}

template <class Form>
concept NamesItsScheme = !is_split(Form::scheme);

template <class... Forms>
constexpr auto check_flux_forms(TypeList<Forms...> /*forms*/) {
  static_assert((NamesItsScheme<Forms> && ...),
                "each of the FluxForms needs `scheme`, the Scheme that it is for");
  return (check_whole_form<Forms>() && ...);
}

template <class Equation>
struct LimitedFormOf {
  using Type = typename Equation::SplitForm;
};
template <class Equation>
requires(Equation::features.limiter) struct LimitedFormOf<Equation> {
  using Type = typename Equation::LimitedForm;
};

}  // namespace billow::contract

namespace billow {

/// Fails to compile, with a message, unless an equation has all that it needs in its Space.
template <class Equation>
constexpr auto keeps_contract() {
  contract::check_schema<Equation>();
  contract::check_boundaries<Equation>(typename Equation::Boundaries{});
  using Split = typename Equation::SplitForm;
  using Limited = typename contract::LimitedFormOf<Equation>::Type;
  if constexpr (!Equation::Space::is_sphere) {
    contract::check_split_forms<Split, Limited>();
    contract::check_flux_forms(typename Equation::FluxForms{});
  }
  if constexpr (Equation::features.curved_meshes && axes_of<Equation> != 1) {
    using Curved = typename Equation::template Curved<Split>;
    static_assert(IsCurved<Curved>, "the Point of the `Curved` form needs a member `metric`");
    contract::check_split_forms<Curved, typename Equation::template Curved<Limited>>();
  }
  return true;
}

}  // namespace billow
