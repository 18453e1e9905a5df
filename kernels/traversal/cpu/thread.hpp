#pragma once

#include "kernels/core/vec.hpp"

namespace billow {

/// The loops of a CPU thread, which works alone. It has the functions of a GpuTeam, so that one kernel can
/// serve both shapes.
struct CpuThread {
  /// Calls body(i, j) for i < columns and j < rows. A Constant number of rows is unrolled. The columns are
  /// not, since that would outgrow the instruction cache.
  template <class Count, class Body>
  BILLOW_INLINE static void for_each(int columns, Count rows, const Body& body) {
#if !BILLOW_GPU  // nvcc does not know the pragma.
#pragma GCC unroll 1
#endif
    for (int i = 0; i < columns; ++i) {
      if constexpr (std::is_integral_v<Count>) {
        for (int j = 0; j < rows; ++j) body(i, j);
      } else {
        unrolled<Count::value>([&](int j) INLINED { body(i, j); });
      }
    }
  }

  BILLOW_INLINE static void barrier() {}

  /// Returns the largest of a value's lanes.
  template <class Real>
  BILLOW_INLINE static double largest(Real value) {
    double result = lane(value, 0);
    for (int index = 1; index < width<Real>; ++index) result = max(lane(value, index), result);
    return result;
  }

  template <class Real>
  BILLOW_INLINE static void add(Real& sum, Real value) {
    sum += value;
  }
};

}  // namespace billow
