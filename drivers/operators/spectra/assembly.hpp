#pragma once

#include <ostream>

#include "drivers/operators/spectra/sparse.hpp"
#include "src/mesh/mesh.hpp"

namespace billow {

/// The operators of the whole mesh along one axis. Node [y][x] of a snapshot is row y · Nx + x.
/// They satisfy H D₊ + (H D₋)ᵀ = B.
struct GlobalOperators {
  Vector weights;          ///< The diagonal of H: the product of the weights of all axes.
  Vector boundary;         ///< The diagonal of B, which is zero if the axis is periodic.
  SparseRows plus, minus;  ///< D₊ and D₋, with the terms that couple the two nodes at each interface.
};

/// Throws InputError for a mesh whose nodes an int cannot count.
GlobalOperators assemble(const Mesh& mesh, int axis, bool periodic);

SparseRows diagonal_matrix(const Vector& diagonal);

/// Writes the matrix in coordinate format, with digits enough to read back the same bits.
void write_matrix_market(std::ostream& out, const SparseRows& matrix);

}  // namespace billow
