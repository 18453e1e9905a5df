#pragma once

// The steps along one line. Each is called for every place, and may read what the steps before it have left
// at any other.
//
// Most lines have θ = 1 throughout, and skip the steps that would add 0. What a lane gets must not depend on
// whether another lane is blended, so all that is skipped is exactly 0, or a factor of exactly 1.

#include "kernels/shores/blending.hpp"
#include "kernels/shores/shores.hpp"
#include "kernels/traversal/block_frame.hpp"

namespace billow {

/// Calls body(k) for k < count. A Constant count is unrolled.
template <class Count, class Body>
BILLOW_INLINE void repeat(Count count, const Body& body) {
  if constexpr (std::is_integral_v<Count>) {
    for (int k = 0; k < count; ++k) body(k);
  } else {
    unrolled<Count::value>(body);
  }
}

/// What the steps keep of one place: its node, the window that starts there, and the face after it.
template <class Form, class Real>
struct ShorePlace {
  WaterNode<Form, Real> node;
  NodeDamping<Real> damping;
  Real roughness;
  Vec<Real, Form::variables> square;  ///< Each node of the window loses this times its v.
  Real theta;
  Real neighbours;  ///< This is q of the face's own two nodes.
  FaceFlux<Real, components_of<Form>> flux;
};

/// What they keep of the whole line.
template <class Form, class Real>
struct ShoreEnds {
  Vec<Vec<Real, Form::variables>, 2> loss;
  bool is_blended;  ///< Some θ is below 1. Only then do the places have a `flux`.
};

/// If `Span` is not 0, a window has so many nodes, and any two of those are a pair.
template <int Axis, class Frame, int Span>
struct ShoreLine {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Place = Padded<ShorePlace<Form, Real>, Real>;
  using Values = Vec<Real, Form::variables>;
  static constexpr int axis = Axis, components = components_of<Form>;

  const Frame& frame;
  const ShoreViews& shores;
  Index bundle;
  int line;
  ShoreEnds<Form, Real>& ends;
  Place* places;
  int stride{1};

  [[nodiscard]] BILLOW_INLINE Place& at(int place) const { return places[place * stride]; }
  [[nodiscard]] BILLOW_INLINE Index position(int place) const {
    return frame.position(bundle, frame.shape().node_on(Axis, place, line));
  }
  [[nodiscard]] BILLOW_INLINE auto span() const {
    if constexpr (Span > 0) {
      return Constant<Span>{};
    } else {
      return shores.sbp.span;
    }
  }
  [[nodiscard]] BILLOW_INLINE bool starts_window(int place) const {
    return place >= 0 && place + span() <= frame.nodes();
  }
  [[nodiscard]] BILLOW_INLINE bool has_face_after(int place) const { return place + 1 < frame.nodes(); }

  // Step 1 evaluates the nodes, and couples the ends to the next blocks.

  BILLOW_INLINE void evaluate(int place) const {
    Place& own = at(place);
    own.node.template evaluate<Axis>(frame.form, inputs_at(place));
    own.damping.template evaluate<Axis>(frame.form, own.node);
  }
  BILLOW_INLINE void couple(int end, const WaterNode<Form, Real>& inner) const {
    const Stage& stage = frame.stage;
    const Real mark = stage.face_mark_at<Real>(bundle, 2 * Axis + end, line);
    WaterNode<Form, Real> outer;
    outer.template evaluate<Axis>(frame.form,
                                  stage.mesh.inputs_at<Form>(frame.state_across(bundle, 2 * Axis + end, line),
                                                             position(end * (frame.nodes() - 1))));
    assign(ends.loss[end], interface_loss<Axis>(frame.form, inner, outer, 2.0 * end - 1, mark));
    if (end == 0) ends.is_blended = false;
  }
  [[nodiscard]] BILLOW_INLINE auto inputs_at(int place) const {
    return frame.stage.mesh.template load_inputs<Form, Real>(frame.stage.input.own, position(place));
  }

  /// Step 2 finds a window's roughness, and its square for Θ = 1.
  BILLOW_INLINE void measure_window(int first) const {
    if (!starts_window(first)) return;
    Real bend = -Real{};
    auto sums = empty_sum<Real, Form::variables>();
    Real least_depth = at(first).node.depth;
    Real greatest_depth = least_depth;
    Real slowness = at(first).node.slowness;
    Real speed = at(first).damping.speed;
    repeat(span(), [&](int k) INLINED {
      const Place& place = at(first + k);
      const double entry = shores.sbp.pattern[k];
      bend += entry * place.node.level;
      sums[mass] += entry * place.damping.head;
      for (int a = 0; a < components; ++a) sums[momentum + a] += entry * place.node.velocity[a];
      if (k == 0) return;
      least_depth = min(place.node.depth, least_depth);
      greatest_depth = max(place.node.depth, greatest_depth);
      slowness = max(place.node.slowness, slowness);
      speed = max(place.damping.speed, speed);
    });
    const Real roughness =
        window_roughness(bend, frame.form.gravity * slowness * slowness, least_depth, greatest_depth);
    const Real strength = shores.sbp.weights[first] * speed * clamp_to(1, smoothness_of(roughness));
    Place& own = at(first);
    own.roughness = roughness;
    // The sums are multiplied by ∂state/∂g, so the mass follows the level. By its diagonal alone it would
    // follow the head, which falls as a sheet that friction holds gets deeper, and that would make waves.
    Vec<Real, components> drift;
    for (int a = 0; a < components; ++a) {
      drift[a] = 0.5 * (at(first).node.velocity[a] + at(first + span() - 1).node.velocity[a]);
      sums[mass] += drift[a] * sums[momentum + a];
    }
    // Any fraction of that loses energy. In a fast film it is mostly shear, which could move more than is
    // there.
    const Real lift = sums[mass] * (1 / frame.form.gravity);
    own.square[mass] = strength * min(max(lift, min(bend, Real{})), max(bend, Real{}));
    for (int a = 0; a < components; ++a)
      own.square[momentum + a] = strength * least_depth * sums[momentum + a] + drift[a] * own.square[mass];
  }

  /// Step 3 finds θ of the face after a place. A troubled node has 0 on all sides.
  BILLOW_INLINE void find_theta(int place, bool may_be_troubled) const {
    if (!has_face_after(place)) return;
    Real roughness{};
    repeat(span(), [&](int k) INLINED {
      if (k + 1 < span() && starts_window(place - k)) roughness = max(at(place - k).roughness, roughness);
    });
    const InnerFace<Axis, Form, Real> face{frame.form, at(place).node, at(place + 1).node, roughness};
    Real theta = face.theta_for_shores();
    if (const Real steepness = face.steepness(); any(steepness > 0)) {
      // Beyond the ends of the line, the level is taken to fall by this much of the face's own fall.
      constexpr double unknown_ratio = 0.1;
      const auto fall_over = [&](int gap) INLINED {
        return [&, gap](Real own) INLINED {
          return gap >= 0 && has_face_after(gap) ? at(gap).node.level - at(gap + 1).node.level
                                                 : unknown_ratio * own;
        };
      };
      const Real in_bore = face.theta_in_bore(fall_over(place - 1), fall_over(place + 1));
      theta = min(1 - clamp_to(1, shores.bore_gain * steepness) * (1 - in_bore), theta);
    }
    if (may_be_troubled) {
      const Real troubled =
          shores.troubled.at<Real>(position(place), 0) + shores.troubled.at<Real>(position(place + 1), 0);
      theta = troubled > 0 ? Real{} : theta;
    }
    at(place).theta = theta;
    at(place).neighbours = splat<Real>(entry(place, 1));
    if (any(theta < 1)) ends.is_blended = true;
  }

  /// Step 4 is only for a line that is blended.
  BILLOW_INLINE void blend(int place) const {
    if (!has_face_after(place)) return;
    Place& own = at(place);
    if (starts_window(place)) {
      Real product = own.theta;
      repeat(span(), [&](int k) INLINED {
        if (k > 0 && k + 1 < span()) product *= at(place + k).theta;
      });
      for (int k = 0; k < Form::variables; ++k) own.square[k] *= product;
    }

    // All pairs across a face have q = θ/2 together, and its own two nodes take what the others leave.
    Real left_over{};
    for_each_pair_across(place, [&](int /*first*/, int /*last*/, double full, Real others)
                                    INLINED { left_over += full * (1 - others); });
    own.neighbours = own.theta * (entry(place, 1) + left_over);
    if constexpr (IsCurved<Form>) {
      pass_first_order(place, remaining_normal(place), splat<Real>(1));
    } else {
      pass_first_order(place, AxisNormal<Axis>{}, 1 - own.theta);
    }
  }

  /// Step 5 returns what the line adds to 𝒥w d(state)/dt at a place.
  [[nodiscard]] BILLOW_INLINE Values rate(int place) const {
    const auto& own = at(place).node;
    Real outflow = -Real{};
    Real slope = -Real{};
    auto carried = empty_sum<Real, components>();
    const auto add_pair = [&](Real q, const WaterNode<Form, Real>& other) INLINED {
      const Real flux = q * (own.flow + other.flow);
      outflow += flux;
      slope += q * (other.level - own.level);
      accumulate(carried, flux, other.velocity);
    };
    Real product{};
    for_each_ahead(place, [&](int distance) INLINED {
      const Place& last_face = at(place + distance - 1);
      product = distance == 1 ? last_face.theta : product * last_face.theta;
      add_pair(distance == 1 ? last_face.neighbours : product * entry(place, distance),
               at(place + distance).node);
    });
    for_each_behind(place, [&](int distance) INLINED {
      const Place& other = at(place - distance);
      product = distance == 1 ? other.theta : product * other.theta;
      add_pair(distance == 1 ? -other.neighbours : product * -entry(place - distance, distance), other.node);
    });

    Values sum;
    sum[mass] = -outflow;
    for (int k = 0; k < components; ++k) sum[momentum + k] = -0.5 * (carried[k] + outflow * own.velocity[k]);
    add_along<momentum>(sum, own.template normal<Axis>(), -frame.form.gravity * own.depth * slope);
    repeat(span(), [&](int k) INLINED {
      if (starts_window(place - k)) accumulate(sum, -shores.sbp.pattern[k], at(place - k).square);
    });
    if (place == 0) accumulate(sum, -1.0, ends.loss[0]);
    if (!has_face_after(place)) accumulate(sum, -1.0, ends.loss[1]);
    if (ends.is_blended) add_faces(place, sum);
    return sum;
  }

  /// Returns a node's part of ShoreViews::limited_faces.
  [[nodiscard]] BILLOW_INLINE Real limited_faces(int place) const {
    constexpr double whole = 1 - 1e-12;  // A θ above this differs from 1 by rounding.
    Real count{};
    if (place > 0) count = at(place - 1).theta < whole ? count + 0.5 : count;
    if (has_face_after(place)) count = at(place).theta < whole ? count + 0.5 : count;
    return at(place).node.depth > 0 ? count : Real{};
  }

  /// Returns all the mass that passes the face before a place, along the axis. The last face is `nodes`.
  [[nodiscard]] BILLOW_INLINE Real mass_flux_before(int next) const {
    if (next == 0) return -ends.loss[0][mass];
    if (next == frame.nodes()) return ends.loss[1][mass];
    const Place& own = at(next - 1);
    Real flux = own.neighbours * (own.node.flow + at(next).node.flow);
    for_each_pair_across(next - 1, [&](int first, int last, double full, Real others) INLINED {
      flux += full * own.theta * others * (at(first).node.flow + at(last).node.flow);
    });
    double part = 0;
    repeat(span(), [&](int k) INLINED {
      part += shores.sbp.pattern[k];
      if (k + 1 < span() && starts_window(next - 1 - k)) flux += part * at(next - 1 - k).square[mass];
    });
    if (ends.is_blended) flux += own.flux.mass;
    return flux;
  }

  // The rest serves the steps.

  /// Returns Q between a place and one that lies so far ahead.
  [[nodiscard]] BILLOW_INLINE double entry(int place, int distance) const {
    return shores.sbp.pairs[place * (Span > 0 ? Span - 1 : shores.sbp.reach) + distance - 1];
  }
  /// These two call body(distance) for a place's partners on one side, from the nearest on.
  template <class Body>
  BILLOW_INLINE void for_each_ahead(int place, const Body& body) const {
    for_each_distance(Span > 0 ? frame.nodes() - 1 - place : shores.sbp.partners[place].ahead, body);
  }
  template <class Body>
  BILLOW_INLINE void for_each_behind(int place, const Body& body) const {
    for_each_distance(Span > 0 ? place : shores.sbp.partners[place].behind, body);
  }
  template <class Body>
  BILLOW_INLINE static void for_each_distance(int most, const Body& body) {
    if constexpr (Span > 0) {
      unrolled<Span - 1>([&](int k) INLINED {
        if (k < most) body(k + 1);
      });
    } else if (most > 0) {
      body(1);
      for (int distance = 2; distance <= most; ++distance) body(distance);
    }
  }

  /// Calls visit(first, last, Q, others) for each pair that spans the face after a place, except the face's
  /// own two nodes. `others` is Θ of the pair without that face.
  template <class Visit>
  BILLOW_INLINE void for_each_pair_across(int place, const Visit& visit) const {
    Real before = splat<Real>(1);
    for_each_behind(place + 1, [&](int back) INLINED {
      const int first = place + 1 - back;
      if (back > 1) before *= at(first).theta;
      Real others = before;
      for_each_ahead(first, [&](int distance) INLINED {
        if (distance > back) others *= at(first + distance - 1).theta;
        if (distance >= back && distance > 1) visit(first, first + distance, entry(first, distance), others);
      });
    });
  }

  /// Returns the part of a curved face's normal that the pairs do not carry. With it, a uniform flow stays
  /// uniform for any θ.
  [[nodiscard]] BILLOW_INLINE Normal<Real, components> remaining_normal(int place) const {
    const auto sum_of = [&](int first, int last, int k)
                            INLINED { return at(first).node.kept_normal[k] + at(last).node.kept_normal[k]; };
    const Real theta = at(place).theta;
    Normal<Real, components> normal;
    for (int k = 0; k < components; ++k) normal.vector[k] = 0.5 * (1 - theta) * sum_of(place, place + 1, k);
    for_each_pair_across(place, [&](int first, int last, double full, Real others) INLINED {
      for (int k = 0; k < components; ++k)
        normal.vector[k] +=
            full * (1 - theta * others) * (sum_of(first, last, k) - sum_of(place, place + 1, k));
    });
    normal.length = sqrt(dot(normal, normal.vector));
    return normal;
  }

  /// Finds the flux of the face after a place, along `fraction` of a normal.
  template <class Direction>
  BILLOW_INLINE void pass_first_order(int place, const Direction& normal, Real fraction) const {
    const Form& form = frame.form;
    const auto& left = at(place).node;
    const auto& right = at(place + 1).node;
    FaceFlux<Real, components> flux{};
    if (any(fraction * normal.length * (left.depth + right.depth) > 0)) {
      flux = face_flux(form, left, right, normal, 1);
      // The gap beyond a line's end is not known, so the one on the face's other side stands in for it.
      const auto fall = [&](int gap) INLINED { return at(gap).node.bed - at(gap + 1).node.bed; };
      const int before = place > 0 ? place - 1 : (has_face_after(1) ? 1 : 0);
      const int after = has_face_after(place + 1) ? place + 1 : (place > 0 ? place - 1 : 0);
      const double left_share = frame.stage.mesh.sbp.at(Axis, place).subcell_fraction;
      if (any((left.bed > right.level) & (left.depth > 0))) {
        const auto push = film_push(form, left, right, normal, 1, fall(before), 1 - left_share);
        add_along<0>(flux.lost, normal, -push[0]);
        add_along<0>(flux.gained, normal, push[1]);
      }
      if (any((right.bed > left.level) & (right.depth > 0))) {
        const auto push = film_push(form, right, left, normal, -1, -fall(after), left_share);
        add_along<0>(flux.gained, normal, push[0]);
        add_along<0>(flux.lost, normal, -push[1]);
      }
    }
    auto& kept = at(place).flux;
    kept.mass = fraction * flux.mass;
    for (int k = 0; k < components; ++k) {
      kept.lost[k] = fraction * flux.lost[k];
      kept.gained[k] = fraction * flux.gained[k];
    }
  }

  BILLOW_INLINE void add_faces(int place, Values& sum) const {
    if (place > 0) {
      const auto& flux = at(place - 1).flux;
      sum[mass] += flux.mass;
      for (int k = 0; k < components; ++k) sum[momentum + k] += flux.gained[k];
    }
    if (has_face_after(place)) {
      const auto& flux = at(place).flux;
      sum[mass] -= flux.mass;
      for (int k = 0; k < components; ++k) sum[momentum + k] -= flux.lost[k];
    }
  }
};

}  // namespace billow
