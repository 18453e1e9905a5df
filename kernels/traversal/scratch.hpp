#pragma once

// The scratch memory in which a CPU thread, or a GPU's team of threads, keeps the values of its blocks.

#include "kernels/core/real.hpp"

namespace billow {

/// Hands out the arrays of some scratch memory, one after another. A kernel's lay_out() takes them. Given a
/// cursor without memory, the same function only counts their doubles.
template <bool HasMemory>
struct ScratchCursor {
  double* memory;
  Index used{0};

  template <class T>
  BILLOW_INLINE T* take(Index count) {
    used += count * static_cast<Index>(sizeof(T) / sizeof(double));
    return HasMemory ? reinterpret_cast<T*>(memory + used) - count : nullptr;
  }
};

/// Returns the doubles of scratch memory that a kernel needs for each block or tile.
template <class Kernel>
BILLOW_INLINE Index scratch_size(const Kernel& kernel) {
  ScratchCursor<false> cursor{nullptr};
  kernel.lay_out(cursor);
  return cursor.used;
}

/// An element of a scratch array, padded to an odd number of Reals. Then the same member of neighbouring
/// elements falls in different banks of a GPU's scratch memory, and in different sets of a CPU's cache.
template <class T, class Real, bool IsOdd = sizeof(T) / sizeof(Real) % 2 == 1>
struct Padded : T {};
template <class T, class Real>
struct Padded<T, Real, false> : T {
  Real padding;
};

}  // namespace billow
