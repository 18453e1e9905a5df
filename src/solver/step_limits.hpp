#pragma once

#include "src/solver/discretisation.hpp"
#include "src/solver/findings.hpp"

namespace billow {

/// What tracers, and sources that read the state, ask of a step. `before` and `after` are the surveys of the
/// states at its two ends.
class StepLimits {
 public:
  /// `frequency` is the largest rate at which a force turns the flow.
  StepLimits(const Case& problem, double frequency, Findings& findings);

  [[nodiscard]] bool sources_read_state() const { return sources_read_state_; }
  [[nodiscard]] bool sources_switch() const { return sources_switch_; }

  /// The rate that a cfl up to 0.5 is divided by, to give a step for both the waves and the sources.
  static double pace(double wave_rate, double source_rate);
  /// The longest step that follows sources which answer to the state at this rate. A fixed step has no limit.
  [[nodiscard]] double longest_for_sources(double rate) const;

  /// The sources' rate in the last steps. It rises at once and falls by halves, so that a source which comes
  /// and goes does not have every other step rejected.
  [[nodiscard]] double recent_rate(const Progress& progress) const;
  void remember_rate(double rate, Progress& progress) const;

  /// The larger of the flow's error and each tracer's, in tolerances.
  [[nodiscard]] double error_of(double dt, const SurveyResult& before, const SurveyResult& after) const;
  /// Warns of a step that the user chose, and that the sources or the tracers cannot bear.
  void doubt(double dt, const SurveyResult& before, const SurveyResult& after, Progress& progress) const;

 private:
  TimeChoice choice_;
  bool is_limited_, may_dry_, sources_read_state_{false}, sources_switch_{false};
  std::size_t tracers_;
  double frequency_;
  Findings& findings_;
};

}  // namespace billow
