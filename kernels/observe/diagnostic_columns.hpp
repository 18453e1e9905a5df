#pragma once

#include "kernels/core/inlining.hpp"

namespace billow {

/// Says where each quantity stands among the partial results of the diagnostics, for `n` variables. The sums
/// come first, and then the maxima.
struct DiagnosticColumns {
  int n;

  [[nodiscard]] BILLOW_INLINE static constexpr int total(int k) { return k; }
  [[nodiscard]] BILLOW_INLINE constexpr int squared_error(int k) const { return n + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int entropy() const { return 2 * n; }
  [[nodiscard]] BILLOW_INLINE constexpr int kinetic_energy() const { return entropy() + 1; }
  [[nodiscard]] BILLOW_INLINE constexpr int enstrophy() const { return kinetic_energy() + 1; }
  [[nodiscard]] BILLOW_INLINE constexpr int sums() const { return enstrophy() + 1; }

  [[nodiscard]] BILLOW_INLINE constexpr int negated_minimum(int k) const { return sums() + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int maximum(int k) const { return sums() + n + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int largest_error(int k) const { return sums() + 2 * n + k; }
  [[nodiscard]] BILLOW_INLINE constexpr int count() const { return sums() + 3 * n; }
};

}  // namespace billow
