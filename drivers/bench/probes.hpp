#pragma once

// Kernels that do nothing but reach a limit of the machine.

#include "kernels/core/array.hpp"
#include "kernels/core/vec.hpp"

namespace billow {

/// a = b + 3c: 24 bytes per value. On a CPU an index is a stretch of packs.
struct Triad {
  static constexpr int packs = BILLOW_GPU ? 1 : 64, values = packs * width<NativeReal>;

  Array<double> a, b, c;

  BILLOW_INLINE void operator()(Index index) const {
    const Triad local = *this;
    for (Index k = index * values; k < (index + 1) * values; k += width<NativeReal>) {
      as<NativeReal>(local.a[k]) = as<NativeReal>(local.b[k]) + 3 * as<NativeReal>(local.c[k]);
    }
  }
};

/// Enough independent multiply-adds to fill every pipeline.
struct MultiplyAdds {
  static constexpr int chains = 12, length = 20000;
  static constexpr double operations = 2.0 * chains * length * width<NativeReal>;

  double factor;
  Array<double> results;

  BILLOW_INLINE void operator()(Index index) const {
    Vec<NativeReal, chains> x;
    unrolled<chains>([&](int k) INLINED { x[k] = splat<NativeReal>(factor + k); });
    for (int round = 0; round < length; ++round) {
      unrolled<chains>([&](int k) INLINED { x[k] = x[k] * factor + factor; });
    }
    unrolled<chains - 1>([&](int k) INLINED { x[0] += x[k + 1]; });
    as<NativeReal>(results[index * width<NativeReal>]) = x[0];
  }
};

}  // namespace billow
