#include "src/solver/time_stepper.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "src/case/keys.hpp"
#include "src/case/load.hpp"

namespace billow {
namespace {

constexpr double first_adaptive_cfl = 0.1;
/// A step is done again if its own stages find it this many times too long for the sources.
constexpr double greatest_stiffening = 1.5;
/// A cfl step is too long if the waves that it leaves behind are this many times too fast for it.
constexpr double greatest_speed_up = 3;
/// A step that ends this share of its length short of the stop time is stretched to hit it.
constexpr double stretch = 1e-6;

/// The proportional part of the step controller.
double step_factor(double error) { return 0.9 * std::pow(error, -7.0 / 30); }

/// Goes back from the last stage, to find what each one's L counts for in the end.
std::vector<StageRequest> with_shares(std::vector<StageRequest> list) {
  std::array<double, 4> counts_for{};
  counts_for[list.back().output] = 1;
  for (auto stage = list.rbegin(); stage != list.rend(); ++stage) {
    const double own = std::exchange(counts_for[stage->output], 0);
    stage->share = own * stage->step;
    counts_for[stage->input] += own;
    for (const auto& [state, weight] : stage->bases) {
      counts_for[state] += own * weight;
      counts_for[stage->input] -= own * weight;
    }
  }
  return list;
}

}  // namespace

int register_count(const Case& problem) { return problem.time.method == TimeMethod::ssprk43 ? 3 : 4; }

TimeStepper::TimeStepper(const Case& problem, Discretisation& space, const Budgets& budgets,
                         Findings& findings)
    : choice_(problem.time),
      is_limited_(problem.scheme.limiter != Limiter::none),
      may_dry_(is_limited_ && equation_of(problem).variables[0].may_dry),
      tracers_(problem.equation.tracers),
      pace_(problem, space.mesh.geometry->bounds),
      space_(space),
      budgets_(budgets),
      limits_(problem, space.frequency, findings) {}

void TimeStepper::keep_count(const SurveyResult& after) {
  budgets_.enter(after, progress_.running);
  const auto largest_so_far = [&](const std::string& name, double value) {
    double& largest = progress_.running.try_emplace(name, value).first->second;
    return largest = std::max(largest, value);
  };
  space_.tracer_ranges.resize(2 * tracers_.size());
  for (std::size_t k = 0; k < 2 * tracers_.size(); ++k) {
    space_.tracer_ranges[k] =
        largest_so_far((k % 2 == 0 ? "negated_min_" : "max_") + tracers_[k / 2], after.tracer_ranges[k]);
  }
  if (!limits_.sources_read_state()) return;
  space_.greatest_sizes = {largest_so_far("greatest first size", after.sizes[0]),
                           largest_so_far("greatest last size", after.sizes[1])};
}

bool TimeStepper::start(const std::optional<Progress>& saved) {
  present_ = space_.survey({.state = current(), .time = saved ? saved->time : 0, .wants_wave_rate = true});
  progress_ = saved.value_or(
      Progress{.first_wave_dt = std::min(1 / present_.wave_rate, std::numeric_limits<double>::max())});
  keep_count(present_);
  return present_.is_admissible;
}

std::vector<StageRequest> TimeStepper::stages(double dt) const {
  const auto [y, even, odd, fourth] = order_;
  const double t = progress_.time;
  if (choice_.method == TimeMethod::ssprk43) {
    // Kraaijevanger's method: y ← E((2y + E(E(E(y))))/3) for the forward-Euler half step E.
    return {{y, odd, t, dt / 2},
            {odd, even, t + dt / 2, dt / 2},
            {even, odd, t + dt, dt / 6, {{y, 2.0 / 3}}},
            {odd, even, t + dt / 2, dt / 2}};
  }
  // The method of Spiteri and Ruuth. Its last stage also uses L(y₃), which is recovered from y₄ here, so that
  // no right-hand side is ever stored.
  constexpr double y3_in_y4 = 0.821920045606868;
  constexpr double l3_in_y4 = 0.544974750228521;
  constexpr double y3_in_new = 0.096059710526147;
  constexpr double y4_in_new = 0.386708617503269;
  constexpr double l3_ratio = 0.063692468666290 / l3_in_y4;
  return {{y, odd, t, 0.391752226571890 * dt},
          {odd, even, t + 0.391752226571890 * dt, 0.368410593050371 * dt, {{y, 1 - 0.555629506348765}}},
          {even, odd, t + 0.586079689311540 * dt, 0.251891774271694 * dt, {{y, 1 - 0.379898148511597}}},
          {odd, fourth, t + 0.474542363121400 * dt, l3_in_y4 * dt, {{y, 1 - y3_in_y4}}},
          {fourth,
           even,
           t + 0.935010630967653 * dt,
           0.226007483236906 * dt,
           {{y, -l3_ratio * (1 - y3_in_y4)},
            {even, 1 - y3_in_new - y4_in_new},
            {odd, y3_in_new - l3_ratio * y3_in_y4}}}};
}

double TimeStepper::proposal() const {
  switch (choice_.rule) {
    case StepRule::cfl:
      return choice_.step / present_.wave_rate;
    case StepRule::dt:
      return choice_.step;
    case StepRule::dt_per_dx:
      return choice_.step * space_.smallest_gap;
    case StepRule::adaptive:
      break;
  }
  if (progress_.next_dt > 0) return progress_.next_dt;
  if (choice_.first_dt_per_dx) return *choice_.first_dt_per_dx * space_.smallest_gap;
  return first_adaptive_cfl * std::min(1 / present_.wave_rate, choice_.end);
}

double TimeStepper::shortest_step() const {
  // Land that starts dry, or nearly, tells nothing of the waves to come. Nor does a start without any.
  // A source that switches asks for a few very short steps as it does so.
  const double share =
      may_dry_ || limits_.sources_switch() || progress_.first_wave_dt == std::numeric_limits<double>::max()
          ? 1e-9
          : 1e-5;
  return choice_.min_dt.value_or(share * std::min(progress_.first_wave_dt, choice_.end) *
                                 (choice_.rule == StepRule::cfl ? std::min(1.0, choice_.step) : 1));
}

bool TimeStepper::wants_wave_rate() const {
  return choice_.rule == StepRule::cfl || (choice_.rule == StepRule::adaptive && is_limited_) ||
         !tracers_.empty() || limits_.sources_switch();
}

// Where a limiter acts the stages are not smooth in time, and the estimate would ask for ever shorter steps.
double TimeStepper::safe_step(const SurveyResult& after, double wave_rate) const {
  const double rate = StepLimits::pace(wave_rate, after.source_rate);
  return after.limited_faces > 0 && rate > 0 ? limiter_cfl / rate : 0;
}

void TimeStepper::control(double dt, double wanted, double error, const SurveyResult& after) {
  if (dt < wanted) {
    progress_.next_dt = wanted;  // A step that was cut short says little about the next.
  } else {
    const double factor = step_factor(error) * std::pow(progress_.previous_error, 2.0 / 15);
    progress_.next_dt = dt * std::clamp(factor, 0.2, 10.0);
    progress_.previous_error = std::clamp(error, Progress{}.previous_error, 1.0);
  }
  progress_.next_dt = std::max(progress_.next_dt, safe_step(after, after.wave_rate));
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

  while (!is_shrinking || wanted >= shortest_step()) {
    ForcingPace::Step paced{std::min({wanted, left, choice_.max_dt.value_or(wanted)}), false};
    if (is_adaptive || is_cfl) paced = pace_.step(progress_.time, paced.dt);
    const bool arrives = paced.dt * (1 + stretch) >= left;
    const double dt = outcome.dt = arrives ? left : paced.dt;
    const double time = arrives ? stop_time : progress_.time + dt;
    const std::vector<StageRequest> list = with_shares(stages(dt));
    for (const StageRequest& stage : list) space_.stage(stage);
    progress_.rhs_evaluations += std::ssize(list);

    SurveyRequest checks{
        .state = attempt(), .time = time, .wants_wave_rate = wants_wave_rate(), .request = outcome.request};
    if (is_adaptive) checks.estimate = {current(), list.back().input, present_.sizes};
    const SurveyResult after = space_.survey(checks);
    outcome.request = after.request;

    const double safe = safe_step(after, present_.wave_rate);
    limits_.doubt(dt, present_, after, progress_);
    const double error = is_adaptive ? limits_.error_of(dt, present_, after) : 0;
    const double longest = limits_.longest_for_sources(after.source_rate);
    const bool is_too_stiff = dt > greatest_stiffening * longest;
    const bool is_accurate = error <= 1 || paced.crosses_jump || dt <= safe * (1 + stretch);
    const bool is_outrun = is_cfl && dt * after.wave_rate > greatest_speed_up * choice_.step;
    if (after.is_admissible && is_accurate && !is_outrun && !is_too_stiff) {
      if (is_adaptive) control(dt, wanted, error, after);
      limits_.remember_rate(after.source_rate, progress_);
      const double faces = static_cast<double>(space_.mesh.nodes()) * space_.mesh.axes;
      progress_.limited_fraction = after.limited_faces / (static_cast<double>(list.size()) * faces);
      progress_.time = time;
      progress_.last_dt = dt;
      ++progress_.steps;
      present_ = after;
      keep_count(after);
      std::swap(order_[0], order_[1]);
      outcome.failure.reset();
      return outcome;
    }

    space_.return_to(current(), progress_.time);
    outcome.failure = after.is_admissible ? Crash::Cause::step_too_short : Crash::Cause::inadmissible;
    const bool had_no_bound = is_cfl && present_.wave_rate == 0;
    outcome.is_stiff = is_too_stiff;
    if (!after.is_admissible && !is_adaptive && !is_limited_ && !had_no_bound && !is_too_stiff) break;
    ++progress_.rejected_steps;
    is_shrinking = true;
    if (is_too_stiff) {
      // Stages that have overshot may have met any rate at all.
      wanted = std::max(longest, dt / 10);
    } else if (is_adaptive && after.is_admissible && std::isfinite(error)) {
      wanted = std::max(dt * std::max(0.2, step_factor(error)), safe);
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
