#pragma once

#include <vector>

#include "src/operators/sbp_operator.hpp"

namespace billow {

/// An operator's dissipation as a sum of squares, −S = Σ weightₖ vₖvₖᵀ. Each vₖ is the pattern on the window
/// of nodes that starts at node k.
///
/// That is exact for DG, and for upwind operators up to order 5. Beyond, S has small entries in its corners
/// that no such sum has. DRP operators take the squares of the upwind operator of their order.
struct Squares {
  std::vector<double> pattern;  ///< Its entries sum to 0, and their sizes to 1.
  std::vector<double> weights;
};

Squares squares_of(const OperatorChoice& choice);

}  // namespace billow
