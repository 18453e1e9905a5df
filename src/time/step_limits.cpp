#include "src/time/step_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/case/keys.hpp"

namespace billow {
namespace {

/// A cfl step times the sources' rate is at most this times the cfl, which counts up to 0.5 for ssprk43 and
/// up to 1 for ssprk54. Either then has a decay right to 0.05% for each factor e.
constexpr double source_cfl = 0.5;
/// An adaptive step times that rate is at most this. Then no stage of ssprk43 overshoots a source's balance.
/// Where water may dry it is half as much, beyond which a stage would damp the source in films.
constexpr double longest_source_step = 2;
/// A fixed step times that rate draws a warning beyond this, where a decay is wrong by 4% a step.
constexpr double longest_fixed_source_step = 1;
/// Two kinds of error shorten no step below this cfl, since no step need be short enough for them: that of a
/// tracer, which may grow from nothing, and that of a flow whose source switches on the state.
constexpr double least_cfl = 0.05;
/// A fixed step draws a warning for tracers beyond this cfl. DG of degree 3 is unstable from 3.9 on,
/// and a steady flow does not show it.
constexpr double greatest_tracer_cfl = 4;
/// Waves may grow this many times faster during a cfl step. With shores the step is near its limit, and they
/// may grow only up to that, or by the second factor.
constexpr double greatest_speed_up = 3, least_speed_up = 1.15;
/// A step times the rate of a limiter's dissipation is at most this. ssprk43 is stable up to 5.1, and the
/// rest is a margin for jumps at interfaces.
constexpr double longest_stiff_step = 4;
/// A limited gas's cfl grows by this factor in a step, and by the second while it is below limiter_cfl.
constexpr double cfl_growth = 1.03, cfl_recovery = 1.25;
constexpr const char *source_rate_name = "source rate", *allowed_cfl_name = "allowed cfl";

}  // namespace

StepLimits::StepLimits(const Case& problem, const StepLimit& terms, Findings& findings)
    : choice_(problem.time),
      terms_(terms),
      findings_(findings),
      is_limited_(problem.scheme.limiter != Limiter::none),
      is_viscous_(problem.equation.is_viscous()),
      may_dry_(may_run_dry(problem)),
      safe_cfl_(may_dry_ ? limiter_cfl : limited_cfl(problem)),
      greatest_cfl_after_(greatest_speed_up * choice_.step) {
  if (may_dry_)
    greatest_cfl_after_ = std::clamp(stable_cfl(problem), least_speed_up * choice_.step, greatest_cfl_after_);
}

double StepLimits::allowed_cfl(const Progress& progress) const {
  if (!terms_.has_stiff_rate) return HUGE_VAL;
  const auto found = progress.running.find(allowed_cfl_name);
  return found != progress.running.end() ? found->second : limiter_cfl;
}

void StepLimits::allow_next(double most, const SurveyResult& after, Progress& progress) const {
  if (!terms_.has_stiff_rate) return;
  const double last = std::min(most, allowed_cfl(progress));
  const double grown = last < limiter_cfl ? std::min(last * cfl_recovery, limiter_cfl) : last * cfl_growth;
  double stable = std::max(limiter_cfl, longest_stiff_step * after.wave_rate / after.stiff_rate);
  // The low-order flux has no stress. So the limiter cuts the stress itself, and the more so in a long step.
  if (is_viscous_ && after.limited_faces > 0) stable = limiter_cfl;
  progress.running.insert_or_assign(allowed_cfl_name, std::min(grown, stable));
}

double StepLimits::safe_step(const Progress& progress, double wave_rate, double source_rate) const {
  const double step = std::min(std::min(safe_cfl_, allowed_cfl(progress)) / wave_rate,
                               source_cfl * limiter_cfl / source_rate);
  return std::isfinite(step) ? step : 0;
}

double StepLimits::longest_for_sources(double rate) const {
  if (choice_.rule == StepRule::cfl)
    return source_cfl * std::min(choice_.step, choice_.method == TimeMethod::ssprk43 ? 0.5 : 1.0) / rate;
  // The control of the error is enough for a force that turns the flow, which has no balance to overshoot.
  if (choice_.rule != StepRule::adaptive || !terms_.relaxes) return HUGE_VAL;
  return longest_source_step / (may_dry_ ? 2 : 1) / rate;
}

double StepLimits::recent_rate(const Progress& progress) const {
  const auto found = progress.running.find(source_rate_name);
  return std::max(terms_.rate,
                  terms_.sources_read_state && found != progress.running.end() ? found->second : 0);
}

void StepLimits::remember_rate(double rate, Progress& progress) const {
  if (terms_.sources_read_state)
    progress.running.insert_or_assign(source_rate_name, std::max(rate, recent_rate(progress) / 2));
}

double StepLimits::error_of(double dt, const SurveyResult& before, const SurveyResult& after) const {
  const double wave_cfl = is_limited_ ? limiter_cfl : least_cfl;
  const double source_step = source_cfl * (terms_.sources_switch ? limiter_cfl : wave_cfl);
  const double over_least = dt * std::max(before.wave_rate / wave_cfl, after.source_rate / source_step);
  // The controller settles where the error is about a third, so this cap keeps it from going below the least.
  const double most = std::pow(over_least, 3) / 3;
  double error = terms_.sources_switch ? std::min(after.error, most) : after.error;
  for (std::size_t k = 0; k < static_cast<std::size_t>(terms_.tracers); ++k) {
    if (after.tracer_errors[k] == 0) continue;
    const double below = std::max(before.tracer_ranges[2 * k], after.tracer_ranges[2 * k]);
    const double above = std::max(before.tracer_ranges[2 * k + 1], after.tracer_ranges[2 * k + 1]);
    const double tolerance = choice_.atol * std::max(below, above) + choice_.rtol * (above + below);
    const double own =
        after.tracer_errors[k] / std::max(before.magnitudes[0], after.magnitudes[0]) / tolerance;
    error = std::max(error, std::min(own, most));
  }
  return error;
}

void StepLimits::warn_if_too_long(double dt, const SurveyResult& before, const SurveyResult& after,
                                  Progress& progress) const {
  if (choice_.rule == StepRule::adaptive) return;
  const bool is_cfl = choice_.rule == StepRule::cfl;
  const auto opening = [&] {
    const char* key = is_cfl ? "cfl" : (choice_.rule == StepRule::dt ? "dt" : "dt_per_dx");
    return fmt::format("time.{}: at t = {:.6g} a step of {:.3g}", key, progress.time, dt);
  };
  if (!is_cfl && dt * after.source_rate > longest_fixed_source_step) {
    findings_.add_once(progress.running, "long step for sources", [&] {
      return fmt::format(
          "{} is too long for {}, which acts within {:.3g}; the results may be wrong. Try time.cfl, which "
          "follows it, or --set time.dt={:.1g}",
          opening(), after.source_rate > terms_.rate ? "[source]" : terms_.rate_key, 1 / after.source_rate,
          source_cfl / 2 / after.source_rate);
    });
  }
  // A step that is stretched to its stop time is a little longer than its cfl says.
  if (const double cfl = dt * before.wave_rate; terms_.tracers > 0 && cfl > 1.001 * greatest_tracer_cfl) {
    findings_.add_once(progress.running, "long step for tracers", [&] {
      return fmt::format(
          "{} has a cfl of {:.3g}, which may be too long for the tracers even where the flow is steady. Try "
          "--set time.cfl=1",
          opening(), cfl);
    });
  }
}

}  // namespace billow
