#pragma once

#include <array>
#include <cmath>

#include "src/solver/budgets.hpp"
#include "src/solver/discretisation.hpp"
#include "src/solver/forcing_pace.hpp"
#include "src/solver/step_limits.hpp"

namespace billow {

/// Chooses steps and takes them, on registers of which one holds the present state.
class TimeStepper {
 public:
  TimeStepper(const Case& problem, Discretisation& space, const Budgets& budgets, Findings& findings);

  /// Takes over the state in current(). Returns whether it is admissible.
  bool start(const std::optional<Progress>& saved);

  struct Outcome {
    std::optional<Crash::Cause> failure;
    double dt;
    int request;
    bool is_stiff{false};  ///< The sources asked for a shorter step than the waves.
  };
  Outcome step(double stop_time, int request);

  /// Repeats a step that failed as far as its first inadmissible stage, before the damage has spread, and
  /// returns the register that holds it.
  Register first_failure(double dt);

  [[nodiscard]] Register current() const { return order_[0]; }
  /// Between steps this register is free.
  [[nodiscard]] Register attempt() const { return order_[1]; }
  [[nodiscard]] const Progress& progress() const { return progress_; }
  [[nodiscard]] Budgets::Accounts& accounts() { return progress_.running; }

 private:
  /// They leave the new state in attempt() and the old one untouched.
  [[nodiscard]] std::vector<StageRequest> stages(double dt) const;
  [[nodiscard]] double proposal() const;
  [[nodiscard]] double shortest_step() const;
  [[nodiscard]] bool wants_wave_rate() const;
  /// The step that an adaptive run may take whatever its error; 0 unless a limiter has acted.
  [[nodiscard]] double safe_step(const SurveyResult& after, double wave_rate) const;
  void control(double dt, double wanted, double error, const SurveyResult& after);
  /// Takes an accepted state into Progress::running.
  void keep_count(const SurveyResult& after);

  TimeChoice choice_;
  bool is_limited_, may_dry_;
  std::vector<std::string> tracers_;
  ForcingPace pace_;
  Discretisation& space_;
  const Budgets& budgets_;
  StepLimits limits_;
  std::array<Register, 4> order_{0, 1, 2, 3};
  Progress progress_;
  SurveyResult present_{};  ///< Of current().
};

}  // namespace billow
