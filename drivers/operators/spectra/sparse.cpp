#include "drivers/operators/spectra/sparse.hpp"

#include <KokkosBlas1_nrm2.hpp>
#include <KokkosBlas1_scal.hpp>
#include <KokkosBlas2_gemv.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#include <algorithm>
#include <random>
#include <utility>

namespace billow {
namespace {

using Device = Kokkos::Device<Kokkos::DefaultExecutionSpace, Kokkos::DefaultExecutionSpace::memory_space>;
using Matrix = KokkosSparse::CrsMatrix<double, int, Device, void, std::size_t>;
using DeviceVector = Kokkos::View<double*, Kokkos::LayoutLeft, Device>;

template <class View, class Value>
View to_device(const char* label, const std::vector<Value>& values) {
  View result(std::string(label), values.size());
  const auto mirror = Kokkos::create_mirror_view(result);
  std::ranges::copy(values, mirror.data());
  Kokkos::deep_copy(result, mirror);
  return result;
}

Vector to_host(const DeviceVector& values) {
  const auto mirror = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), values);
  return {mirror.data(), mirror.data() + mirror.size()};
}

Vector multiply(const char* mode, const Matrix& matrix, const Vector& x) {
  const DeviceVector product("billow::product", x.size());
  KokkosSparse::spmv(mode, 1.0, matrix, to_device<DeviceVector>("billow::factor", x), 0.0, product);
  return to_host(product);
}

}  // namespace

struct DeviceMatrix::Storage {
  Matrix matrix;
};

DeviceMatrix::DeviceMatrix(const SparseRows& rows)
    : storage_(std::make_unique<Storage>(
          Storage{Matrix("billow::matrix", rows.size(), rows.size(), rows.values.size(),
                         to_device<Matrix::values_type>("billow::values", rows.values),
                         to_device<Matrix::row_map_type::non_const_type>("billow::offsets", rows.offsets),
                         to_device<Matrix::index_type>("billow::columns", rows.columns))})) {}

DeviceMatrix::~DeviceMatrix() = default;

Vector DeviceMatrix::times(const Vector& x) const { return multiply("N", storage_->matrix, x); }

Vector DeviceMatrix::transpose_times(const Vector& x) const { return multiply("T", storage_->matrix, x); }

std::vector<Vector> arnoldi(const std::function<Vector(const Vector&)>& map, const Vector& start, int steps) {
  // If less than this fraction of a new vector lies outside the Krylov space so far, that part is rounding
  // error, and the space is exhausted.
  constexpr double exhausted = 1e-9;
  steps = static_cast<int>(std::min<std::size_t>(steps, start.size()));
  const Kokkos::View<double**, Kokkos::LayoutLeft, Device> basis("billow::basis", start.size(), steps);
  auto next = to_device<DeviceVector>("billow::next", start);
  double length = KokkosBlas::nrm2(next);

  std::vector<Vector> hessenberg;
  for (int step = 0; step < steps; ++step) {
    const DeviceVector newest = Kokkos::subview(basis, Kokkos::ALL, step);
    KokkosBlas::scal(newest, 1 / length, next);
    next = to_device<DeviceVector>("billow::next", map(to_host(newest)));
    const double whole_length = KokkosBlas::nrm2(next);

    // Classical Gram-Schmidt is two matrix-vector products, but must run twice to stay orthogonal.
    const auto so_far = Kokkos::subview(basis, Kokkos::ALL, std::pair(0, step + 1));
    const DeviceVector overlaps("billow::overlaps", step + 1);
    Vector& column = hessenberg.emplace_back(step + 1, 0.0);
    for (int pass = 0; pass < 2; ++pass) {
      KokkosBlas::gemv("T", 1.0, so_far, next, 0.0, overlaps);
      KokkosBlas::gemv("N", -1.0, so_far, overlaps, 1.0, next);
      std::ranges::transform(column, to_host(overlaps), column.begin(), std::plus());
    }
    length = KokkosBlas::nrm2(next);
    column.push_back(length);
    if (length <= exhausted * whole_length) break;
  }
  return hessenberg;
}

Vector noise(std::size_t size, unsigned seed) {
  // The standard fixes the engine's sequence, but not that of its distributions.
  std::mt19937 engine(seed);
  Vector values(size);
  for (double& value : values) value = (static_cast<double>(engine()) + 0.5) * 0x1p-31 - 1;
  return values;
}

}  // namespace billow
