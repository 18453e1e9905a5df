#include "src/time/forcing_pace.hpp"

#include <algorithm>
#include <cmath>

namespace billow {
namespace {

/// In one step a subexpression may change by this fraction of its range in the run.
constexpr double largest_change = 0.1;
/// Only this fraction of that change is allowed if it comes all at one end of the step, as the tail of a
/// pulse does. Even a small change of that kind misleads the stages.
constexpr double lopsided_fraction = 1e-8;

/// Sums and products of time, and choices among them, hide no event that their arguments do not show.
bool can_make_events(const Subexpression& own, const std::vector<Subexpression>& all) {
  using enum Operation;
  if (own.operation == divide) return all[own.arguments[1]].uses_t;
  return own.uses_t && own.operation > divide && own.operation != select;
}

}  // namespace

ForcingPace::ForcingPace(const std::vector<StepLimit::Forcing>& forcings, double end) : end_(end) {
  for (const StepLimit::Forcing& forcing : forcings) {
    if (forcing.formulas.depends_on_time()) watch(forcing);
  }
}

void ForcingPace::watch(const StepLimit::Forcing& forcing) {
  Watched& added = watched_.emplace_back(Watched{forcing.formulas.subexpressions(), forcing.region, {}});
  const std::vector<Interval> in_run = added.ranges({0, end_});
  for (std::size_t k = 0; k < in_run.size(); ++k) {
    const bool matters =
        can_make_events(added.subexpressions[k], added.subexpressions) && in_run[k].width() > 0;
    added.allowance.push_back(matters ? largest_change * in_run[k].width() : HUGE_VAL);
  }
}

bool ForcingPace::is_calm(double from, double to) const {
  const double sixteenth = (to - from) / 16;
  for (const Watched& forcing : watched_) {
    const std::vector<Interval> during = forcing.ranges({from, to});
    for (const auto& [instant, near] :
         {std::pair{from, Interval{from, from + sixteenth}}, {to, {to - sixteenth, to}}}) {
      const std::vector<Interval> then = forcing.ranges({instant, instant});
      const std::vector<Interval> nearby = forcing.ranges(near);
      for (std::size_t k = 0; k < during.size(); ++k) {
        const double change = during[k].width() - then[k].width();
        const bool is_lopsided = nearby[k].width() - then[k].width() > change / 4;
        if (change > (is_lopsided ? lopsided_fraction : 1) * forcing.allowance[k]) return false;
      }
    }
  }
  return true;
}

ForcingPace::Step ForcingPace::step(double time, double wanted) const {
  if (time >= end_ || is_calm(time, std::min(time + wanted, end_))) return {wanted, false};
  // A bisection finds the longest calm step. If there is none, a sliver of a step crosses the jump.
  double calm = 0;
  double rough = std::min(wanted, end_);
  const double sliver = std::max(1e-3 * std::min(wanted, 1e-3 * end_), 1e-14 * time);
  while (rough - calm > sliver / 2) {
    const double middle = (calm + rough) / 2;
    (is_calm(time, time + middle) ? calm : rough) = middle;
  }
  return {std::min(wanted, std::max(calm, sliver)), calm < sliver};
}

}  // namespace billow
