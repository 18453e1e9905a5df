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

  /// Returns the greatest cfl for a limited gas's next step, or infinity for other cases. It starts at
  /// limiter_cfl, since the state does not yet show what the sides and the sources will do to it.
  [[nodiscard]] double allowed_cfl(const Progress& progress) const;
  /// Lets that cfl grow after a step, as far as the dissipation bears. If the step has shown that it was too
  /// long, it grows from `most`.
  void allow_next(double most, const SurveyResult& after, Progress& progress) const;
  /// Returns a step that a limiter can take whatever the estimate of the error, or 0 if nothing bounds it.
  [[nodiscard]] double safe_step(const Progress& progress, double wave_rate, double source_rate) const;
  /// Returns the longest step that follows sources which answer to the state at this rate. A fixed step has
  /// no limit.
  [[nodiscard]] double longest_for_sources(double rate) const;

  /// Returns the sources' rate in the last steps. It rises at once and falls by halves, so that a source
  /// which comes and goes does not have every other step rejected.
  [[nodiscard]] double recent_rate(const Progress& progress) const;
  void remember_rate(double rate, Progress& progress) const;

  /// Returns the larger of the flow's error and each tracer's, in tolerances.
  [[nodiscard]] double error_of(double dt, const SurveyResult& before, const SurveyResult& after) const;
  /// Warns of a step that the user chose, and that the sources or the tracers cannot bear.
  void warn_if_too_long(double dt, const SurveyResult& before, const SurveyResult& after,
                        Progress& progress) const;

 private:
  TimeChoice choice_;
  const StepLimit& terms_;
  Findings& findings_;
  bool is_limited_, is_viscous_, may_dry_;
  double safe_cfl_, greatest_cfl_after_;
};

}  // namespace billow
