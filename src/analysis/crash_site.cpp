#include "src/analysis/crash_site.hpp"

#include <algorithm>
#include <cmath>

#include "src/analysis/worst_node.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

/// There is dry land if the least depth is no more than this fraction of the greatest.
constexpr double dry_fraction = 1e-12;

/// A value that is plainly negative counts for more than one that is not finite. Among equals, the node that
/// was nearest to failing before the step is the worst. Where the bed lies dry, thin water is no sign of
/// trouble, and so fast water is all that there is to name if nothing has failed.
double severity_of(bool is_positive, bool has_dry_land, double before, double largest, double after) {
  const double size = largest > 0 ? std::abs(before) / largest : 0;
  const double nearness = is_positive ? 1 + (1 - size) : size;
  if (!std::isfinite(after)) return 3 + nearness;
  if (is_positive && (after < 0 || (after == 0 && !has_dry_land))) return 6 + nearness;
  return has_dry_land ? 0 : nearness;
}

}  // namespace

void locate_crash(Crash& crash, Discretisation& space, const EquationInfo& equation, Register last_good,
                  std::optional<Register> failed) {
  FaultyNode worst;
  for (int k = 0; k < std::ssize(equation.variables); ++k) {
    const int plane = equation.variables[k].plane;
    const Field before = space.primitive(last_good, plane);
    const Field after = failed ? space.primitive(*failed, plane) : before;
    const auto [lowest, highest] = std::minmax_element(before.begin(), before.end());
    const double largest = space.ranks.max(std::max(-*lowest, *highest));
    const auto& variable = equation.variables[k];
    const bool has_dry_land = variable.may_dry && space.ranks.max(-*lowest) >= -dry_fraction * largest;
    for (Index node = 0; node < std::ssize(before); ++node) {
      const double own = severity_of(variable.positive, has_dry_land, before[node], largest, after[node]);
      if (own < worst.severity) continue;
      const FaultyNode candidate{own, position(space.mesh, node), k, after[node]};
      if (candidate.is_worse_than(worst)) worst = candidate;
    }
  }
  worst = worst_of_all(worst, space.ranks);
  crash.x = worst.place[0];
  crash.y = worst.place[1];
  crash.z = worst.place[2];
  crash.variable = equation.variables[worst.variable].name;
  crash.value = worst.value;
}

}  // namespace billow
