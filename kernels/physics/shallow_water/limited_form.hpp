#pragma once

#include "kernels/physics/shallow_water/split_form.hpp"

namespace billow {

/// The split form on a bed that may run dry, and what the limiter needs to know of water. The thresholds were
/// chosen by trial, on the dam breaks and floods of validation/.
template <class Space>
struct ShallowWaterLimited : ShallowWaterSplit<Space, true> {
  using Split = ShallowWaterSplit<Space, true>;
  using Split::gravity;
  static constexpr int components = Space::components, variables = Split::variables;
  static constexpr LimiterOptions limiter{.shock_damping = 0.1, .free_expansion = 0.01, .has_shores = true};
  /// Water is at a shore if it is thinner than this fraction of the bed's rise along its line of the block.
  static constexpr double shore_depth = 1e-3;
  /// A bed is not resolved where it departs from a smooth one by more than this fraction of the depth.
  static constexpr double bed_roughness = 0.05;
  /// A step in the bed is low while this fraction of the water stands above it.
  static constexpr double low_step = 0.8;
  /// A film slides down a drop only if it is thicker than this fraction of the drop. Thinner ones are what a
  /// receding shore leaves in any scheme, and would only shorten the step.
  static constexpr double thinnest_film = 1e-8;
  /// Beyond this Froude number, a sink takes the water's momentum along with it.
  static constexpr double fastest_film = 10;
  /// A high-order flux may multiply a depth by at most this, which keeps rounding errors out of dry nodes.
  static constexpr double greatest_growth = 1e4;
  template <class Real>
  using Values = Vec<Real, variables>;
  template <class Real>
  using Core = typename Split::template Core<Real>;

  bool has_slopes;  ///< The bed is not level. A level one needs far less work.

  explicit ShallowWaterLimited(const EquationSettings& settings)
      : Split(settings), has_slopes(settings.fixed_fields_vary) {}

  template <class Real, class Direction>
  BILLOW_INLINE Real normal_velocity(const Core<Real>& p, const Direction& normal) const {
    return dot<momentum>(normal, p.g);
  }
  template <class Real>
  BILLOW_INLINE Real sound_speed(const Core<Real>& p) const {
    return sqrt(gravity * p.state[mass]);
  }
  template <class Real>
  BILLOW_INLINE Real shock_sensor(const Core<Real>& p) const {
    return p.state[mass] * p.state[mass] * p.state[mass];
  }

  template <class Real>
  struct Cell {
    Values<Real> flux;
    Vec<Real, components> velocity;
    Real depth, bed, normal_velocity, speed;
  };
  template <class Real, class Direction>
  BILLOW_INLINE Cell<Real> cell(const Core<Real>& p, const Vec<Real, Split::stored>& state,
                                const Direction& normal) const {
    const Real speed = normal_velocity(p, normal);
    Cell<Real> result{{dot<momentum>(normal, state)},
                      slice<components, momentum>(p.g),
                      state[mass],
                      state[Split::bed],
                      speed,
                      abs(speed) + normal.length * sound_speed(p)};
    for (int k = momentum; k < variables; ++k) result.flux[k] = state[k] * speed;
    add_along<momentum>(result.flux, normal, hydrostatic(state[mass]));
    return result;
  }

  /// The flux takes the depths that stand above the higher of the two beds, which is the hydrostatic
  /// reconstruction of Audusse et al. (2004). On a level bed or a low step it is Rusanov's. As a step comes
  /// out of the water it turns into that of Harten, Lax and van Leer, since Rusanov's would keep the flow
  /// over a brink from becoming critical. Each cell's part is kept apart, so that its sign is exact.
  template <class Real, class Direction, class Sign>
  BILLOW_INLINE auto low_order_flux(const Cell<Real>& from, const Cell<Real>& to, const Direction& normal,
                                    Sign direction) const {
    constexpr double tiny = 1e-20 * Split::dry_depth;
    const Real from_depth = max(Real{}, from.depth - max(Real{}, to.bed - from.bed));
    const Real to_depth = max(Real{}, to.depth - max(Real{}, from.bed - to.bed));
    const Real from_velocity = direction * from.normal_velocity;
    const Real to_velocity = direction * to.normal_velocity;
    Real ahead = max(from.speed, to.speed);
    Real behind = ahead;
    Real from_weight = 0.5 - Real{};
    Real to_weight = from_weight;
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
      at_high_steps(from_weight, ahead * inverse);
      at_high_steps(to_weight, behind * inverse);
    }
    const Real forward = from_weight * from_depth * (from_velocity + behind);
    const Real backward = to_weight * to_depth * (to_velocity - ahead);
    const Real from_wall = 0.5 * gravity * (from.depth - from_depth) * (from.depth + from_depth);
    const Real to_wall = 0.5 * gravity * (to.depth - to_depth) * (to.depth + to_depth);

    LowOrderFlux<Real, variables, Direction::count> face{{forward + backward}, {}};
    for (int a = 0; a < components; ++a)
      face.flux[momentum + a] = forward * from.velocity[a] + backward * to.velocity[a];
    add_along<momentum>(
        face.flux, normal,
        direction * (from_weight * hydrostatic(from_depth) + to_weight * hydrostatic(to_depth)));
    for (int k = 0; k < Direction::count; ++k)
      face.arriving[k] = face.flux[momentum + Direction::first + k] + direction * to_wall * normal[k];
    add_along<momentum>(face.flux, normal, direction * from_wall);
    return face;
  }

  /// A sink takes no more than there is.
  template <class Real>
  BILLOW_INLINE void take_sources(Values<Real>& low, const Values<Real>& gain, double /*least_speed*/) const {
    const Real before = low[mass];
    for (int k = 0; k < variables; ++k) low[k] += gain[k];
    if (!any(gain[mass] < 0)) return;
    low[mass] = max(low[mass], min(before, Real{}));
    const auto is_fast = fastest_film * fastest_film * gravity * low[mass] * low[mass] * low[mass] <
                         momentum_dot<components>(low, low);
    for (int k = momentum; k < variables; ++k)
      low[k] = (is_fast & (low[mass] < before)) ? low[k] * (low[mass] / before) : low[k];
  }

  /// Water's extremes are h and −h, and the largest Riemann invariant |u| + 2√(Gh) before the stage.
  enum Extreme { highest_depth, negated_depth, riemann_invariant };

  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& p, const Values<Real>& low) const {
    Real speed = abs(p.g[momentum]);
    for (int k = momentum + 1; k < variables; ++k) speed = max(speed, abs(p.g[k]));
    return {low[mass], -low[mass], speed + 2 * sound_speed(p)};
  }
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Core<Real>& p) const {
    return extremes(p, p.state);
  }
  template <class Real>
  BILLOW_INLINE auto is_admissible(const Extremes<Real>& own) const {
    return own[highest_depth] >= 0;
  }

  /// Besides the depth, half of the margins in a h ± hu ≥ 0 are kept, where a is the largest Riemann
  /// invariant nearby. Then no film outruns the water that feeds it.
  template <class Real>
  struct Bounds {
    PositiveBounds<Real> depth;
    Real speed;
  };
  template <class Real>
  BILLOW_INLINE Bounds<Real> bounds(const Values<Real>& low, const Extremes<Real>& /*own*/,
                                    const Extremes<Real>& around, Real roughness) const {
    return {PositiveBounds<Real>::of(low[mass], -around[negated_depth], around[highest_depth], roughness),
            around[riemann_invariant]};
  }

  template <class Real>
  BILLOW_INLINE auto breaks_bounds(const Bounds<Real>& bounds, const Values<Real>& low,
                                   const Values<Real>& change) const {
    auto breaks = bounds.depth.are_broken_by(change[mass]) | (change[mass] > greatest_growth * low[mass]);
    for (int k = momentum; k < variables; ++k)
      breaks |= abs(0.5 * low[k] + change[k]) > bounds.speed * (0.5 * low[mass] + change[mass]);
    return breaks;
  }
  template <class Real>
  BILLOW_INLINE Real allowed_fraction(const Bounds<Real>& bounds, const Values<Real>& low,
                                      const Values<Real>& change) const {
    Real fraction = min(bounds.depth.allowed_fraction(change[mass]),
                        fraction_within(greatest_growth * low[mass], change[mass]));
    for (int k = momentum; k < variables; ++k) {
      for (int sign = -1; sign <= 1; sign += 2) {
        const double direction = sign;
        const Real margin = max(Real{}, bounds.speed * low[mass] + direction * low[k]);
        fraction = min(fraction,
                       fraction_within(0.5 * margin, -(bounds.speed * change[mass] + direction * change[k])));
      }
    }
    return fraction;
  }

  // The rest serves limiter/shores.hpp.

  /// Returns by how much one bed stands above the other's surface. It is positive if the left one does.
  template <class Real>
  BILLOW_INLINE Real drop_between(const Cell<Real>& left, const Cell<Real>& right) const {
    return max(Real{}, left.bed - (right.bed + right.depth)) -
           max(Real{}, right.bed - (left.bed + left.depth));
  }

  /// The low-order flux knows no slope at such a drop. This returns the push that it misses on each of two
  /// nodes, after Chen and Noelle (2017). They divide it as their subcells divide the gap, of which the left
  /// one has `left_fraction`, so that a uniform film slides at its exact speed. A drop beyond `steepest` is a
  /// cliff, which pushes nothing.
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> slide(const Cell<Real>& left, const Cell<Real>& right, double left_fraction,
                                   Real steepest) const {
    const Real drop = drop_between(left, right);
    const Real upper = drop > 0 ? left.depth : right.depth;
    const Real force =
        upper > thinnest_film * abs(drop) ? gravity * min(max(drop, -steepest), steepest) : Real{};
    const Real on_lower = (drop > 0 ? splat<Real>(1 - left_fraction) : splat<Real>(left_fraction)) *
                          min(left.depth, right.depth);
    return {force * (drop > 0 ? upper - on_lower : on_lower),
            force * (drop > 0 ? on_lower : upper - on_lower)};
  }

  /// Returns `value`, or 0 where the bed jumps across an interface.
  template <class Real>
  BILLOW_INLINE Real unless_cliff(const Cell<Real>& a, const Cell<Real>& b, Real value) const {
    return zero_below(2 * bed_roughness * min(a.depth, b.depth) - abs(a.bed - b.bed), 0, value);
  }

  /// Returns the push of the bed between two nodes, by the trapezoidal rule, which is exact in a lake at
  /// rest.
  template <class Real>
  BILLOW_INLINE Real bed_force(const Cell<Real>& left, const Cell<Real>& right) const {
    return 0.5 * gravity * (left.depth + right.depth) * (left.bed - right.bed);
  }

  template <class Real>
  BILLOW_INLINE Real hydrostatic(Real depth) const {
    return 0.5 * gravity * depth * depth;
  }

  /// Sets the whole state to 0 where it is dry.
  template <class Real>
  BILLOW_INLINE void clear_if_dry(Values<Real>& state) const {
    const auto is_dry = abs(state[mass]) < Split::dry_depth;
    for (int k = 0; k < variables; ++k) state[k] = is_dry ? Real{} : state[k];
  }
};

}  // namespace billow
