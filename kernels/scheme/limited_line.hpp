#pragma once

#include "kernels/traverse/limited_block.hpp"

namespace billow {

/// What a limited stage does along one line of a block, node after node.
template <int Axis, class Form, class Real, int Nodes>
struct LimitedLine {
  using Blocks = LimitedBlocks<Form, Real, Nodes>;
  using Values = typename Blocks::Values;
  static constexpr int variables = Form::variables, normal = 1 + Axis;

  const Blocks& kernel;
  const typename Blocks::Block& block;
  int line;

  [[nodiscard]] BILLOW_INLINE const Row& row(int node) const { return kernel.stage.mesh.row(Axis, node); }
  /// A fixed number of nodes is for DG alone.
  [[nodiscard]] BILLOW_INLINE bool is_dg() const { return Nodes > 0 || kernel.stage.mesh.is_rank_one; }
  [[nodiscard]] BILLOW_INLINE Band band(int node) const {
    return Nodes > 0 ? Band{0, Nodes, row(node).band.start} : row(node).band;
  }
  [[nodiscard]] BILLOW_INLINE const auto& point(int node) const {
    return kernel.template point<Axis>(block, node, line);
  }
  [[nodiscard]] BILLOW_INLINE auto& work(int node) const {
    return kernel.template work<Axis>(block, node, line);
  }
  [[nodiscard]] BILLOW_INLINE auto& face(int index) const { return kernel.faces(block, Axis, line)[index]; }
  [[nodiscard]] BILLOW_INLINE auto state(int node) const {
    return kernel.template state<Axis>(block.pack, node, line);
  }
  [[nodiscard]] BILLOW_INLINE auto cell(int node) const {
    return kernel.form.template cell<Axis>(point(node), state(node));
  }
  [[nodiscard]] BILLOW_INLINE auto g(int node) const {
    return kernel.form.template entropy_variables<Axis>(point(node));
  }

  /// Calls add(entry, other) for each entry of a node's row of S, up to a common factor.
  template <class Add>
  BILLOW_INLINE void along_dissipation(int node, const Add& add) const {
    const auto [first, count, start] = band(node);
    if (is_dg()) {
      for (int k = 0; k < count; ++k) add(row(k).mode, k);
    } else {
      for (int k = 0; k < count; ++k) add(kernel.stage.mesh.coefficients(start + 2 * k + 1), first + k);
    }
  }

  /// clamp(100 |S q| / (|S| q) − 1, 0, 1) for the equation's sensor q.
  [[nodiscard]] BILLOW_INLINE Real roughness(int node) const {
    Real sum{};
    Real scale{};
    along_dissipation(node, [&](double entry, int other) INLINED {
      sum += entry * work(other).sensor;
      scale += abs(splat<Real>(entry)) * work(other).sensor;
    });
    const Real excess = 100 * abs(sum) - scale;
    return any(excess > 0) ? within(1, excess * reciprocal(scale)) : Real{};
  }

  /// Finds the shocks. Expansions make none, and local bounds would only smear them. Strong compressions keep
  /// some of the low-order flux, or a slow shock would shed a wave at each node that it passes.
  BILLOW_INLINE void sense() const {
    const int alike = is_dg() ? int{kernel.nodes()} : 1;  // The nodes of a DG line share one verdict.
    for (int first = 0; first < kernel.nodes(); first += alike) {
      const int last = kernel.nodes() - 1;
      const auto& before = point(is_dg() || first == 0 ? 0 : first - 1);
      const auto& after = point(is_dg() || first == last ? last : first + 1);
      const Form& form = kernel.form;
      Real rough = roughness(first);
      const Real steep = is_dg() ? form.steepness(before, after) : Real{};
      if (any(max(rough, steep) > 0)) {
        const Real inverse_sound = reciprocal(form.sound(after) + form.sound(before));
        const Real rise =
            (form.template velocity<Axis>(after) - form.template velocity<Axis>(before)) * inverse_sound;
        Real damping = rough * within(Form::shock_damping, -4 * rise);
        if constexpr (!Form::has_bed) {
          const Real headwind = form.template headwind_damping<Axis>(before, after, inverse_sound);
          damping = max(damping, steep > 0 ? headwind * within(1, -20 * rise - 0.04) : Real{});
        }
        const Real ceiling = 1 - damping;
        rough *= 1 - within(1, rise * (1 / Form::free_expansion));
        for (int node = first; node < first + alike; ++node) {
          face(node).share[1] = min(ceiling, face(node).share[1]);
          face(node + 1).share[0] = min(ceiling, face(node + 1).share[0]);
        }
      }
      for (int node = first; node < first + alike; ++node) work(node).roughness[Axis] = rough;
    }
  }

  /// Γ with its cap; for DG, times modeᵀg.
  [[nodiscard]] BILLOW_INLINE Values strength() const {
    auto result = empty_sum<Real, variables>();
    for (int node = 0; is_dg() && node < kernel.nodes(); ++node) accumulate(result, row(node).mode, g(node));
    const auto& maxima = *block.maxima;
    for (int k = 0; k < variables; ++k) {
      const Real capped = min(kernel.stage.volume_strength * maxima.coefficient[Axis][k],
                              -dissipation_cap * maxima.speed[Axis] * maxima.negated_scale[k]);
      result[k] = is_dg() ? capped * result[k] : capped;
    }
    return result;
  }

  /// The volume terms of d(state)/dt.
  [[nodiscard]] BILLOW_INLINE Values volume_rate(int node, const Values& line_strength) const {
    const auto& coefficients = kernel.stage.mesh.coefficients;
    const auto [first, count, start] = band(node);
    auto derivatives = empty_sum<Real, Form::terms>();
    auto forcing = filled<Real, variables>(splat<Real>(row(node).mode_lift));
    const auto differentiate = [&](double entry, int other) INLINED {
      accumulate(derivatives, entry, kernel.form.template differentiated<Axis>(point(other)));
    };
    if (is_dg()) {
      for (int k = 0; k < count; ++k) differentiate(coefficients(start + 2 * k), k);
    } else {
      for (int k = 0; k < count; ++k) {
        differentiate(coefficients(start + 2 * k), first + k);
        accumulate(forcing, coefficients(start + 2 * k + 1), g(first + k));
      }
    }
    for (int k = 0; k < variables; ++k) forcing[k] *= line_strength[k];
    return kernel.form.rate(point(node), kernel.form.template divergence<Axis>(point(node), derivatives),
                            forcing);
  }

  /// The most of the bed's drop after this node that counts as a slope: twice that of the gaps on either
  /// side.
  [[nodiscard]] BILLOW_INLINE Real steepest_drop(int node) const {
    const auto drop = [&](int first)
                          INLINED { return abs(state(first)[Form::bed] - state(first + 1)[Form::bed]); };
    if (kernel.nodes() == 2) return drop(0);
    return 2 * ((node > 0 ? drop(node - 1) : Real{}) + (node + 2 < kernel.nodes() ? drop(node + 1) : Real{}));
  }

  /// Both fluxes of each inner face, and their part of Uᴸ. The high-order flux starts as the first node's own
  /// and loses w times the volume terms at each node.
  BILLOW_INLINE void walk() const {
    const int last = kernel.nodes() - 1;
    const Values line_strength = strength();
    auto left = cell(0);
    Values high = values_of(refer_to<variables>(left.flux));
    Values low_before{};
    const auto add_low_fluxes = [&](int node, const Values& inflow) INLINED {
      accumulate(work(node).low, 2 * row(node).lift * kernel.stage.step, refer_to<variables>(inflow));
    };
    for (int node = 0; node < last; ++node) {
      const Values rate = volume_rate(node, line_strength);
      accumulate(high, -row(node).weight, refer_to<variables>(rate));
      const auto right = cell(node + 1);
      auto low = kernel.form.template low_order_flux<Axis>(left, right, 1.0);
      if constexpr (Form::has_bed) {
        const auto push = kernel.form.slide(left, right, row(node).reach, steepest_drop(node));
        low.flux[normal] -= push[0];
        low.arriving += push[1];
      }
      add_low_fluxes(node, difference(low_before, low.flux));
      for (int k = 0; k < variables; ++k) {
        face(node + 1).antidiffusive.flux[k] = high[k] - low.flux[k];
        low_before[k] = low.flux[k];
      }
      face(node + 1).share[0] = face(node + 1).share[1] = splat<Real>(1);
      if constexpr (Form::has_bed) {
        const Real force = kernel.form.bed_force(left, right);
        face(node + 1).antidiffusive.jump = force - (low.arriving - low.flux[normal]);
        high[normal] += force;
        low_before[normal] = low.arriving;
      }
      left = right;
    }
    add_low_fluxes(last, low_before);
    if constexpr (Form::has_bed) {
      follow_bed(left.flux[normal] + row(last).weight * volume_rate(last, line_strength)[normal] -
                 high[normal]);
    }
  }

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
    const Real shore = Form::shore_depth * (highest - lowest);
    for (int node = 0; any(2 * Form::bed_roughness * shallowest < highest - lowest) && node < kernel.nodes();
         ++node) {
      Real nearby = splat<Real>(HUGE_VAL);
      Real wiggle{};
      double scale = 0;
      along_dissipation(node, [&](double entry, int other) INLINED {
        nearby = min(state(other)[0], nearby);
        wiggle += entry * (state(other)[Form::bed] - lowest);
        scale += abs(entry);
      });
      const auto is_closed = (nearby < shore) | (abs(wiggle) > Form::bed_roughness * scale * nearby);
      for (int index = node; index <= node + 1; ++index)
        face(index).share[0] = face(index).share[1] = is_closed ? Real{} : face(index).share[0];
    }
    return highest - lowest;
  }

  /// The faces took the bed's push by the trapezoidal rule, so the running sum of the momentum flux misses
  /// its end by `missing`. Each stretch between closed faces starts its sum afresh, and shares what it misses
  /// equally among its faces.
  BILLOW_INLINE void follow_bed(Real missing) const {
    const Real rise = close_shores();
    const Real one = splat<Real>(1);
    Real dropped{};
    Real count{};
    for (int index = 1; index < kernel.nodes(); ++index) {
      const auto is_closed = face(index).share[0] == 0;
      auto& [flux, jump] = face(index).antidiffusive;
      const Real own = flux[normal] - dropped;
      dropped = is_closed ? flux[normal] + jump : dropped;
      // A closed face has no use for these two, and keeps the length and the part of the stretch before it.
      flux[normal] = is_closed ? count : own;
      jump = is_closed ? -own * reciprocal(max(count, one)) : jump;
      count = is_closed ? Real{} : count + 1;
    }
    Real part = rise > 0 ? (missing + dropped) * reciprocal(max(count, one)) : Real{};
    for (int index = kernel.nodes() - 1; index > 0; --index) {
      const auto is_closed = face(index).share[0] == 0;
      auto& [flux, jump] = face(index).antidiffusive;
      count = is_closed ? flux[normal] : count - 1;
      part = is_closed ? jump : part;
      flux[normal] = is_closed ? Real{} : flux[normal] + count * part;
      jump = is_closed ? Real{} : jump + part;
    }
  }
};

}  // namespace billow
