#pragma once

#include <vector>

namespace billow {

enum class Family { dg, upwind, drp };

struct OperatorChoice {
  Family family{Family::dg};
  int order{3};         ///< This is the polynomial degree for dg, and the interior order for upwind and drp.
  double lambda{-0.1};  ///< For dg, this is the eigenvalue of S.
  int nodes{33};        ///< For upwind and drp, a block has this many nodes along each axis.

  [[nodiscard]] int nodes_per_block() const { return family == Family::dg ? order + 1 : nodes; }
};

struct OrderRange {
  int lowest, highest;
};
OrderRange available_orders(Family family);

/// Returns the fewest nodes per block that keep the two closures of a finite-difference operator apart.
int minimum_nodes(Family family, int order);

/// A dual-pairing SBP operator on the block [0, 1], with D± = D ± H⁻¹S/2 and H = diag(weights).
/// On a block of width ℓ the nodes and weights grow with ℓ, D shrinks with it, and S stays.
struct SbpOperator {
  /// A row holds the entries of D and S for the columns from `first` on. The rest are zero.
  struct Row {
    int first{0};
    std::vector<double> derivative, dissipation;
  };

  std::vector<double> nodes, weights;
  std::vector<Row> rows;
  std::vector<double> mode;  ///< For dg, S = lambda · mode · modeᵀ. This is empty for finite differences.
  double lambda{0};
  int exact_degree{0};  ///< D₊ and D₋ differentiate polynomials up to this degree exactly at every node.

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  [[nodiscard]] double derivative(int row, int column) const;
  [[nodiscard]] double dissipation(int row, int column) const;
};

/// Throws std::invalid_argument for an order or node count that the functions above rule out.
SbpOperator make_operator(const OperatorChoice& choice);

}  // namespace billow
