#pragma once

#include "src/run/resolution/feature.hpp"
#include "src/run/resolution/patches.hpp"

namespace billow {

/// A feature's integrals, by the nodes and by a finer rule. Each pair has the integral of the positive part
/// and the magnitude of the integral of the negative part, so that a source and a sink cannot hide each
/// other.
struct Quadratures {
  std::array<double, 2> by_nodes{}, by_formula{};
  std::array<double, 3> moment{};  ///< The integrals of |feature| times x, y and z.
  double uncertainty{0};           ///< How far the finer rule may be off, if its work ran out.

  [[nodiscard]] double size() const { return by_formula[0] + by_formula[1]; }
};

/// Integrates a feature by the nodes and by a finer rule. The finer rule halves a region for as long as the
/// feature's bounds or its curvature leave its integral uncertain. So it finds what is far smaller than a
/// block, and never looks at the nodes where the feature is smooth. A feature that moves is summed over a few
/// times up to `end`. This function is collective, and gives the same bits on any ranks.
Quadratures compare_quadratures(Feature& feature, const Patches& patches, double end,
                                const Communicator& ranks);

/// Returns an upper bound of the feature's magnitude in the region, over the times `t`.
double greatest_size(const Feature& feature, const Bounds& region, Interval t);

}  // namespace billow
