#pragma once

#include <vector>

#include "src/formula/graph.hpp"
#include "src/mesh/place.hpp"

namespace billow {

/// Returns for each subexpression an interval that holds, to rounding, all its values for places in `region`
/// and times in `t`. The interval is exact where each input appears once in the subexpression, and otherwise
/// may be too wide.
std::vector<Interval> subexpression_ranges(const std::vector<Subexpression>& subexpressions,
                                           const Bounds& region, Interval t);

}  // namespace billow
