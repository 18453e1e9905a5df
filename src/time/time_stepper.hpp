#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/space/discretisation.hpp"
#include "src/time/crash.hpp"
#include "src/time/forcing_pace.hpp"
#include "src/time/progress.hpp"
#include "src/time/runge_kutta.hpp"
#include "src/time/step_limits.hpp"

namespace billow {

/// Chooses steps and takes them, on registers of which one holds the present state. All that it knows of the
/// terms is their StepLimit.
class TimeStepper {
 public:
  TimeStepper(const Case& problem, Discretisation& space, Findings& findings);

  /// Takes over the state in current(). Returns whether it is admissible.
  bool start(const std::optional<Progress>& saved);

  struct Outcome {
    std::optional<Crash::Cause> failure;
    double dt;
    int request;
    bool is_stiff{false};  ///< The sources asked for a shorter step than the waves.
  };
  /// Tries ever shorter steps, until one is accepted or no shorter one is allowed.
  Outcome step(double stop_time, int request);

  /// Repeats a step that failed as far as its first inadmissible stage, before the damage has spread, and
  /// returns the register that holds it.
  Register first_failure(double dt);

  [[nodiscard]] Register current() const { return registers_.start; }
  /// Between steps this register is free.
  [[nodiscard]] Register attempt() const { return registers_.result; }
  /// Returns the survey of the present state, which also tells of the step that led to it.
  [[nodiscard]] const SurveyResult& accepted_survey() const { return present_; }
  [[nodiscard]] const Progress& progress() const { return progress_; }
  [[nodiscard]] Progress::Accounts& accounts() { return progress_.running; }

 private:
  /// Returns the stages that take the state in current() to one in attempt().
  [[nodiscard]] std::vector<StageRequest> stages(double dt) const;
  /// Returns the step that the case's rule asks for, before any term shortens it.
  [[nodiscard]] double proposal() const;
  [[nodiscard]] double shortest_step() const;
  [[nodiscard]] bool wants_wave_rate() const;
  /// Returns the step that an adaptive run may take whatever its error. It is 0 unless a limiter has acted.
  [[nodiscard]] double safe_step(const SurveyResult& after, double wave_rate) const;
  /// Proposes the adaptive step that follows an accepted one.
  void propose_next(double dt, double wanted, double error, const SurveyResult& after);
  /// Makes the state in attempt() the present one.
  void accept(double time, double dt, std::size_t stage_count, const SurveyResult& after);
  /// Takes the present state into the RunHistory, and into the accounts that keep that across restarts.
  void update_history();

  TimeChoice choice_;
  bool is_limited_;
  std::vector<std::string> tracer_names_;
  Discretisation& space_;
  const StepLimit& terms_;
  ForcingPace pace_;
  StepLimits limits_;
  StepRegisters registers_;
  Progress progress_;
  SurveyResult present_{};
};

}  // namespace billow
