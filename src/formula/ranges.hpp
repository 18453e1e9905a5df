#pragma once

#include <vector>

#include "src/formula/graph.hpp"
#include "src/mesh/place.hpp"

namespace billow {

/// For each term, an interval that holds, to rounding, all the numbers that it gives for a place and a time
/// in these. It is exact where each of them appears once in the term, and otherwise may be too wide.
std::vector<Interval> subexpression_ranges(const std::vector<Subexpression>& terms, const Bounds& region,
                                           Interval t);

}  // namespace billow
