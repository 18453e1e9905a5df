#pragma once

#include "kernels/equations/limiting.hpp"
#include "kernels/equations/shallow_water.hpp"
#include "kernels/simd/several.hpp"

namespace billow {

/// The split form on a bed that may run dry, and what the limiter needs to know of water.
template <int Dim>
struct ShallowWaterLimited : ShallowWaterSplit<Dim, true> {
  using Split = ShallowWaterSplit<Dim, true>;
  using Split::gravity;
  static constexpr int variables = Split::variables;
  static constexpr bool has_bed = true;
  /// The share of the low-order flux that a strong bore always gets.
  static constexpr double shock_damping = 0.1;
  /// The expansion from which on there are no local bounds.
  static constexpr double free_expansion = 0.01;
  /// Water is at a shore if it is thinner than this share of the bed's rise along its line of the block.
  static constexpr double shore_depth = 1e-3;
  /// A bed is not resolved where it departs from a smooth one by more than this share of the depth.
  static constexpr double bed_roughness = 0.05;
  /// A step in the bed is low while this share of the water stands above it.
  static constexpr double low_step = 0.8;
  /// A film slides down a drop only if it is thicker than this share of it. Thinner ones are what a receding
  /// shore leaves in any scheme, and would only shorten the step.
  static constexpr double thinnest_film = 1e-8;
  /// Beyond this Froude number, a sink takes the water's momentum along with it.
  static constexpr double fastest_film = 10;
  /// The most that a high-order flux may multiply a depth by, which keeps rounding out of dry nodes.
  static constexpr double greatest_growth = 1e4;
  template <class Real>
  using State = Vec<Real, variables>;
  template <class Real>
  using Core = typename Split::template Core<Real>;

  bool has_slopes;  ///< A level bed needs far less work.

  template <class Real, class Direction>
  BILLOW_INLINE Real flow(const Core<Real>& p, const Direction& normal) const {
    return along(normal, p.g);
  }
  template <class Real>
  BILLOW_INLINE Real sound(const Core<Real>& p) const {
    return sqrt(gravity * p.state[0]);
  }

  /// What the low-order flux needs of a node.
  template <class Real>
  struct Cell {
    State<Real> flux;
    Vec<Real, Dim> velocity;
    Real depth, bed, flow, speed;
  };
  template <class Real, int N, class Direction>
  BILLOW_INLINE Cell<Real> cell(const Core<Real>& p, const Vec<Real, N>& state,
                                const Direction& normal) const {
    const Real speed = flow(p, normal);
    Cell<Real> result{{along(normal, state)},
                      slice<Dim, 1>(p.g),
                      state[0],
                      state[Split::bed],
                      speed,
                      abs(speed) + normal.length * sound(p)};
    for (int k = 1; k <= Dim; ++k) result.flux[k] = state[k] * speed;
    push(result.flux, normal, hydrostatic(state[0]));
    return result;
  }

  /// The flux out of one cell into another, which lies in `direction` ±1 along their normal. It takes the
  /// depths that stand above the higher of the two beds: the hydrostatic reconstruction of Audusse et al.
  /// (2004). On a level bed or a low step it is Rusanov's. As a step comes out of the water it turns into
  /// that of Harten, Lax and van Leer, since Rusanov's would keep the flow over a brink from becoming
  /// critical. Each side's share is kept apart, so that its sign is exact.
  template <class Real, class Direction, class Sign>
  BILLOW_INLINE auto low_order_flux(const Cell<Real>& from, const Cell<Real>& to, const Direction& normal,
                                    Sign direction) const {
    constexpr double tiny = 1e-20 * Split::dry_depth;
    const Real from_depth = max(Real{}, from.depth - max(Real{}, to.bed - from.bed));
    const Real to_depth = max(Real{}, to.depth - max(Real{}, from.bed - to.bed));
    const Real from_velocity = direction * from.flow;
    const Real to_velocity = direction * to.flow;
    Real ahead = max(from.speed, to.speed);
    Real behind = ahead;
    Real from_share = 0.5 - Real{};
    Real to_share = from_share;
    const Real over_step = min(from_depth, to_depth) * (1 / low_step);
    const Real lack = min(from.depth, to.depth) - over_step;
    if (has_slopes && any(largest_part(lack) >= tiny)) {
      const Real least = ahead * ((over_step + tiny) / (min(from.depth, to.depth) + tiny)) + tiny;
      // Water below the step sends no waves over it.
      const auto fastest = [&](Real from_drift, Real to_drift) INLINED {
        return max(least, max(zero_below(from_depth, tiny, from.speed - abs(from_drift) + from_drift),
                              zero_below(to_depth, tiny, to.speed - abs(to_drift) + to_drift)));
      };
      const auto at_high_steps = [&](Real& value, Real other) INLINED {
        value = (value - zero_below(lack, tiny, value)) + zero_below(lack, tiny, other);
      };
      at_high_steps(ahead, fastest(from_velocity, to_velocity));
      at_high_steps(behind, fastest(-from_velocity, -to_velocity));
      const Real inverse = reciprocal(ahead + behind);
      at_high_steps(from_share, ahead * inverse);
      at_high_steps(to_share, behind * inverse);
    }
    const Real forward = from_share * from_depth * (from_velocity + behind);
    const Real backward = to_share * to_depth * (to_velocity - ahead);
    const Real from_wall = 0.5 * gravity * (from.depth - from_depth) * (from.depth + from_depth);
    const Real to_wall = 0.5 * gravity * (to.depth - to_depth) * (to.depth + to_depth);

    LowOrderFlux<Real, variables, Direction::count> face{{forward + backward}, {}};
    for (int a = 0; a < Dim; ++a) face.flux[1 + a] = forward * from.velocity[a] + backward * to.velocity[a];
    push(face.flux, normal,
         direction * (from_share * hydrostatic(from_depth) + to_share * hydrostatic(to_depth)));
    for (int k = 0; k < Direction::count; ++k)
      face.arriving[k] = face.flux[1 + Direction::first + k] + direction * to_wall * normal[k];
    push(face.flux, normal, direction * from_wall);
    return face;
  }

  /// By how much one bed stands above the other's surface; positive if the left one does.
  template <class Real>
  BILLOW_INLINE Real drop_between(const Cell<Real>& left, const Cell<Real>& right) const {
    return max(Real{}, left.bed - (right.bed + right.depth)) -
           max(Real{}, right.bed - (left.bed + left.depth));
  }

  /// That flux knows no slope at such a drop. This is the push that it
  /// misses, after Chen and Noelle (2017), on each of two nodes. They share it as their subcells share the
  /// gap, so that a uniform film slides at its exact speed. A drop beyond `steepest` is a cliff, which pushes
  /// nothing.
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> slide(const Cell<Real>& left, const Cell<Real>& right, double reach,
                                   Real steepest) const {
    const Real drop = drop_between(left, right);
    const Real upper = drop > 0 ? left.depth : right.depth;
    const Real force =
        upper > thinnest_film * abs(drop) ? gravity * min(max(drop, -steepest), steepest) : Real{};
    const Real on_lower =
        (drop > 0 ? splat<Real>(1 - reach) : splat<Real>(reach)) * min(left.depth, right.depth);
    return {force * (drop > 0 ? upper - on_lower : on_lower),
            force * (drop > 0 ? on_lower : upper - on_lower)};
  }

  /// `value`, or 0 where the bed jumps between two twins.
  template <class Real>
  BILLOW_INLINE Real unless_cliff(const Cell<Real>& a, const Cell<Real>& b, Real value) const {
    return zero_below(2 * bed_roughness * min(a.depth, b.depth) - abs(a.bed - b.bed), 0, value);
  }

  /// Adds what the case's sources give in a stage. A sink takes no more than there is.
  template <class Real>
  BILLOW_INLINE void take_sources(State<Real>& low, const State<Real>& gain, double /*least_speed*/) const {
    const Real before = low[0];
    for (int k = 0; k < variables; ++k) low[k] += gain[k];
    if (!any(gain[0] < 0)) return;
    low[0] = max(low[0], min(before, Real{}));
    const auto is_fast =
        fastest_film * fastest_film * gravity * low[0] * low[0] * low[0] < vector_dot<Dim>(low, low);
    for (int k = 1; k <= Dim; ++k)
      low[k] = (is_fast & (low[0] < before)) ? low[k] * (low[0] / before) : low[k];
  }

  /// The push of the bed between two nodes, by the trapezoidal rule, which is exact in a lake at rest.
  template <class Real>
  BILLOW_INLINE Real bed_force(const Cell<Real>& left, const Cell<Real>& right) const {
    return 0.5 * gravity * (left.depth + right.depth) * (left.bed - right.bed);
  }

  template <class Real>
  BILLOW_INLINE Real shock_sensor(const Core<Real>& p) const {
    return p.state[0] * p.state[0] * p.state[0];
  }

  /// Depths differ with the bed too, so their difference tells nothing of bores.
  template <class Real>
  BILLOW_INLINE Real steepness(const Core<Real>& /*before*/, const Core<Real>& /*after*/) const {
    return Real{};
  }

  /// (h, −h) of the low-order update, and before it the largest Riemann invariant |u| + 2√(Gh).
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& p, const State<Real>& low) const {
    Real speed = abs(p.g[1]);
    for (int k = 2; k <= Dim; ++k) speed = max(speed, abs(p.g[k]));
    return {low[0], -low[0], speed + 2 * sound(p)};
  }
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& p) const {
    return extremes(p, p.state);
  }
  template <class Real>
  BILLOW_INLINE auto is_admissible(const Extremes<Real>& own) const {
    return own[0] >= 0;
  }

  /// Besides the depth, half of the margins in a h ± hu ≥ 0 are kept, where a is the largest Riemann
  /// invariant nearby. Then no film outruns the water that feeds it.
  template <class Real>
  struct Bounds {
    Allowance<Real> depth;
    Real speed;
  };
  template <class Real>
  BILLOW_INLINE Bounds<Real> bounds(const State<Real>& low, const Extremes<Real>& /*own*/,
                                    const Extremes<Real>& around, Real roughness) const {
    return {Allowance<Real>::of(low[0], -around[1], around[0], roughness), around[2]};
  }

  template <class Real>
  BILLOW_INLINE auto is_exceeded(const Bounds<Real>& bounds, const State<Real>& low,
                                 const State<Real>& change) const {
    auto exceeded = bounds.depth.is_exceeded(change[0]) | (change[0] > greatest_growth * low[0]);
    for (int k = 1; k <= Dim; ++k) {
      exceeded |= abs(0.5 * low[k] + change[k]) > bounds.speed * (0.5 * low[0] + change[0]);
    }
    return exceeded;
  }
  template <class Real>
  BILLOW_INLINE Real fraction(const Bounds<Real>& bounds, const State<Real>& low,
                              const State<Real>& change) const {
    Real share = min(bounds.depth.fraction(change[0]), affordable(greatest_growth * low[0], change[0]));
    for (int k = 1; k <= Dim; ++k) {
      for (int sign = -1; sign <= 1; sign += 2) {
        const double direction = sign;
        const Real margin = max(Real{}, bounds.speed * low[0] + direction * low[k]);
        share = min(share, affordable(0.5 * margin, -(bounds.speed * change[0] + direction * change[k])));
      }
    }
    return share;
  }

  template <class Real>
  BILLOW_INLINE void tidy(State<Real>& state) const {
    const auto dry = abs(state[0]) < Split::dry_depth;
    for (int k = 0; k < variables; ++k) state[k] = dry ? Real{} : state[k];
  }

  template <class Real>
  BILLOW_INLINE Real hydrostatic(Real depth) const {
    return 0.5 * gravity * depth * depth;
  }
};

}  // namespace billow
