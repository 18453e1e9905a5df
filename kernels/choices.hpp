#pragma once

// The choices that a case makes and a kernel acts on.

namespace billow {

enum class Scheme { dp, sbp, central, lax_friedrichs, van_leer_haenel };
enum class Limiter { none, positivity, shock };
enum class BoundaryKind { periodic, wall, outflow, state, discharge, level };

constexpr int max_dimension = 2;

/// The sides of a box are numbered x_min, x_max, y_min, y_max: 2 * axis + end.
constexpr int max_sides = 2 * max_dimension;

}  // namespace billow
