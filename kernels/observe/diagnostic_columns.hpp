#pragma once

#include "kernels/simd/real.hpp"

namespace billow {

/// Where each quantity stands among the partial results of the diagnostics, for `n` variables.
struct DiagnosticColumns {
  int n;
  [[nodiscard]] BILLOW_INLINE static constexpr int total(int k) { return k; }
  [[nodiscard]] BILLOW_INLINE constexpr int squared_error(int k) const { return n + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int entropy() const { return 2 * n; }
  [[nodiscard]] BILLOW_INLINE constexpr int kinetic_energy() const { return 2 * n + 1; }
  [[nodiscard]] BILLOW_INLINE constexpr int enstrophy() const { return 2 * n + 2; }
  [[nodiscard]] BILLOW_INLINE constexpr int sums() const { return 2 * n + 3; }
  [[nodiscard]] BILLOW_INLINE constexpr int negated_minimum(int k) const { return sums() + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int maximum(int k) const { return sums() + n + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int largest_error(int k) const { return sums() + 2 * n + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int count() const { return sums() + 3 * n; }
};

}  // namespace billow
