#pragma once

#include <vector>

#include "src/operators/sbp_operator.hpp"

namespace billow {

/// A table holds the matrix Q = H D₊ − B/2 of one operator. Q is a Toeplitz band, with `corner` in its top
/// left and the corner's reflection about the anti-diagonal in its bottom right.
struct FiniteDifferenceTable {
  Family family;
  int order;
  std::vector<double> weights;  ///< These are the weights of the closure's nodes. All others are 1.
  int first_offset;             ///< The stencil's first entry lies this many columns from the diagonal.
  std::vector<double> stencil;
  std::vector<std::vector<double>> corner;
};

const std::vector<FiniteDifferenceTable>& finite_difference_tables();

}  // namespace billow
