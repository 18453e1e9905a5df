#pragma once

#include "src/space/terms/term.hpp"

namespace billow {

/// The equation's own forces, such as gravity. The flow's kernel adds them. This term keeps their values,
/// those of a friction too, and counts what they add.
class ForceTerm final : public Term {
 public:
  explicit ForceTerm(const Setup& given);
  static bool is_needed(const Setup& setup);

  Needs needs() override { return {.fields = {&varying_}, .tallies = {&added_}}; }
  void limit_step(StepLimit& limit) const override;
  void enter_budgets(BudgetEffects& effects) const override;

  /// Throws InputError for a force that is not finite, or a friction that is negative.
  void set_up(DeviceSpace& space) override;
  void prepare(DeviceSpace& space, StageInProgress& stage) override;
  void count(DeviceSpace& space, StageInProgress& stage) override;
  void survey(DeviceSpace& space, SurveyInProgress& survey) override;

 private:
  /// Returns the forces that vary, at the nodes of a block.
  std::vector<double> values_in(BlockId block, const ForceViews& views);
  [[nodiscard]] bool is_counted() const { return !setup.equation.has_momentum_remainder; }

  Formulas formulas_;
  DeviceField varying_;
  Tally added_;
  bool pushes_{false};  ///< Some force that is no friction is not 0.
  double frequency_{0};
};

}  // namespace billow
