#include "src/time/time_stepper.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "src/case/keys.hpp"

namespace billow {
namespace {

/// An adaptive run starts with a step of this cfl, unless its case gives one.
constexpr double first_adaptive_cfl = 0.1;
/// A step is done again if its own stages find it this many times too long for the sources.
constexpr double greatest_stiffening = 1.5;
/// A step that ends this fraction of its length short of the stop time is stretched to hit it.
constexpr double stretch = 1e-6;
/// One error changes an adaptive step by a factor between these two.
constexpr double least_step_factor = 0.2, greatest_step_factor = 10;
/// By default a step counts as a crash if it is shorter than this fraction of the first step of cfl 1.
constexpr double shortest_fraction = 1e-5;
/// This fraction takes its place where the first state tells little of the steps to come.
constexpr double shortest_fraction_if_unknown = 1e-9;

/// Returns the proportional part of the step controller.
double step_factor(double error) { return 0.9 * std::pow(error, -7.0 / 30); }

}  // namespace

TimeStepper::TimeStepper(const Case& problem, Discretisation& space, Findings& findings)
    : choice_(problem.time),
      is_limited_(problem.scheme.limiter != Limiter::none),
      tracer_names_(problem.equation.tracers),
      space_(space),
      terms_(space.step_limit()),
      pace_(terms_.forcings, problem.time.end),
      limits_(problem, terms_, findings) {}

void TimeStepper::update_history() {
  RunHistory& history = space_.history();
  history.tracer_ranges.resize(2 * tracer_names_.size());
  for (std::size_t k = 0; k < history.tracer_ranges.size(); ++k) {
    const std::string name = (k % 2 == 0 ? "negated_min_" : "max_") + tracer_names_[k / 2];
    history.tracer_ranges[k] = raise_account(accounts(), name, present_.tracer_ranges[k]);
  }
  if (!terms_.sources_read_state) return;
  history.greatest_magnitudes = {raise_account(accounts(), "greatest first size", present_.magnitudes[0]),
                                 raise_account(accounts(), "greatest last size", present_.magnitudes[1])};
}

bool TimeStepper::start(const std::optional<Progress>& saved) {
  present_ = space_.survey({.state = current(), .time = saved ? saved->time : 0, .wants_wave_rate = true});
  progress_ = saved.value_or(
      Progress{.first_wave_dt = std::min(1 / present_.wave_rate, std::numeric_limits<double>::max())});
  update_history();
  return present_.is_admissible;
}

std::vector<StageRequest> TimeStepper::stages(double dt) const {
  return runge_kutta_stages(choice_.method, registers_, progress_.time, dt);
}

double TimeStepper::proposal() const {
  switch (choice_.rule) {
    case StepRule::cfl:
      return std::min(choice_.step, limits_.allowed_cfl(progress_)) / present_.wave_rate;
    case StepRule::dt:
      return choice_.step;
    case StepRule::dt_per_dx:
      return choice_.step * space_.smallest_gap();
    case StepRule::adaptive:
      break;
  }
  if (progress_.next_dt > 0) return progress_.next_dt;
  if (choice_.first_dt_per_dx) return *choice_.first_dt_per_dx * space_.smallest_gap();
  return first_adaptive_cfl * std::min(1 / present_.wave_rate, choice_.end);
}

double TimeStepper::shortest_step() const {
  // Land that starts dry, or nearly, tells nothing of the waves to come. Nor does a start without any.
  // A source that switches asks for a few very short steps as it does so.
  const bool is_unknown = limits_.may_dry() || terms_.sources_switch ||
                          progress_.first_wave_dt == std::numeric_limits<double>::max();
  const double fraction = is_unknown ? shortest_fraction_if_unknown : shortest_fraction;
  return choice_.min_dt.value_or(fraction * std::min(progress_.first_wave_dt, choice_.end) *
                                 (choice_.rule == StepRule::cfl ? std::min(1.0, choice_.step) : 1));
}

bool TimeStepper::wants_wave_rate() const {
  return choice_.rule == StepRule::cfl || (choice_.rule == StepRule::adaptive && is_limited_) ||
         terms_.tracers > 0 || terms_.sources_switch;
}

// Where a limiter acts the stages are not smooth in time, and the estimate would ask for ever shorter steps.
double TimeStepper::safe_step(const SurveyResult& after, double wave_rate) const {
  return after.limited_faces > 0 ? limits_.safe_step(progress_, wave_rate, after.source_rate) : 0;
}

void TimeStepper::propose_next(double dt, double wanted, double error, const SurveyResult& after) {
  if (dt < wanted) {
    progress_.next_dt = wanted;  // A step that was cut short says little about the next.
  } else {
    const double factor = step_factor(error) * std::pow(progress_.previous_error, 2.0 / 15);
    progress_.next_dt = dt * std::clamp(factor, least_step_factor, greatest_step_factor);
    progress_.previous_error = std::clamp(error, Progress{}.previous_error, 1.0);
  }
  progress_.next_dt = std::max(progress_.next_dt, safe_step(after, after.wave_rate));
}

void TimeStepper::accept(double time, double dt, std::size_t stage_count, const SurveyResult& after) {
  limits_.remember_rate(after.source_rate, progress_);
  const double faces = static_cast<double>(space_.mesh.nodes()) * space_.mesh.axes;
  progress_.limited_fraction = after.limited_faces / (static_cast<double>(stage_count) * faces);
  progress_.time = time;
  progress_.last_dt = dt;
  ++progress_.steps;
  present_ = after;
  update_history();
  std::swap(registers_.start, registers_.result);
}

TimeStepper::Outcome TimeStepper::step(double stop_time, int request) {
  const bool is_adaptive = choice_.rule == StepRule::adaptive;
  const bool is_cfl = choice_.rule == StepRule::cfl;
  const double left = stop_time - progress_.time;
  double wanted = std::min(proposal(), limits_.longest_for_sources(limits_.recent_rate(progress_)));
  // A short step that the user chose, or one that is growing, is no sign of trouble.
  bool is_shrinking = (is_adaptive || is_cfl) && wanted < progress_.last_dt;
  Outcome outcome{.failure = Crash::Cause::step_too_short,
                  .dt = wanted,
                  .request = request,
                  .is_stiff = wanted < proposal()};
  bool was_inadmissible = false;

  while (!is_shrinking || wanted >= shortest_step()) {
    ForcingPace::Step paced{std::min({wanted, left, choice_.max_dt.value_or(wanted)}), false};
    if (is_adaptive || is_cfl) paced = pace_.step(progress_.time, paced.dt);
    const bool arrives = paced.dt * (1 + stretch) >= left;
    const double dt = outcome.dt = arrives ? left : paced.dt;
    const double time = arrives ? stop_time : progress_.time + dt;
    const std::vector<StageRequest> list = with_weights_in_step(stages(dt));
    for (const StageRequest& stage : list) space_.stage(stage);
    progress_.rhs_evaluations += std::ssize(list);

    SurveyRequest checks{
        .state = attempt(), .time = time, .wants_wave_rate = wants_wave_rate(), .request = outcome.request};
    if (is_adaptive) checks.estimate = {current(), list.back().input, present_.magnitudes};
    const SurveyResult after = space_.survey(checks);
    outcome.request = after.request;

    // The step is accepted if its result is admissible, and it was not too long by any measure.
    const double safe = safe_step(after, present_.wave_rate);
    limits_.warn_if_too_long(dt, present_, after, progress_);
    const double error = is_adaptive ? limits_.error_of(dt, present_, after) : 0;
    const double longest = limits_.longest_for_sources(after.source_rate);
    const bool is_too_stiff = dt > greatest_stiffening * longest;
    const bool is_accurate = error <= 1 || paced.crosses_jump || dt <= safe * (1 + stretch);
    const bool is_outrun = is_cfl && dt * after.wave_rate > limits_.greatest_cfl_after();
    if (after.is_admissible && is_accurate && !is_outrun && !is_too_stiff) {
      double most_cfl = paced.crosses_jump ? limiter_cfl : HUGE_VAL;
      if (was_inadmissible) most_cfl = std::min(most_cfl, dt * present_.wave_rate);
      limits_.allow_next(most_cfl, after, progress_);
      if (is_adaptive) propose_next(dt, wanted, error, after);
      accept(time, dt, list.size(), after);
      outcome.failure.reset();
      return outcome;
    }

    // The step is rejected. Unless a shorter one cannot be expected to help, that is tried next.
    space_.return_to(current(), progress_.time);
    outcome.failure = after.is_admissible ? Crash::Cause::step_too_short : Crash::Cause::inadmissible;
    const bool had_no_bound = is_cfl && present_.wave_rate == 0;
    outcome.is_stiff = is_too_stiff;
    if (!after.is_admissible && !is_adaptive && !is_limited_ && !had_no_bound && !is_too_stiff) break;
    ++progress_.rejected_steps;
    is_shrinking = true;
    was_inadmissible = was_inadmissible || !after.is_admissible;
    if (is_too_stiff) {
      // Stages that have overshot may have met any rate at all.
      wanted = std::max(longest, dt / 10);
    } else if (is_adaptive && after.is_admissible && std::isfinite(error)) {
      wanted = std::max(dt * std::max(least_step_factor, step_factor(error)), safe);
    } else {
      wanted = dt / (is_adaptive && !is_limited_ ? 4 : 2);
    }
  }
  return outcome;
}

Register TimeStepper::first_failure(double dt) {
  for (const StageRequest& stage : stages(dt)) {
    space_.stage(stage);
    const bool is_admissible = space_.survey({.state = stage.output, .time = stage.time}).is_admissible;
    space_.return_to(current(), progress_.time);
    if (!is_admissible) return stage.output;
  }
  return attempt();
}

}  // namespace billow
