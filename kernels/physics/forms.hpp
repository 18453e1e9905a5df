#pragma once

// Picks the form of an equation that a case asks for.

#include "kernels/core/inlining.hpp"
#include "kernels/physics/description.hpp"

namespace billow {

template <class Equation>
struct FormsOf {
  /// Returns the schemes that the equation has a form for.
  static std::vector<Scheme> schemes() {
    return []<class... Forms>(TypeList<Forms...> /*all*/) {
      return std::vector{Scheme::dp, Scheme::sbp, Scheme::central, Forms::scheme...};
    }(typename Equation::FluxForms{});
  }

  /// Returns visit(form), with the form for a scheme in a box and without a limiter.
  template <class Visitor>
  static auto for_scheme(const EquationSettings& settings, Scheme scheme, const Visitor& visit) {
    return first_for(scheme, settings, visit, typename Equation::FluxForms{});
  }

 private:
  template <class Visitor>
  static auto first_for(Scheme /*scheme*/, const EquationSettings& settings, const Visitor& visit,
                        TypeList<> /*none*/) {
    return visit(typename Equation::SplitForm(settings));
  }
  template <class Visitor, class Form, class... Others>
  static auto first_for(Scheme scheme, const EquationSettings& settings, const Visitor& visit,
                        TypeList<Form, Others...> /*forms*/) {
    if (scheme == Form::scheme) return visit(Form(settings));
    return first_for(scheme, settings, visit, TypeList<Others...>{});
  }
};

/// Returns the part of a form that converts its state.
template <class Form>
BILLOW_INLINE const typename Form::Variables& variables_of(const Form& form) {
  return form;
}

/// Returns whether the state of an equation or a form has √ρ for its mass, and is not the conserved one.
template <class Form>
constexpr bool stores_roots = [] {
  if constexpr (Form::features.flow) return Form::Variables::stores_roots;
  return false;
}();

}  // namespace billow
