#pragma once

// What a Discretisation is made of. Only its own sources include this.

#include <algorithm>
#include <optional>

#include "src/space/discretisation.hpp"
#include "src/space/terms/term.hpp"

namespace billow {

/// The description of a discretisation: its terms and its fields, with nothing allocated.
struct DiscretisationPlan {
  DiscretisationPlan(const Case& problem, const Mesh& mesh, Kernels& kernels);

  /// Returns all that it and its terms need.
  std::vector<Needs> needs();
  /// Returns how many partial results a survey or the diagnostics may leave for each chunk of each block.
  [[nodiscard]] int partial_quantities() const {
    return std::max<int>(DiagnosticColumns{setup.equation.advanced_planes}.count(), SurveyViews::count);
  }
  [[nodiscard]] Index partial_entries() const {
    return setup.layout.blocks * make_chunks(setup.layout).per_block();
  }
  /// Returns what the terms say of the step.
  [[nodiscard]] StepLimit ask_step_limit() const;

  Setup setup;
  Terms terms;
  std::vector<DeviceField> registers;
  DeviceField metric, extremes;
  DeviceField probed_fluxes;  ///< This is a Stage::mass_fluxes, which only the probed bundles fill.
  Tally contrast;
  std::optional<DeviceFormulas> exact;
};

struct Discretisation::Parts : DiscretisationPlan {
  Parts(const Case& problem, const Mesh& given_mesh, std::shared_ptr<Kernels> given_kernels)
      : DiscretisationPlan(problem, given_mesh, *given_kernels), kernels(std::move(given_kernels)) {}

  [[nodiscard]] const FieldView& view(Register state) const { return registers.at(state).view(); }
  [[nodiscard]] Partials partials() const { return {partial_values.view(), partial_entries()}; }
  StageInProgress take_stage(const StageRequest& request);
  /// Returns a stage whose input has its halo, or will have once the messages are in.
  StageInProgress begin_stage(const StageRequest& request);
  /// Returns a state with its whole halo.
  FieldWithHalo with_halo(Register state, double time);
  void survey_contrast(SurveyInProgress& survey);

  std::shared_ptr<Kernels> kernels;
  std::optional<DeviceSpace> space;
  DeviceArray<double> partial_values, probed_values, probed_faces;
  DeviceArray<Index> probed_positions, probed_bundles;
  StepLimit step_limit;
  BudgetEffects budget_effects;
  double smallest_gap{0};
};

}  // namespace billow
