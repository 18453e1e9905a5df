#pragma once

// Finds where the solution is rough, and so needs local bounds, and which blocks are calm and need no
// limiter.

#include "kernels/limiter/limited_block.hpp"

namespace billow {

/// The smoothness indicator of a quantity q is S q, which for DG is its highest mode. `scale` is |S| q, which
/// has the same units. Only their ratio matters, so both may carry any common factor.
template <class Real>
struct Smoothness {
  /// A node begins to be rough where the indicator is one over this of its scale, and is wholly so at twice
  /// that.
  static constexpr double inverse_threshold = 100;

  Real indicator, scale;

  /// The roughness is this over the scale, clamped to [0, 1].
  [[nodiscard]] BILLOW_INLINE Real excess() const { return inverse_threshold * abs(indicator) - scale; }
};

/// Returns the Smoothness of quantity(place) at a place of a BlockLine.
template <class Line, class Quantity>
BILLOW_INLINE auto smoothness_at(const Line& line, int place, const Quantity& quantity) {
  using Real = typename Line::Real;
  Smoothness<Real> sums{};
  line.for_each_entry(place, [&](double /*derivative*/, double damping, int other) INLINED {
    const double entry = line.frame.is_dg() ? line.stencil(other).mode : damping;
    const Real value = quantity(other);
    sums.indicator += entry * value;
    sums.scale += abs(splat<Real>(entry)) * value;
  });
  return sums;
}

/// Returns a positive number if the form may damp a slow shock between two Points.
template <class Real, class Form, class Point>
BILLOW_INLINE Real steepness_between([[maybe_unused]] const Form& form, [[maybe_unused]] const Point& before,
                                     [[maybe_unused]] const Point& after) {
  if constexpr (Form::limiter.damps_slow_shocks) {
    return form.steepness(before, after);
  } else {
    return Real{};
  }
}

/// Sets the roughness of some places of a line. An expansion has none, since local bounds would only smear
/// it. A strong compression also keeps some of the low-order flux, as LimiterOptions::shock_damping says.
template <int Axis, class Frame>
BILLOW_INLINE void detect_shocks(const LimitedLine<Axis, Frame>& line, Stretch places) {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  /// The damping is this times the compression, until it reaches the form's shock_damping.
  constexpr double damping_per_compression = 4;
  constexpr double shock_damping = Form::limiter.shock_damping;
  constexpr double free_expansion = Form::limiter.free_expansion;
  const Form& form = line.form();
  const bool is_dg = line.block.frame.is_dg();
  const int last = line.nodes() - 1;
  const int alike = is_dg ? places.size() : 1;  // The nodes of a DG line all have one roughness.
  for (int first = places.begin; first < places.end; first += alike) {
    const auto& before = line.point(is_dg || first == 0 ? 0 : first - 1);
    const auto& after = line.point(is_dg || first == last ? last : first + 1);
    const auto smoothness =
        smoothness_at(line.scheme(), first, [&](int other) INLINED { return line.values(other).sensor; });
    const Real excess = smoothness.excess();
    const Real steepness = is_dg ? steepness_between<Real>(form, before, after) : Real{};
    Real roughness{};
    if (any(max(excess, steepness) > 0)) {
      const Real inverse_sound = reciprocal(form.sound_speed(after) + form.sound_speed(before));
      const auto velocity = [&](const auto& point) INLINED {
        return form.normal_velocity(point, normal_of<Axis>(point)) * normal_of<Axis>(point).inverse_length();
      };
      const Real expansion = (velocity(after) - velocity(before)) * inverse_sound;
      roughness = clamp_to(1, excess * reciprocal(smoothness.scale));
      Real damping = roughness * clamp_to(shock_damping, -damping_per_compression * expansion);
      if constexpr (Form::limiter.damps_slow_shocks) {
        const Real slow = form.slow_shock_damping(before, after, velocity(before) + velocity(after),
                                                  inverse_sound, expansion);
        damping = max(damping, steepness > 0 ? slow : Real{});
      }
      roughness *= 1 - clamp_to(1, expansion * (1 / free_expansion));
      for (int place = first; place < first + alike; ++place)
        line.face(place).allowed[1] = line.face(place + 1).allowed[0] = 1 - damping;
    }
    for (int place = first; place < first + alike; ++place) line.values(place).roughness[Axis] = roughness;
  }
}

/// Returns whether a stage may look for calm blocks. A sink or a viscous flux can break the bounds in any
/// block, and tracers need the fluxes of all.
template <class Frame>
BILLOW_INLINE bool looks_for_calm(const Frame& frame) {
  const Stage& stage = frame.stage;
  return finds_calm_blocks<typename Frame::Form> && frame.is_dg() && !stage.sources.values.is_present() &&
         !stage.viscous_fluxes.is_present() && !stage.mass_fluxes.is_present();
}

/// Returns whether a BlockLine of DG is calm: its nodes and the two across its ends differ little, and
/// detect_shocks() would find nothing. point_across(end) gives those two.
template <class Line, class PointAcross>
BILLOW_INLINE auto is_calm(const Line& line, bool bounds_shocks, const PointAcross& point_across) {
  using Real = typename Line::Real;
  const auto& form = line.frame.form;
  const auto nodes = line.frame.nodes();
  auto lowest = form.calm_markers(point_across(0));
  auto highest = lowest;
  const auto include = [&](const decltype(lowest)& markers) INLINED {
    for (int k = 0; k < markers.size; ++k) {
      lowest[k] = min(markers[k], lowest[k]);
      highest[k] = max(markers[k], highest[k]);
    }
  };
  for (int place = 0; place < nodes; ++place) include(form.calm_markers(line.point(place)));
  include(form.calm_markers(point_across(1)));
  Real excess = form.calm_excess(lowest, highest);
  if (bounds_shocks) {
    Real rough = smoothness_at(line, 0, [&](int other) INLINED {
                   return form.shock_sensor(line.point(other));
                 }).excess();
    if constexpr (Line::Form::limiter.damps_slow_shocks)
      rough = max(rough, form.steepness(line.point(0), line.point(nodes - 1)));
    excess = max(rough, excess);
  }
  return excess < 0;
}

}  // namespace billow
