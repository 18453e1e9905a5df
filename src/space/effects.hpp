#pragma once

// Every term of a stage must say how it limits the step and how it enters the budgets. It does so by adding
// to these two structs, and never takes back what another term has said.

#include <string>
#include <vector>

#include "src/formula/formulas.hpp"
#include "src/mesh/geometry.hpp"

namespace billow {

struct StepLimit {
  /// The fastest diffusivity is the larger of `dynamic_diffusivity`/ρ and `diffusivity`. It joins the wave
  /// rate.
  double dynamic_diffusivity{0}, diffusivity{0};
  /// The term is as strong as a block's heaviest fluid makes it, so the wave rate grows with the contrast.
  bool feels_contrast{false};
  bool has_stiff_rate{false};  ///< The step must follow SurveyResult::stiff_rate.
  /// A term turns the flow, or relaxes it, at most at this rate. Warnings name its key. See follow().
  double rate{0};
  std::string rate_key{};
  bool relaxes{false};  ///< A term drives the state to a balance, which an adaptive step must not overshoot.
  bool sources_read_state{false};  ///< The step must follow SurveyResult::source_rate.
  bool sources_switch{false};      ///< A source may jump as the state passes some value.
  int tracers{0};                  ///< So many tracers have an error of their own, and a greatest cfl.

  /// Formulas that act in a region. No step may leap over what they do in time.
  struct Forcing {
    Formulas formulas;
    Bounds region;
  };
  std::vector<Forcing> forcings{};

  /// Asks for steps that follow a rate which is known beforehand.
  void follow(double own_rate, const std::string& key) {
    if (own_rate < rate) return;
    rate = own_rate;
    rate_key = key;
  }
};

/// The budget of each plane of the state is: total = initial + added − left.
struct BudgetEffects {
  struct Plane {
    bool leaves{false};  ///< Some of it can pass the boundaries, and SurveyResult counts that.
    /// A term changes it by an amount that nobody counts, so it cannot be checked.
    bool is_uncounted{false};
  };
  std::vector<Plane> planes;
  bool adds{false};  ///< Some term fills SurveyResult::added.
  /// Some term can bring entropy or energy, so the audit cannot expect them to fall.
  bool drives{false};
  std::vector<std::string> outflow_columns{};  ///< These name the entries of SurveyResult::outflows.
};

}  // namespace billow
