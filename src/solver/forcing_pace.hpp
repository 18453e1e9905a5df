#pragma once

#include <vector>

#include "src/case/case_formulas.hpp"
#include "src/formula/ranges.hpp"

namespace billow {

/// Keeps steps from leaping over what a case's sources and sides do in time. Waves cannot, where the fluid is
/// still or the land dry. It bounds each function and comparison in their formulas over the whole of a step,
/// so no event is too brief to be found, and the cost does not grow with the mesh.
class ForcingPace {
 public:
  /// `mesh` is null for a plain box.
  ForcingPace(const Case& problem, const Bounds& whole);

  struct Step {
    double dt;
    bool crosses_jump;  ///< It is a sliver, in which something switches on or off.
  };
  /// The longest step, up to `wanted`, in which each term changes evenly, and by at most a tenth of its range
  /// in the run.
  [[nodiscard]] Step step(double time, double wanted) const;

 private:
  /// Formulas, where they apply, and the most that each term may change in a step.
  struct Forcing {
    std::vector<Subexpression> terms;
    Bounds region;
    std::vector<double> allowance;

    [[nodiscard]] std::vector<Interval> ranges(Interval time) const {
      return subexpression_ranges(terms, region, time);
    }
  };
  void watch(const Formulas& formulas, const Bounds& region);
  [[nodiscard]] bool is_calm(double from, double to) const;

  double end_;
  std::vector<Forcing> forcings_;
};

}  // namespace billow
