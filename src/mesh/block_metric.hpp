#pragma once

#include <array>
#include <vector>

#include "src/mesh/mesh.hpp"

namespace billow {

using Vector = std::array<double, 3>;
Vector cross_product(const Vector& a, const Vector& b);
double length(const Vector& vector);

/// This is the metric at the nodes of a block with two axes, as the image of a block of width 1. Tangents
/// are the operator's own derivatives of the positions, so a uniform flow in the plane stays uniform.
struct BlockMetric {
  /// Throws InputError, saying where, if the block is folded.
  BlockMetric(const Mesh& mesh, BlockId block);

  struct Node {
    Vector position;
    std::array<Vector, 2> normal;  ///< These are the contravariant vectors a, one for each axis, scaled by 𝒥.
    double volume;                 ///< This is the Jacobian 𝒥.
  };
  std::vector<Node> nodes;  ///< The nodes are listed [j][i].

  /// Returns the normal of the subcell face after each node along an axis. It is the first node's a, plus Σ w
  /// D a so far (Hennemann et al. 2021).
  [[nodiscard]] std::vector<Vector> subcell_normals(const SbpOperator& sbp, int axis) const;
  /// Returns the smallest distance between two neighbouring nodes.
  [[nodiscard]] double smallest_gap(int nodes_per_axis) const;
  /// Returns the smallest angle between the two axes at any node, in degrees up to 90.
  [[nodiscard]] double smallest_angle() const;
};

/// Returns the quadrature weights of a block's nodes, which with two axes are 𝒥 wᵢ wⱼ.
std::vector<double> block_weights(const Mesh& mesh, BlockId block);

}  // namespace billow
