#pragma once

#include <vector>

#include "src/formula/ranges.hpp"
#include "src/space/effects.hpp"

namespace billow {

/// Keeps steps from leaping over what the terms' formulas do in time. The waves cannot see to that where the
/// fluid is still or the land dry. It bounds each function and comparison in those formulas over the whole of
/// a step, so no event is too brief to be found, and the cost does not grow with the mesh.
class ForcingPace {
 public:
  /// The run ends at the time `end`.
  ForcingPace(const std::vector<StepLimit::Forcing>& forcings, double end);

  struct Step {
    double dt;
    bool crosses_jump;  ///< The step is a sliver, in which something switches on or off.
  };
  /// Returns the longest step, up to `wanted`, in which each subexpression changes evenly, and by at most a
  /// tenth of its range in the run.
  [[nodiscard]] Step step(double time, double wanted) const;

 private:
  /// The formulas of one forcing that depends on time.
  struct Watched {
    std::vector<Subexpression> subexpressions;
    Bounds region;
    std::vector<double> allowance;  ///< Each subexpression may change by so much in a step.

    [[nodiscard]] std::vector<Interval> ranges(Interval time) const {
      return subexpression_ranges(subexpressions, region, time);
    }
  };
  void watch(const StepLimit::Forcing& forcing);
  [[nodiscard]] bool is_calm(double from, double to) const;

  double end_;
  std::vector<Watched> watched_;
};

}  // namespace billow
