#pragma once

#include <span>
#include <vector>

#include "src/formula/formulas.hpp"
#include "src/formula/ranges.hpp"

namespace billow {

/// One pattern in space that a formula holds, such as the disc in `t > 50 && r < 6 ? q(t) * state.depth : 0`.
/// It does not use the state, and uses time only if it moves or changes its form.
class Feature {
 public:
  /// Keeps the subexpressions that `result` needs.
  Feature(const std::vector<Subexpression>& subexpressions, int result);

  [[nodiscard]] bool moves() const { return subexpressions_.back().uses_t; }
  [[nodiscard]] bool is_uniform() const { return subexpressions_.back().uses_place == 0; }
  [[nodiscard]] bool uses_raster() const { return !rasters_.empty(); }

  /// Evaluates the feature. It gives 0 for what is not finite, since a run reports that in its own way.
  double at(const Place& place, double t);
  [[nodiscard]] Interval range(const Bounds& region, Interval t) const;
  /// Writes the values at some points of a region, and returns the range in all of it. A raster has no bounds
  /// of its own, and is taken to keep within the values that it has at those points.
  Interval sample(const Bounds& region, double t, std::span<const Place> points, std::span<double> values);

 private:
  /// Where a raster is in `subexpressions_`, and where the two constants that bound it are in `bounded_`.
  struct RasterLookUp {
    int index, bounds;
  };
  std::vector<Subexpression> subexpressions_, bounded_;
  std::vector<RasterLookUp> rasters_;
  std::vector<double> values_;
};

/// Returns the features of one formula: each addend of its sums and each branch of its choices, without the
/// factors and conditions that depend only on time or on the state. There is none if the formula is 0 from t
/// = 0 to `end`.
std::vector<Feature> features_of(const Formulas& formula, double end);

inline Bounds all_of_space() {
  const Bounds none = no_bounds();
  return {none[1], none[0]};
}

}  // namespace billow
