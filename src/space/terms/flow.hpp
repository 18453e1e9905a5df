#pragma once

#include <optional>

#include "src/space/terms/term.hpp"

namespace billow {

/// The scheme of kernels/method/scheme.hpp.
class FlowTerm : public Term {
 public:
  using Term::Term;
  static bool is_needed(const Setup& setup) { return !setup.is_limited; }

  Needs needs() override { return {}; }
  /// The waves limit every step, and the survey of the state finds their rate.
  void limit_step(StepLimit& /*limit*/) const override {}
  void enter_budgets(BudgetEffects& effects) const override;

  void fill_halo(DeviceSpace& space, StageInProgress& stage) override;
  void apply(DeviceSpace& space, StageInProgress& stage) override;

 protected:
  /// Runs the kernel that writes the output. A stage reads its input so many times before that.
  void advance(DeviceSpace& space, const FlowViews& views, int earlier_readings = 0) const;
};

/// The scheme behind the limiter of kernels/limiter/limiter.hpp.
class LimitedFlowTerm final : public FlowTerm {
 public:
  explicit LimitedFlowTerm(const Setup& given);
  static bool is_needed(const Setup& setup) { return setup.is_limited && !setup.has_shores; }

  Needs needs() override { return {.fields = {&blending_, &subcell_normals_}}; }

  void set_up(DeviceSpace& space) override;
  void fill_halo(DeviceSpace& space, StageInProgress& stage) override;
  void apply(DeviceSpace& space, StageInProgress& stage) override;
  void survey(DeviceSpace& space, SurveyInProgress& survey) override;

 private:
  DeviceField blending_, subcell_normals_;
  std::optional<Halo> blending_halo_;
  DeviceArray<double> limited_faces_;
  DeviceArray<int> calm_bundles_;
  DeviceArray<Index> rough_bundles_;
  DeviceArray<Word> rough_count_;
};

}  // namespace billow
