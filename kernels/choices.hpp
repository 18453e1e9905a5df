#pragma once

// The choices that a case makes and a kernel acts on.

namespace billow {

enum class Scheme { dp, sbp, central, lax_friedrichs, van_leer_haenel };
enum class Limiter { none, positivity, shock };
enum class BoundaryKind { periodic, wall, outflow, state, discharge, level, no_slip, copy, inflow };

constexpr int max_dimension = 2, highest_dg_degree = 16;

/// The sides of a box are numbered x_min, x_max, y_min, y_max: 2 * axis + end.
constexpr int box_sides = 2 * max_dimension;

/// The components of a vector on a sphere. An equation is made for a sphere with this as its dimension.
constexpr int on_sphere = 3;
/// Nearer to the axis than this share of the radius, the longitude is 0.
constexpr double pole_radius = 1e-9;

/// The planes of a state-shaped array that hold the extremes of shallow water.
enum FloodPlane { greatest_depth, greatest_speed, arrival, flood_planes };

/// The most coefficients that an equation's own sources have, such as the Coriolis parameter.
constexpr int max_forces = 2;

}  // namespace billow
