#pragma once

// What a time step asks of a discretisation, and what it is told.

#include <array>
#include <optional>
#include <vector>

#include "src/case/case.hpp"

namespace billow {

/// A register is one of the full-size states that a time step works in.
using Register = int;

/// Returns how many registers a case's time method needs.
inline int register_count(const Case& problem) { return problem.time.method == TimeMethod::ssprk43 ? 3 : 4; }

/// A stage finds output = input + Σ weight (base − input) + step · L(input, time).
struct StageRequest {
  struct Base {
    Register state;
    double weight;
  };
  Register input, output;  ///< The output may be a base, but not the input.
  double time, step;
  std::vector<Base> bases{};
  bool rate_only{false};  ///< The first `input` is left out of the sum.
  /// This is the factor on this stage's L in the whole step. The budgets count the stage with it, unless it
  /// is 0.
  double weight_in_step{0};
  bool is_for_equilibrium{false};  ///< Friction is taken as it stands, however stiff it is.
};

/// A survey finds all that a step needs to know of a state, with one reduction over the ranks.
struct SurveyRequest {
  /// The error of an ssprk43 step is estimated from these.
  struct Estimate {
    Register start, last_input;
    std::array<double, 2> magnitudes;  ///< The survey of the start found these.
  };
  Register state;
  double time;
  std::optional<Estimate> estimate{};
  bool wants_wave_rate{false};
  int request{0};  ///< This rides on the reduction, which finds the largest that any rank passed.
};

/// The results of a survey, over all ranks.
struct SurveyResult {
  bool is_admissible{false};
  double error{0};      ///< This is the root mean square of the error, in tolerances.
  double wave_rate{0};  ///< This is the largest Σ λ/𝒥w, with exterior states, diffusion and contrast.
  /// With a limiter, the dissipation damps at most at this rate. It is 0 if the equation does not say.
  double stiff_rate{0};
  std::array<double, 2> magnitudes{};  ///< These are the largest of the equation's magnitudes().
  int request{0};
  std::vector<double> tracer_ranges{};  ///< These are each tracer's largest −φ and φ.
  /// These are the root mean squares of each tracer's error in φ, times the state's entry for the mass.
  std::vector<double> tracer_errors{};

  // The rest is about the stages since the last survey.

  double limited_faces{0};
  double source_rate{0};  ///< Sources have answered to the state, or forces have turned it, at most so fast.
  std::vector<double> outflows{};  ///< So much of the first plane has left through each open boundary.
  std::vector<double> added{};     ///< Sources and forces have added so much to each plane.
  std::vector<double> left{};      ///< So much of each plane but the first has left through the boundaries.
};

/// What the stages need to know of the run so far. The time stepper keeps it up to date.
struct RunHistory {
  std::vector<double> tracer_ranges;  ///< A limiter keeps the tracers within these, as a survey gives them.
  std::array<double, 2> greatest_magnitudes{};  ///< Sources that read the state take their scales from these.
};

/// The integrals and extremes of a state, over all ranks.
struct Integrals {
  std::vector<double> flow;                  ///< These are the quantities of DiagnosticColumns.
  std::vector<std::vector<double>> tracers;  ///< Each tracer has those of DiagnosticColumns{1}.
  std::vector<double> forces;                ///< These are stored [wall][component].
};

}  // namespace billow
