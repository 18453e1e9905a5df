#pragma once

// All that the limiter does for a fluid on a bed, which may run dry. Only forms that have shores come here.
//
// The bed pushes on the fluid between two nodes, so the flux of momentum is no pure running sum. And a node
// whose derivative reaches a shore or a cliff has nothing smooth to differentiate, so its faces are closed to
// the high-order flux.

#include "kernels/limiter/shock_detection.hpp"

namespace billow {

template <int Axis, class Frame>
struct ShoreLine {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Values = Vec<Real, Form::variables>;
  static constexpr int pushed = pushed_components<Form>, first = first_pushed<Form, Axis>;

  const LimitedLine<Axis, Frame>& line;

  /// Returns whether the pressure is no pure flux along the line.
  [[nodiscard]] BILLOW_INLINE bool is_pushed() const { return IsCurved<Form> || line.form().has_slopes; }

  /// This holds how far the running sum of a pushed component's flux is from the last node's own flux.
  [[nodiscard]] BILLOW_INLINE Real& missing(int k) const {
    return line.block.scratch.shore_values[pushed * line.block.first_face(Axis, line.line) + k];
  }
  /// This holds the count of open faces between an inner face and the last closed one before it. The counts
  /// are stored after the values of missing().
  [[nodiscard]] BILLOW_INLINE Real& open_before(int index) const { return missing(pushed - 1 + index); }

  /// Adds the push down a drop to the low-order flux through the face after a place. A drop is a slope if it
  /// is at most twice the sum of the two neighbouring drops. What exceeds that is a cliff, and does not push.
  template <class Low, class Cell, class Direction>
  BILLOW_INLINE void add_slide(Low& low, int place, const Cell& left, const Cell& right,
                               const Direction& normal) const {
    const Form& form = line.form();
    if (!form.has_slopes || (width<Real> != 1 && !any(form.drop_between(left, right) != 0))) return;
    const auto drop = [&](int from) INLINED {
      return from < 0 || from + 1 == line.nodes()
                 ? Real{}
                 : abs(line.state(from)[Form::bed] - line.state(from + 1)[Form::bed]);
    };
    const auto force = form.slide(left, right, line.stencil(place).subcell_fraction,
                                  line.nodes() == 2 ? drop(0) : 2 * (drop(place - 1) + drop(place + 1)));
    add_along<momentum>(low.flux, normal, -force[0]);
    for (int k = 0; k < pushed; ++k) low.arriving[k] += force[1] * normal[k];
  }

  /// Adds the bed's push between two cells to the running sum of Φ, and to the jump of the face between them.
  template <class Low, class Cell, class Direction>
  BILLOW_INLINE void add_bed_force(Values& high, int face, const Low& low, const Cell& left,
                                   const Cell& right, const Direction& normal) const {
    const Real force = line.form().bed_force(left, right);
    for (int k = 0; k < pushed; ++k)
      line.face(face).antidiffusive.jump[k] = force * normal[k] - (low.arriving[k] - low.flux[first + k]);
    add_along<momentum>(high, normal, force);
  }

  /// Between two faces whose normals differ, the fluid pushes on its own subcell. This adds that to both
  /// fluxes.
  template <class Cell, class Direction>
  BILLOW_INLINE void add_bend_force(Values& high, Values& low, const Cell& cell, const Direction& before,
                                    const Direction& after) const {
    for (int k = 0; k < pushed; ++k) {
      const Real force = line.form().hydrostatic(cell.depth) * (after[k] - before[k]);
      high[momentum + k] += force;
      low[momentum + k] += force;
    }
  }

  /// Closes the faces near shores and cliffs, and returns the bed's rise along the line.
  [[nodiscard]] BILLOW_INLINE Real close_shores() const {
    Real shallowest = splat<Real>(HUGE_VAL);
    Real lowest = shallowest;
    Real highest = -shallowest;
    for (int place = 0; place < line.nodes(); ++place) {
      shallowest = min(line.state(place)[mass], shallowest);
      lowest = min(line.state(place)[Form::bed], lowest);
      highest = max(line.state(place)[Form::bed], highest);
    }
    const Real rise = highest - lowest;
    const int alike = line.block.frame.is_dg() ? int{line.nodes()} : 1;
    for (int place = 0; any(2 * Form::bed_roughness * shallowest < rise) && place < line.nodes();
         place += alike) {
      Real nearby = splat<Real>(HUGE_VAL);
      const Real bend = smoothness_at(line.scheme(), place, [&](int other) INLINED {
                          nearby = min(line.state(other)[mass], nearby);
                          return line.state(other)[Form::bed] - lowest;
                        }).indicator;
      const Real scale =
          smoothness_at(line.scheme(), place, [](int /*other*/) INLINED { return splat<Real>(1); }).scale;
      const auto is_closed =
          (nearby < Form::shore_depth * rise) | (abs(bend) > Form::bed_roughness * scale * nearby);
      for (int index = place; index <= place + alike; ++index)
        line.face(index).allowed[0] = is_closed ? Real{} : line.face(index).allowed[0];
    }
    return rise;
  }

  /// The faces took the push of the bed, and of a bend in the line, by the trapezoidal rule, so the running
  /// sum of the momentum's flux misses its end. Here each stretch between closed faces starts its sum afresh,
  /// and divides what it misses evenly among its faces.
  BILLOW_INLINE void follow_bed() const {
    [[maybe_unused]] const Real rise = close_shores();
    const auto one_in = [](Real count) INLINED { return reciprocal(max(count, splat<Real>(1))); };
    for (int k = 0; k < pushed; ++k) {
      Real restart{};
      Real open{};
      for (int index = 1; index < line.nodes(); ++index) {
        const auto is_closed = line.face(index).allowed[0] == 0;
        Real& flux = line.face(index).antidiffusive.flux[first + k];
        const Real since_restart = flux - restart;
        restart = is_closed ? flux + line.face(index).antidiffusive.jump[k] : restart;
        flux = since_restart;
        open_before(index) = open;
        open = is_closed ? Real{} : open + 1;
      }
      Real part = (missing(k) + restart) * one_in(open);
      if constexpr (!IsCurved<Form>)
        part = rise > 0 ? part : Real{};  // A level, straight line misses nothing.
      for (int index = line.nodes() - 1; index > 0; --index) {
        const auto is_closed = line.face(index).allowed[0] == 0;
        Real& flux = line.face(index).antidiffusive.flux[first + k];
        Real& jump = line.face(index).antidiffusive.jump[k];
        part = is_closed ? -flux * one_in(open_before(index)) : part;
        flux = is_closed ? Real{} : flux + open_before(index) * part;
        jump = is_closed ? Real{} : jump + part;
      }
    }
  }
};

/// In a film, a drag that is too stiff for the stage brings the fluid to its balance and no further. This
/// scales down what the sources would add to the momentum.
template <class Form, class Real, int N>
BILLOW_INLINE void damp_drag(const Stage& stage, Vec<Real, N>& gain, Real depth, Index position) {
  Real slope = -stage.sources.slopes.at<Real>(position, momentum);
  for (int axis = 1; axis < axes_of<Form>; ++axis)
    slope = max(slope, -stage.sources.slopes.at<Real>(position, momentum + axis));
  const Real kept = depth < stage.sources.film_depth ? fraction_within(max(depth, Real{}), stage.step * slope)
                                                     : splat<Real>(1);
  for (int k = 0; k < components_of<Form>; ++k) gain[momentum + k] *= kept;
}

/// Returns a number that is not 0 if a node has fluid, or gets some from a base or a source in this stage. A
/// limiter needs ssprk43, whose stages have at most one base.
template <class Real>
BILLOW_INLINE Real fluid_at(const Stage& stage, Index position) {
  Real fluid = abs(stage.input.own.at<Real>(position, mass));
  if (stage.base_count > 0) fluid += stage.bases[0].at<Real>(position, mass);
  if (stage.sources.values.is_present())
    fluid += stage.sources.values.at<Real>(position, mass) <= 0 ? Real{} : splat<Real>(1);
  return fluid;
}

/// Returns whether some bundles stay dry in this stage. Then it writes what the stage would, which is 0, and
/// they can be passed over. each(columns, rows, body) must call body(bundle, i, j) for all of the bundles.
template <class Frame, class Team, class Each>
BILLOW_INLINE bool pass_over_if_dry(const Frame& frame, const Team& team, Index first_bundle,
                                    const Each& each) {
  using Real = typename Frame::Real;
  const Stage& stage = frame.stage;
  if (stage.dry_bundles.empty()) return false;
  bool is_dry = !any(stage.input.own.at<Real>(frame.position(first_bundle, {0, 0}), mass) != 0);
  if (is_dry) {
    Real fluid{};
    each(frame.nodes(), frame.rows(), [&](Index bundle, int i, int row) INLINED {
      fluid += fluid_at<Real>(stage, frame.position(bundle, {i, row}));
    });
    each(Constant<2 * Frame::axes>{}, frame.rows(), [&](Index bundle, int face, int line) INLINED {
      fluid += abs(trace_across<Frame::axes, Real, 1>(stage.input, stage.mesh, bundle, face, line, mass)[0]);
    });
    is_dry = team.largest(fluid == 0 ? Real{} : splat<Real>(1)) == 0;
  }
  each(Constant<1>{}, Constant<1>{},
       [&](Index bundle, int /*i*/, int /*j*/) INLINED { stage.dry_bundles[bundle] = is_dry ? 1 : 0; });
  if (!is_dry) return false;
  each(frame.nodes(), frame.rows(), [&](Index bundle, int i, int row) INLINED {
    stage.output.store(frame.position(bundle, {i, row}), Vec<Real, Frame::Form::variables>{});
  });
  return true;
}

}  // namespace billow
