#pragma once

#include <complex>
#include <cstddef>
#include <vector>

// These functions find the eigenvalues of small matrices on the host, with LAPACK.

namespace billow {

using Complex = std::complex<double>;

struct DenseMatrix {
  explicit DenseMatrix(int order) : size(order), entries(static_cast<std::size_t>(order) * order) {}

  Complex& operator()(int row, int column) { return entries[static_cast<std::size_t>(column) * size + row]; }

  int size;
  std::vector<Complex> entries;
};

struct Eigensystem {
  std::vector<Complex> values;
  DenseMatrix vectors;  ///< Each column is an eigenvector of length 1.
};
Eigensystem eigensystem(DenseMatrix matrix);

/// Returns the eigenvalues of a symmetric band matrix, in rising order. lower[j][k] is the entry of row j + k
/// and column j.
std::vector<double> band_eigenvalues(const std::vector<std::vector<double>>& lower);

}  // namespace billow
