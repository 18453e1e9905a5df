#pragma once

#include "src/case/case_formulas.hpp"
#include "src/space/terms/term.hpp"

namespace billow {

/// The equation's friction. ForceTerm keeps its coefficient.
class FrictionTerm final : public Term {
 public:
  using Term::Term;
  static bool is_needed(const Setup& setup) {
    for (std::size_t k = 0; k < setup.equation.forces.size(); ++k) {
      if (setup.equation.forces[k].is_friction &&
          !are_zero(setup.problem, {setup.problem.equation.forces[k]}))
        return true;
    }
    return false;
  }

  Needs needs() override { return {}; }
  /// Its rules are stable at any step.
  void limit_step(StepLimit& /*limit*/) const override {}
  void enter_budgets(BudgetEffects& effects) const override {
    for (int k = 0; k < setup.mesh.components(); ++k) effects.planes[momentum + k].is_uncounted = true;
  }

  void apply(DeviceSpace& /*space*/, StageInProgress& stage) override {
    using Rule = FrictionViews::Rule;
    const Rule stable = setup.is_limited ? Rule::implicit : Rule::damped;
    const bool is_plain = stage.request.rate_only || stage.request.is_for_equilibrium;
    setup.kernels.add_friction({stage.views, is_plain ? Rule::plain : stable});
  }
};

}  // namespace billow
