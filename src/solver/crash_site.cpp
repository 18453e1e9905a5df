#include "src/solver/crash_site.hpp"

#include <algorithm>
#include <cmath>

#include "src/solver/sampling.hpp"
#include "src/solver/suspects.hpp"

namespace billow {
namespace {

/// A value that is plainly negative counts for more than one that is not finite. Among equals, the node that
/// was nearest to failing before the step is to blame. Where the bed lies dry, thin water is no sign of
/// trouble, and so fast water is all that there is to name if nothing has failed.
double blame(bool is_positive, bool has_dry_land, double before, double largest, double after) {
  const double size = largest > 0 ? std::abs(before) / largest : 0;
  const double nearness = is_positive ? 1 + (1 - size) : size;
  if (!std::isfinite(after)) return 3 + nearness;
  if (is_positive && (after < 0 || (after == 0 && !has_dry_land))) return 6 + nearness;
  return has_dry_land ? 0 : nearness;
}

}  // namespace

void locate_crash(Crash& crash, Discretisation& space, const EquationDescription& equation,
                  Register last_good, std::optional<Register> failed) {
  Suspect worst;
  for (int component = 0; component < std::ssize(equation.variables); ++component) {
    const int plane = equation.variables[component].plane;
    const Field before = space.primitive(last_good, plane);
    const Field after = failed ? space.primitive(*failed, plane) : before;
    const auto [lowest, highest] = std::minmax_element(before.begin(), before.end());
    const double largest = space.ranks.max(std::max(-*lowest, *highest));
    const auto& variable = equation.variables[component];
    const bool has_dry_land = variable.may_dry && space.ranks.max(-*lowest) >= -1e-12 * largest;
    for (Index node = 0; node < std::ssize(before); ++node) {
      const double own = blame(variable.positive, has_dry_land, before[node], largest, after[node]);
      if (own < worst.blame) continue;
      const Suspect suspect{own, position(space.mesh, node), component, after[node]};
      if (suspect.outranks(worst)) worst = suspect;
    }
  }
  worst = worst_of_all(worst, space.ranks);
  crash.x = worst.place[0];
  crash.y = worst.place[1];
  crash.z = worst.place[2];
  crash.variable = equation.variables[worst.component].name;
  crash.value = worst.value;
}

}  // namespace billow
