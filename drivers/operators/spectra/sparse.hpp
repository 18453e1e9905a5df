#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

// This file has all that runs on Kokkos Kernels, behind an interface of host vectors. Kokkos must be started
// first.

namespace billow {

using Vector = std::vector<double>;

/// A square matrix in compressed rows. Row i holds the entries from offsets[i] up to offsets[i + 1].
struct SparseRows {
  std::vector<std::size_t> offsets{0};
  std::vector<int> columns;
  Vector values;

  [[nodiscard]] int size() const { return static_cast<int>(offsets.size()) - 1; }
};

/// A copy of a sparse matrix on the device.
class DeviceMatrix {
 public:
  explicit DeviceMatrix(const SparseRows& rows);
  ~DeviceMatrix();

  [[nodiscard]] Vector times(const Vector& x) const;
  [[nodiscard]] Vector transpose_times(const Vector& x) const;

 private:
  struct Storage;
  std::unique_ptr<Storage> storage_;
};

/// Runs Arnoldi's process, and returns the columns of the Hessenberg matrix that stands for `map` in the
/// Krylov space of `start`. There are `steps` of them, or fewer if the space is exhausted first. Column j has
/// j + 2 entries.
std::vector<Vector> arnoldi(const std::function<Vector(const Vector&)>& map, const Vector& start, int steps);

/// Returns values in (−1, 1) with no pattern, which are the same on every machine.
Vector noise(std::size_t size, unsigned seed);

}  // namespace billow
