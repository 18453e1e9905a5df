#include "src/solver/forcing_pace.hpp"

#include <algorithm>
#include <cmath>

#include "src/case/case_formulas.hpp"
#include "src/solver/sampling.hpp"

namespace billow {
namespace {

constexpr double largest_change = 0.1;

/// Sums and products of time, and choices among them, hide no event that their arguments do not show.
bool can_make_events(const Subexpression& term, const std::vector<Subexpression>& terms) {
  using enum Operation;
  if (term.operation == divide) return terms[term.arguments[1]].uses_t;
  return term.uses_t && term.operation > divide && term.operation != select;
}

}  // namespace

ForcingPace::ForcingPace(const Case& problem, const Bounds& whole) : end_(problem.time.end) {
  watch(formulas_of(problem, problem.source), whole);
  for (std::size_t side = 0; side < problem.boundary.size(); ++side) {
    Bounds region = whole;
    if (!problem.shape.is_curved() && side < std::size_t{2} * most_case_axes) {
      for (const std::size_t entry : {side / 2, 3 + side / 2})
        region[1 - side % 2][entry] = region[side % 2][entry];
    }
    for (const BoundaryPart& part : problem.boundary[side]) {
      StateFormulas formulas = part.state;
      formulas.push_back(part.where);
      watch(formulas_of(problem, formulas), region);
    }
  }
}

void ForcingPace::watch(const Formulas& formulas, const Bounds& region) {
  if (!formulas.depends_on_time()) return;
  Forcing& forcing = forcings_.emplace_back(Forcing{formulas.subexpressions(), region, {}});
  const std::vector<Interval> whole = forcing.ranges({0, end_});
  for (std::size_t k = 0; k < whole.size(); ++k) {
    const bool is_watched = can_make_events(forcing.terms[k], forcing.terms) && whole[k].width() > 0;
    forcing.allowance.push_back(is_watched ? largest_change * whole[k].width() : HUGE_VAL);
  }
}

bool ForcingPace::is_calm(double from, double to) const {
  const double sixteenth = (to - from) / 16;
  for (const Forcing& forcing : forcings_) {
    const std::vector<Interval> during = forcing.ranges({from, to});
    for (const auto& [instant, near] :
         {std::pair{from, Interval{from, from + sixteenth}}, {to, {to - sixteenth, to}}}) {
      const std::vector<Interval> then = forcing.ranges({instant, instant});
      const std::vector<Interval> nearby = forcing.ranges(near);
      for (std::size_t k = 0; k < during.size(); ++k) {
        const double change = during[k].width() - then[k].width();
        // Even a small change misleads the stages if it comes all at one end, as the tail of a pulse does.
        const bool is_lopsided = nearby[k].width() - then[k].width() > change / 4;
        if (change > (is_lopsided ? 1e-8 : 1) * forcing.allowance[k]) return false;
      }
    }
  }
  return true;
}

ForcingPace::Step ForcingPace::step(double time, double wanted) const {
  if (time >= end_ || is_calm(time, std::min(time + wanted, end_))) return {wanted, false};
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
