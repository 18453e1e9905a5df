#pragma once

#include <optional>

#include "src/space/terms/source_response.hpp"
#include "src/space/terms/term.hpp"

namespace billow {

/// The case's sources, together with the one that holds its equilibrium still. The flow's kernel adds them.
/// This term finds their values and how fast they answer to the state, and counts what they add.
class SourceTerm final : public Term {
 public:
  explicit SourceTerm(const Setup& given);
  static bool is_needed(const Setup& setup) {
    return !setup.problem.source.empty() || !setup.problem.equilibrium.empty();
  }

  Needs needs() override;
  void limit_step(StepLimit& limit) const override;
  void enter_budgets(BudgetEffects& effects) const override { effects.adds = effects.drives = true; }

  void set_up(DeviceSpace& space) override;
  void prepare(DeviceSpace& space, StageInProgress& stage) override;
  void count(DeviceSpace& space, StageInProgress& stage) override;
  void survey(DeviceSpace& space, SurveyInProgress& survey) override;
  /// Finds the source that undoes this stage, and from now on adds it to the others.
  void hold_still(const StageInProgress& stage) override;

 private:
  /// Tells sources that read the state how large each of its variables is.
  void rescale(const DeviceSpace& space);
  void add_equilibrium_source() const;
  /// Sources that never change are integrated once, and the result is scaled by each step's length.
  [[nodiscard]] bool is_constant() const { return !formulas_ && !setup.is_limited; }
  void report_constant(SurveyResult& result);

  SourceResponse response_;
  std::optional<DeviceFormulas> formulas_;  ///< These are dropped once steady sources have been evaluated.
  DeviceField values_, taken_, slopes_, equilibrium_source_;
  unsigned given_planes_{0};  ///< This becomes CountViews::given_planes.
  /// These have the size of each variable, and last the depth of a film. The formulas of the slopes read
  /// them.
  DeviceArray<double> scales_;
  std::vector<double> host_scales_;
  double film_depth_{0};

  Tally added_;
  bool is_integrated_{false};  ///< The sources are constant, and the tally has been given their integrals.
  std::vector<double> constant_rates_;
  double counted_time_{0};
};

}  // namespace billow
