#pragma once

#include <string>

#include "src/space/effects.hpp"
#include "src/space/requests.hpp"
#include "src/time/findings.hpp"
#include "src/time/progress.hpp"

namespace billow {

/// Turns what the terms ask of a step into lengths, errors and warnings. `before` and `after` are the surveys
/// of the states at the step's two ends.
class StepLimits {
 public:
  StepLimits(const Case& problem, const StepLimit& terms, Findings& findings);

  /// Returns whether the run has a limiter that lets the first variable fall to 0.
  [[nodiscard]] bool may_dry() const { return may_dry_; }
  /// A cfl step is too long if the waves that it leaves behind give it a cfl above this.
  [[nodiscard]] double greatest_cfl_after() const { return greatest_cfl_after_; }

  /// Returns the step of a cfl, or a shorter one if a limiter's dissipation is too stiff for that.
  [[nodiscard]] double stable_step(double cfl, double wave_rate, double stiff_rate) const;
  /// Returns a step from a state that a limiter can take whatever the estimate of the error, or 0 if nothing
  /// bounds it.
  [[nodiscard]] double safe_step(const SurveyResult& state, double source_rate) const;
  /// The stiff rate depends on the last step's stages too. This gives a restarted state the one that it had.
  static void recall_stiffness(const Progress& progress, SurveyResult& state);
  /// Returns the longest step that follows sources which answer to the state at this rate. A fixed step has
  /// no limit.
  [[nodiscard]] double longest_for_sources(double rate) const;

  /// Returns the sources' rate in the last steps. It rises at once and falls by halves, so that a source
  /// which comes and goes does not have every other step rejected.
  [[nodiscard]] double recent_rate(const Progress& progress) const;
  void remember_rates(const SurveyResult& after, Progress& progress) const;

  /// Returns the larger of the flow's error and each tracer's, in tolerances.
  [[nodiscard]] double error_of(double dt, const SurveyResult& before, const SurveyResult& after) const;
  /// Warns of a step that the user chose, and that the sources or the tracers cannot bear.
  void warn_if_too_long(double dt, const SurveyResult& before, const SurveyResult& after,
                        Progress& progress) const;

 private:
  TimeChoice choice_;
  const StepLimit& terms_;
  Findings& findings_;
  bool is_limited_, may_dry_;
  double safe_cfl_, greatest_cfl_after_;
};

}  // namespace billow
