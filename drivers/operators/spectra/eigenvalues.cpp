#include "drivers/operators/spectra/eigenvalues.hpp"

#include <algorithm>
#include <stdexcept>

// Fortran passes the length of each character argument after the others.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void zgeev_(const char* left, const char* right, const int* size, billow::Complex* matrix, const int* stride,
            billow::Complex* values, billow::Complex* left_vectors, const int* left_stride,
            billow::Complex* right_vectors, const int* right_stride, billow::Complex* work,
            const int* work_size, double* real_work, int* status, std::size_t, std::size_t);
void dsbev_(const char* job, const char* triangle, const int* size, const int* off_diagonals, double* band,
            const int* stride, double* values, double* vectors, const int* vector_stride, double* work,
            int* status, std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace billow {
namespace {

void require_convergence(int status) {
  if (status != 0) throw std::runtime_error("LAPACK's eigenvalue iteration did not converge");
}

}  // namespace

Eigensystem eigensystem(DenseMatrix matrix) {
  const int size = matrix.size, work_size = 4 * size, unused = 1;
  Eigensystem result{std::vector<Complex>(size), DenseMatrix(size)};
  std::vector<Complex> work(work_size);
  std::vector<double> real_work(work_size);
  int status = 0;
  zgeev_("N", "V", &size, matrix.entries.data(), &size, result.values.data(), nullptr, &unused,
         result.vectors.entries.data(), &size, work.data(), &work_size, real_work.data(), &status, 1, 1);
  require_convergence(status);
  return result;
}

std::vector<double> band_eigenvalues(const std::vector<std::vector<double>>& lower) {
  std::size_t width = 1;
  for (const auto& column : lower) width = std::max(width, column.size());
  std::vector<double> band(width * lower.size()), values(lower.size()), work(3 * lower.size());
  for (std::size_t j = 0; j < lower.size(); ++j) std::ranges::copy(lower[j], &band[j * width]);

  const int size = static_cast<int>(lower.size()), stride = static_cast<int>(width);
  const int off_diagonals = stride - 1, unused = 1;
  int status = 0;
  dsbev_("N", "L", &size, &off_diagonals, band.data(), &stride, values.data(), nullptr, &unused, work.data(),
         &status, 1, 1);
  require_convergence(status);
  return values;
}

}  // namespace billow
