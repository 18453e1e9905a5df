#pragma once

#include "kernels/traverse/limited_block.hpp"

namespace billow {

/// What a limited stage does along one line of a block. A lone thread takes all of a line's nodes in one go,
/// and threads that share a block take one each.
template <int Axis, class Form, class Real, int Nodes>
struct LimitedLine : BlockLine<Axis, LimitedBlocks<Form, Real, Nodes>> {
  using Base = BlockLine<Axis, LimitedBlocks<Form, Real, Nodes>>;
  using Base::kernel, Base::block, Base::line, Base::row, Base::point;
  using Values = Vec<Real, Form::variables>;
  static constexpr int variables = Form::variables, normal = 1 + Axis;

  [[nodiscard]] BILLOW_INLINE auto& face(int index) const { return kernel.faces(block, Axis, line)[index]; }
  [[nodiscard]] BILLOW_INLINE auto state(int node) const {
    return kernel.template state<Axis>(block.pack, node, line);
  }
  [[nodiscard]] BILLOW_INLINE auto cell(int node) const {
    return kernel.form.template cell<Axis>(point(node), state(node));
  }

  /// S q and |S| q at a node, up to a common factor.
  template <class Quantity>
  [[nodiscard]] BILLOW_INLINE Vec<Real, 2> wiggle(int node, const Quantity& quantity) const {
    Vec<Real, 2> sums{};
    this->along_row(node, [&](double /*derivative*/, double damping, int other) INLINED {
      const double entry = kernel.is_dg() ? row(other).mode : damping;
      const Real value = quantity(other);
      sums[0] += entry * value;
      sums[1] += abs(splat<Real>(entry)) * value;
    });
    return sums;
  }

  /// Finds the shocks. Expansions make none, and local bounds would only smear them. Strong compressions keep
  /// some of the low-order flux, or a slow shock would shed a wave at each node that it passes.
  BILLOW_INLINE void sense(int begin, int end) const {
    const Form& form = kernel.form;
    const int last = kernel.nodes() - 1;
    const int alike = kernel.is_dg() ? end - begin : 1;  // The nodes of a DG line share one verdict.
    for (int first = begin; first < end; first += alike) {
      const auto& before = point(kernel.is_dg() || first == 0 ? 0 : first - 1);
      const auto& after = point(kernel.is_dg() || first == last ? last : first + 1);
      // Roughness is clamp(100 |S q| / (|S| q) − 1, 0, 1), for the equation's sensor q.
      const auto sums = wiggle(first, [&](int other) INLINED { return point(other).sensor; });
      const Real excess = 100 * abs(sums[0]) - sums[1];
      const Real steep = kernel.is_dg() ? form.steepness(before, after) : Real{};
      Real rough{};
      if (any(max(excess, steep) > 0)) {
        const Real inverse_sound = reciprocal(form.sound(after) + form.sound(before));
        const Real rise =
            (form.template velocity<Axis>(after) - form.template velocity<Axis>(before)) * inverse_sound;
        rough = within(1, excess * reciprocal(sums[1]));
        Real damping = rough * within(Form::shock_damping, -4 * rise);
        if constexpr (!Form::has_bed) {
          const Real headwind = form.template headwind_damping<Axis>(before, after, inverse_sound);
          damping = max(damping, steep > 0 ? headwind * within(1, -20 * rise - 0.04) : Real{});
        }
        rough *= 1 - within(1, rise * (1 / Form::free_expansion));
        for (int node = first; node < first + alike; ++node)
          face(node).share[1] = face(node + 1).share[0] = 1 - damping;
      }
      for (int node = first; node < first + alike; ++node) point(node).roughness[Axis] = rough;
    }
  }

  /// The low-order flux through the face after a node.
  template <class Cell>
  [[nodiscard]] BILLOW_INLINE auto low_flux(int node, const Cell& left, const Cell& right) const {
    auto low = kernel.form.template low_order_flux<Axis>(left, right, 1.0);
    if constexpr (Form::has_bed) {
      if (!kernel.form.has_slopes) return low;
      // A drop counts as a slope up to twice those of the gaps on either side.
      const auto drop = [&](int first) INLINED {
        return first < 0 || first + 1 == kernel.nodes()
                   ? Real{}
                   : abs(state(first)[Form::bed] - state(first + 1)[Form::bed]);
      };
      const auto push =
          kernel.form.slide(left, right, row(node).reach,
                            kernel.nodes() == 2 ? drop(0) : 2 * (drop(node - 1) + drop(node + 1)));
      low.flux[normal] -= push[0];
      low.arriving += push[1];
    }
    return low;
  }

  /// Adds the inner faces' Φᴸ to Uᴸ, and finds Φ − Φᴸ. The high-order flux Φ starts as the first node's own
  /// and loses w times the volume terms at each node. So each face gets a running sum, which here starts at
  /// `begin`.
  BILLOW_INLINE void walk(int begin, int end) const {
    const Form& form = kernel.form;
    const int last = kernel.nodes() - 1;
    const Values projection = this->projection();
    Values strength;
    for (int k = 0; k < variables; ++k) {
      strength[k] = min(kernel.stage.volume_strength * block.maxima->coefficient[Axis][k],
                        -dissipation_cap * block.maxima->speed[Axis] * block.maxima->negated_scale[k]);
    }
    const auto volume_rate = [&](int node) INLINED {
      Rate<Real, variables> terms;
      this->sums(node, projection).add_to(terms, form, point(node), strength);
      return form.rate(point(node), terms.split, terms.forcing);
    };

    auto left = cell(begin);
    Values arriving{};
    const auto pass = [&](const auto& low) INLINED {
      assign(arriving, low.flux);
      if (Form::has_bed) arriving[normal] = low.arriving;
    };
    if (begin > 0) pass(low_flux(begin - 1, cell(begin - 1), left));
    Values high;
    assign(high, begin > 0 ? arriving : left.flux);
    for (int node = begin; node < end && node < last; ++node) {
      const Values rate = volume_rate(node);
      accumulate(high, -row(node).weight, refer_to<variables>(rate));
      const auto right = cell(node + 1);
      const auto low = low_flux(node, left, right);
      const Values inflow = difference(arriving, low.flux);
      accumulate(point(node).low, 2 * row(node).lift * kernel.stage.step, refer_to<variables>(inflow));
      assign(face(node + 1).antidiffusive.flux, difference(high, low.flux));
      face(node).share[1] = face(node + 1).share[0] = splat<Real>(1);
      if constexpr (Form::has_bed) {
        const Real force = form.bed_force(left, right);
        face(node + 1).antidiffusive.jump = force - (low.arriving - low.flux[normal]);
        high[normal] += force;
      }
      pass(low);
      left = right;
    }
    if (end <= last) return;
    accumulate(point(last).low, 2 * row(last).lift * kernel.stage.step, refer_to<variables>(arriving));
    face(last).share[1] = splat<Real>(1);
    if constexpr (Form::has_bed) {
      if (form.has_slopes)
        missing() = left.flux[normal] + row(last).weight * volume_rate(last)[normal] - high[normal];
    }
  }

  /// After walks of one node each: joins their sums into the line's.
  BILLOW_INLINE void join_walks() const {
    const int last = kernel.nodes() - 1;
    for (int index = 2; index <= last; ++index)
      add_to(face(index).antidiffusive.flux, face(index - 1).template seen_from<Axis>(1));
    if constexpr (Form::has_bed) {
      if (kernel.form.has_slopes) missing() -= face(last).template seen_from<Axis>(1)[normal];
    }
  }

  /// How far the running sum of the momentum flux is from the last node's own.
  [[nodiscard]] BILLOW_INLINE Real& missing() const { return block.on_beds[kernel.first_face(Axis, line)]; }
  /// The open faces between an inner face and the last closed one before it.
  [[nodiscard]] BILLOW_INLINE Real& open_before(int index) const { return (&missing())[index]; }

  /// A node whose derivative reaches a shore or a cliff has nothing smooth to differentiate, so its faces are
  /// closed to the high-order flux. Returns the bed's rise along the line.
  [[nodiscard]] BILLOW_INLINE Real close_shores() const {
    Real shallowest = splat<Real>(HUGE_VAL);
    Real lowest = shallowest;
    Real highest = -shallowest;
    for (int node = 0; node < kernel.nodes(); ++node) {
      shallowest = min(state(node)[0], shallowest);
      lowest = min(state(node)[Form::bed], lowest);
      highest = max(state(node)[Form::bed], highest);
    }
    const Real rise = highest - lowest;
    const int alike = kernel.is_dg() ? int{kernel.nodes()} : 1;
    for (int first = 0; any(2 * Form::bed_roughness * shallowest < rise) && first < kernel.nodes();
         first += alike) {
      Real nearby = splat<Real>(HUGE_VAL);
      const Real bend = wiggle(first, [&](int other) INLINED {
        nearby = min(state(other)[0], nearby);
        return state(other)[Form::bed] - lowest;
      })[0];
      const Real scale = wiggle(first, [](int /*other*/) INLINED { return splat<Real>(1); })[1];
      const auto is_closed =
          (nearby < Form::shore_depth * rise) | (abs(bend) > Form::bed_roughness * scale * nearby);
      for (int index = first; index <= first + alike; ++index)
        face(index).share[0] = is_closed ? Real{} : face(index).share[0];
    }
    return rise;
  }

  /// The faces took the bed's push by the trapezoidal rule, so the running sum of the momentum flux misses
  /// its end. Each stretch between closed faces starts its sum afresh, and shares what it misses among its
  /// faces.
  BILLOW_INLINE void follow_bed() const {
    const Real rise = close_shores();
    const auto shared_by = [](Real count) INLINED { return reciprocal(max(count, splat<Real>(1))); };
    Real restart{};
    Real open{};
    for (int index = 1; index < kernel.nodes(); ++index) {
      const auto is_closed = face(index).share[0] == 0;
      auto& [flux, jump] = face(index).antidiffusive;
      const Real since_restart = flux[normal] - restart;
      restart = is_closed ? flux[normal] + jump : restart;
      flux[normal] = since_restart;
      open_before(index) = open;
      open = is_closed ? Real{} : open + 1;
    }
    Real part = rise > 0 ? (missing() + restart) * shared_by(open) : Real{};
    for (int index = kernel.nodes() - 1; index > 0; --index) {
      const auto is_closed = face(index).share[0] == 0;
      auto& [flux, jump] = face(index).antidiffusive;
      part = is_closed ? -flux[normal] * shared_by(open_before(index)) : part;
      flux[normal] = is_closed ? Real{} : flux[normal] + open_before(index) * part;
      jump = is_closed ? Real{} : jump + part;
    }
  }
};

}  // namespace billow
