#pragma once

// The choices that a case makes and a kernel acts on.

namespace billow {

enum class Scheme { dp, sbp, central, lax_friedrichs, van_leer_haenel };
enum class Limiter { none, positivity, shock };

/// Returns whether a scheme uses an equation's split form. Those three differ only in their dissipation.
constexpr bool is_split(Scheme scheme) {
  return scheme == Scheme::dp || scheme == Scheme::sbp || scheme == Scheme::central;
}

constexpr int highest_dg_degree = 16;

}  // namespace billow
