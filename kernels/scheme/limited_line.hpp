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
  static constexpr bool is_alone = TeamFor<Real>::is_alone;
  static constexpr int variables = Form::variables, pushed = LimitedBlocks<Form, Real, Nodes>::pushed,
                       first_pushed = LimitedBlocks<Form, Real, Nodes>::template first_pushed<Axis>;

  [[nodiscard]] BILLOW_INLINE auto& face(int index) const { return kernel.face(block, Axis, line, index); }
  [[nodiscard]] BILLOW_INLINE auto& work(int node) const {
    return kernel.template at<Axis>(block.nodes, node, line);
  }
  [[nodiscard]] BILLOW_INLINE auto state(int node) const {
    return kernel.template state<Axis>(block.pack, node, line);
  }
  [[nodiscard]] BILLOW_INLINE Index offset(int node) const {
    return kernel.template slot<Axis>(block.pack, node, line);
  }
  template <class Direction>
  [[nodiscard]] BILLOW_INLINE auto cell(int node, const Direction& normal) const {
    return kernel.form.cell(point(node), state(node), normal);
  }
  /// Of the face before a node, or with the count of nodes, after the last.
  [[nodiscard]] BILLOW_INLINE auto normal_at(int index) const {
    auto normal = normal_of<Axis>(point(index > 0 ? index - 1 : 0));
    if constexpr (IsCurved<Form>) {
      if (index == 0) return normal;
      for (int k = 0; k < normal.count; ++k) {
        normal.vector[k] = kernel.stage.mesh.template fixed_value<Real>(
            FixedPlanes::subcell_normals + Axis * on_sphere + k, offset(index - 1));
      }
      normal.length = sqrt(along<0>(normal, normal.vector));
    }
    return normal;
  }
  /// Whether the pressure of water is no pure flux along this line.
  [[nodiscard]] BILLOW_INLINE bool is_pushed() const { return IsCurved<Form> || kernel.form.has_slopes; }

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

  /// Roughness is this over |S| q, clamped to [0, 1], for the wiggle of the equation's sensor q.
  [[nodiscard]] BILLOW_INLINE static Real excess_of(const Vec<Real, 2>& sums) {
    return 100 * abs(sums[0]) - sums[1];
  }

  /// Negative if a DG line is calm: its nodes and their two twins differ little, and sense() would find
  /// nothing.
  [[nodiscard]] BILLOW_INLINE Real unrest() const {
    const Form& form = kernel.form;
    Values lowest = form.marks(kernel.template twin<Axis>(block, line, 0));
    Values highest = lowest;
    const auto include = [&](const Values& marks) INLINED {
      for (int k = 0; k < variables; ++k) {
        lowest[k] = min(marks[k], lowest[k]);
        highest[k] = max(marks[k], highest[k]);
      }
    };
    for (int node = 0; node < kernel.nodes(); ++node) include(form.marks(point(node)));
    include(form.marks(kernel.template twin<Axis>(block, line, 1)));
    const Real ranges = form.unrest(lowest, highest);
    if (!kernel.limiting.bounds_shocks) return ranges;
    const auto sums = wiggle(0, [&](int other) INLINED { return form.shock_sensor(point(other)); });
    return max(max(excess_of(sums), form.steepness(point(0), point(kernel.nodes() - 1))), ranges);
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

      const auto sums = wiggle(first, [&](int other) INLINED { return work(other).sensor; });
      const Real excess = excess_of(sums);
      const Real steep = kernel.is_dg() ? form.steepness(before, after) : Real{};
      Real rough{};
      if (any(max(excess, steep) > 0)) {
        const Real inverse_sound = reciprocal(form.sound(after) + form.sound(before));
        const auto velocity = [&](const auto& node) INLINED {
          return form.flow(node, normal_of<Axis>(node)) * normal_of<Axis>(node).inverse_length();
        };
        const Real rise = (velocity(after) - velocity(before)) * inverse_sound;
        rough = within(1, excess * reciprocal(sums[1]));
        Real damping = rough * within(Form::shock_damping, -4 * rise);
        if constexpr (!Form::has_bed) {
          const Real headwind =
              form.headwind_damping(before, after, velocity(before) + velocity(after), inverse_sound);
          damping = max(damping, steep > 0 ? headwind * within(1, -20 * rise - 0.04) : Real{});
        }
        rough *= 1 - within(1, rise * (1 / Form::free_expansion));
        for (int node = first; node < first + alike; ++node)
          face(node).share[1] = face(node + 1).share[0] = 1 - damping;
      }
      for (int node = first; node < first + alike; ++node) work(node).roughness[Axis] = rough;
    }
  }

  /// The low-order flux through the face after a node.
  template <class Cell, class Direction>
  [[nodiscard]] BILLOW_INLINE auto low_flux(int node, const Cell& left, const Cell& right,
                                            const Direction& normal) const {
    auto low = kernel.form.low_order_flux(left, right, normal, 1.0);
    if constexpr (Form::has_bed) {
      if (!kernel.form.has_slopes || (width<Real> != 1 && !any(kernel.form.drop_between(left, right) != 0)))
        return low;
      // A drop counts as a slope up to twice those of the gaps on either side.
      const auto drop = [&](int first) INLINED {
        return first < 0 || first + 1 == kernel.nodes()
                   ? Real{}
                   : abs(state(first)[Form::bed] - state(first + 1)[Form::bed]);
      };
      const auto force =
          kernel.form.slide(left, right, row(node).reach,
                            kernel.nodes() == 2 ? drop(0) : 2 * (drop(node - 1) + drop(node + 1)));
      push(low.flux, normal, -force[0]);
      for (int k = 0; k < pushed; ++k) low.arriving[k] += force[1] * normal[k];
    }
    return low;
  }

  /// Adds the inner faces' Φᴸ to Uᴸ, and finds Φ − Φᴸ. The high-order flux Φ starts as the first node's own
  /// and loses w times the volume terms at each node. So each face gets a running sum. A lone thread goes on
  /// with that of the face before `begin`; threads that share a line each start their own.
  BILLOW_INLINE void walk(int begin, int end) const {
    const Form& form = kernel.form;
    const int last = kernel.nodes() - 1;
    const Values projection = kernel.is_dg() ? this->projection() : Values{};
    const Values strength = block.maxima->inside(Axis, kernel.stage.volume_strength);
    const auto volume_rate = [&](int node) INLINED {
      Rate<Real, variables> terms;
      this->sums(node, projection).add_to(terms, form, point(node), strength);
      return form.rate(point(node), terms.split, terms.forcing);
    };

    auto before = normal_at(begin);
    auto left = cell(begin, before);
    Values arriving{};
    const auto pass = [&](const auto& low) INLINED {
      assign(arriving, low.flux);
      for (int k = 0; Form::has_bed && k < pushed; ++k) arriving[first_pushed + k] = low.arriving[k];
    };
    if (begin > 0) pass(low_flux(begin - 1, cell(begin - 1, before), left, before));
    Values high;
    assign(high, left.flux);
    if (begin > 0) assign(high, arriving);
    if (is_alone && begin > 0) add_to(high, face(begin).template seen_from<Axis>(1));
    // Between two faces whose normals differ, water pushes on its own subcell.
    const auto turn_to = [&](int node, const auto& after) INLINED {
      if constexpr (IsCurved<Form>) left = cell(node, after);
      if constexpr (IsCurved<Form> && Form::has_bed) {
        for (int k = 0; k < pushed; ++k) {
          const Real force = form.hydrostatic(left.depth) * (after[k] - before[k]);
          high[1 + k] += force;
          arriving[1 + k] += force;
        }
      }
      before = after;
    };
    for (int node = begin; node < end && node < last; ++node) {
      const Values rate = volume_rate(node);
      accumulate(high, -row(node).weight, refer_to<variables>(rate));
      const auto normal = normal_at(node + 1);
      turn_to(node, normal);
      const auto right = cell(node + 1, normal);
      const auto low = low_flux(node, left, right, normal);
      for (int side = 0; side < 2; ++side)
        kernel.limiting.note_mass(kernel.stage.mesh.layout, Axis, offset(node + side),
                                  Carrier::low + 1 - side, low.flux[0]);
      const Values inflow = difference(arriving, low.flux);
      accumulate(work(node).low, kernel.gain(point(node), Axis, node), refer_to<variables>(inflow));
      assign(face(node + 1).antidiffusive.flux, difference(high, low.flux));
      face(node).share[1] = face(node + 1).share[0] = splat<Real>(1);
      if constexpr (Form::has_bed) {
        const Real force = form.bed_force(left, right);
        for (int k = 0; k < pushed; ++k)
          face(node + 1).antidiffusive.jump[k] =
              force * normal[k] - (low.arriving[k] - low.flux[first_pushed + k]);
        push(high, normal, force);
      }
      pass(low);
      left = right;
    }
    if (end <= last) return;
    turn_to(last, normal_of<Axis>(point(last)));
    accumulate(work(last).low, kernel.gain(point(last), Axis, last), refer_to<variables>(arriving));
    face(last).share[1] = splat<Real>(1);
    if constexpr (Form::has_bed) {
      if (!is_pushed()) return;
      const Values rate = volume_rate(last);
      for (int k = first_pushed; k < first_pushed + pushed; ++k)
        missing(k - first_pushed) = left.flux[k] + row(last).weight * rate[k] - high[k];
    }
  }

  /// After walks of one node each: joins their sums into the line's.
  BILLOW_INLINE void join_walks() const {
    const int last = kernel.nodes() - 1;
    for (int index = 2; index <= last; ++index)
      add_to(face(index).antidiffusive.flux, face(index - 1).template seen_from<Axis>(1));
    if constexpr (Form::has_bed) {
      for (int k = 0; is_pushed() && k < pushed; ++k)
        missing(k) -= face(last).template seen_from<Axis>(1)[first_pushed + k];
    }
  }

  /// Takes the viscous flux off Φ − Φᴸ: that too is a running sum, of which walk() has carried on what lies
  /// before `begin`.
  BILLOW_INLINE void diffuse(int begin, int end) const {
    const MeshViews& mesh = kernel.stage.mesh;
    const auto flux_at = [&](int node) INLINED {
      return mesh.load<Real, variables>(kernel.limiting.viscous_fluxes.along(Axis, mesh.layout).values,
                                        offset(node));
    };
    const auto take_off = [&](int index, const Values& flux) INLINED {
      for (int k = 1; k < variables; ++k) face(index).antidiffusive.flux[k] -= flux[k];
    };
    Values sum = begin == 0 ? flux_at(0) : Values{};
    for (int node = begin; node < end && node + 1 < kernel.nodes(); ++node) {
      this->along_row(node, [&](double derivative, double /*damping*/, int other) INLINED {
        const Values flux = flux_at(other);
        accumulate(sum, row(node).weight * derivative, refer_to<variables>(flux));
      });
      take_off(node + 1, sum);
    }
    for (int side = 0; side < 2; ++side) {
      const int place = side * (kernel.nodes() - 1);
      if (place < begin || place >= end) continue;
      const Site<Real> site{mesh, block.pack, Axis == 0 ? place : line, Axis == 0 ? line : place};
      take_off(side * kernel.nodes(),
               kernel.limiting.template viscous_interface<variables>(site, 2 * Axis + side));
    }
  }

  /// How far the running sum of a pushed component's flux is from the last node's own.
  [[nodiscard]] BILLOW_INLINE Real& missing(int k) const {
    return block.on_beds[pushed * kernel.first_face(Axis, line) + k];
  }
  /// The open faces between an inner face and the last closed one before it.
  [[nodiscard]] BILLOW_INLINE Real& open_before(int index) const { return missing(pushed - 1 + index); }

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

  /// The faces took the push of the bed, and of a bend in the line, by the trapezoidal rule, so the running
  /// sum of the momentum flux misses its end. Each stretch between closed faces starts its sum afresh, and
  /// shares what it misses among its faces.
  BILLOW_INLINE void follow_bed() const {
    const Real rise = close_shores();
    const auto shared_by = [](Real count) INLINED { return reciprocal(max(count, splat<Real>(1))); };
    for (int k = 0; k < pushed; ++k) {
      Real restart{};
      Real open{};
      for (int index = 1; index < kernel.nodes(); ++index) {
        const auto is_closed = face(index).share[0] == 0;
        Real& flux = face(index).antidiffusive.flux[first_pushed + k];
        const Real since_restart = flux - restart;
        restart = is_closed ? flux + face(index).antidiffusive.jump[k] : restart;
        flux = since_restart;
        open_before(index) = open;
        open = is_closed ? Real{} : open + 1;
      }
      Real part = rise > (IsCurved<Form> ? -1 : 0) ? (missing(k) + restart) * shared_by(open) : Real{};
      for (int index = kernel.nodes() - 1; index > 0; --index) {
        const auto is_closed = face(index).share[0] == 0;
        Real& flux = face(index).antidiffusive.flux[first_pushed + k];
        Real& jump = face(index).antidiffusive.jump[k];
        part = is_closed ? -flux * shared_by(open_before(index)) : part;
        flux = is_closed ? Real{} : flux + open_before(index) * part;
        jump = is_closed ? Real{} : jump + part;
      }
    }
  }
};

}  // namespace billow
