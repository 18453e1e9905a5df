#pragma once

// What every form has: the parts of kernels/method/scheme.hpp for one scheme. A form derives from its
// equation.

#include "kernels/physics/contract/equation.hpp"

namespace billow::contract {

// The formatter would spread each assertion over five lines.
// clang-format off

template <class Form>
constexpr auto check_form_types() {
  static_assert(requires { requires std::derived_from<Form, typename Form::Variables>; },
                "a form needs `Variables`, the base class that converts its state; it is usually the equation");
  static_assert(std::constructible_from<Form, const EquationSettings&>,
                "a form needs a constructor from `EquationSettings`; it can inherit that of its equation");
  static_assert(std::is_trivially_copyable_v<Form>,
                "a form is copied to the device, so it must be `trivially copyable`");
  static_assert(requires { requires Form::quantities > 0; },
                "a form needs `quantities`, the count of values that it differentiates");
  static_assert(requires { typename Form::template Point<Real>; },
                "a form needs `Point`, a template for what it computes once at each node");
  // A pack's alignment would hide any other member in its padding, so the size is taken with two doubles.
  static_assert(sizeof(typename Form::template Point<Several<double, 2>>) == 2 * sizeof(typename Form::template Point<double>),
                "a form's `Point` must hold nothing but Reals");
  if constexpr (IsCurved<Form>) {
    static_assert(requires { requires !Form::has_directional_penalty || Form::features.flow; },
                  "a curved form needs `has_directional_penalty`, which is true if c differs between the components of the momentum");
  }
  return true;
}

/// On a curved block, f and c along an axis may use that axis' normal and no more of the metric.
template <class Form>
auto check_form([[maybe_unused]] const Form& form, [[maybe_unused]] const typename Form::template Point<Real>& point,
                [[maybe_unused]] const Values<Form, Real>& values) {
  static_assert(requires { { form.point(Vec<Real, inputs_of<Form>>{}) } -> Is<typename Form::template Point<Real>>; },
                "a form needs `point`(state), a template that returns its Point");
  static_assert(requires { { form.template differentiated<0>(point) } -> Is<Refs<Real, Form::quantities>>; },
                "a form needs `differentiated`<Axis>(point), which returns the addresses of f in the Point");
  static_assert(requires { { form.template entropy_variables<0>(point) } -> Is<Refs<Real, Form::variables>>; },
                "a form needs `entropy_variables`<Axis>(point), which returns the addresses of g in the Point");
  static_assert(requires { { form.template divergence<0>(point, Vec<Real, Form::quantities>{}) } -> Is<Values<Form, Real>>; },
                "a form needs `divergence`<Axis>(point, derivatives), which returns F");
  static_assert(requires { { form.dissipation(point) } -> Is<Dissipation<Real, axes_of<Form>, Form::variables>>; },
                "a form needs `dissipation`(point), which returns its Dissipation");
  static_assert(requires { { form.rate(point, values, values) } -> Is<Values<Form, Real>>; },
                "a form needs `rate`(point, F, Z), which returns J Z − F");
}

// clang-format on

}  // namespace billow::contract
