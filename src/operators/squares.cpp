#include "src/operators/squares.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace billow {
namespace {

/// With Δ for the differences of order ⌊order/2⌋ + 1, an upwind operator has −S = ΔᵀMΔ. The weights are M's
/// diagonal, and running sums undo Δ.
Squares upwind_squares(int order, int nodes) {
  const int differences = order / 2 + 1;
  const int closure = minimum_nodes(Family::upwind, order) / 2;
  const SbpOperator sbp = make_operator({.family = Family::upwind, .order = order, .nodes = 4 * closure});

  Squares squares{.pattern = {1}, .weights = {}};
  std::vector<double> undone(closure + 1);
  undone[0] = 1;
  for (int round = 0; round < differences; ++round) {
    squares.pattern.push_back(0);
    std::adjacent_difference(squares.pattern.begin(), squares.pattern.end(), squares.pattern.begin());
    std::partial_sum(undone.begin(), undone.end(), undone.begin());
  }
  const auto diagonal = [&](int k) {
    long double sum = 0;
    for (int i = 0; i <= k; ++i) {
      for (int j = 0; j <= k; ++j)
        sum -= static_cast<long double>(undone[k - i] * undone[k - j]) * sbp.dissipation(i, j);
    }
    return static_cast<double>(sum);
  };
  // Only the first and the last few differ from the rest. An inner window alone joins its first node to its
  // last.
  const double inner = -sbp.dissipation(2 * closure, 2 * closure + differences) / squares.pattern.back();
  const int count = nodes - differences;
  for (int k = 0; k < count; ++k)
    squares.weights.push_back(
        std::min(k, count - 1 - k) < closure - differences ? diagonal(std::min(k, count - 1 - k)) : inner);
  return squares;
}

}  // namespace

Squares squares_of(const OperatorChoice& choice) {
  Squares squares = choice.family == Family::dg ? Squares{make_operator(choice).mode, {-choice.lambda}}
                                                : upwind_squares(choice.order, choice.nodes);
  double size = 0;
  for (const double entry : squares.pattern) size += std::abs(entry);
  for (double& entry : squares.pattern) entry /= size;
  for (double& weight : squares.weights) weight *= size * size;
  return squares;
}

}  // namespace billow
