#pragma once

#include "kernels/scheme/limited_line.hpp"
#include "kernels/scheme/limited_node.hpp"
#include "kernels/traverse/dry_land.hpp"

namespace billow {

/// A forward-Euler stage as a blend of subcell fluxes, after Hu, Adams and Shu (2013) and Lin, Chan and
/// Tomas (2023). Each face passes Φᴸ + θ (Φ − Φᴸ), where Φ gives the high-order scheme, Φᴸ keeps the state
/// admissible, and θ is the largest share that both of its nodes can afford. Φ is a running sum along a line,
/// so a team holds whole blocks, of any operator.
template <class Form, class Real, int Nodes = 0>
struct LimitedStage : LimitedBlocks<Form, Real, Nodes> {
  using Base = LimitedBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::stored, Base::batch, Base::form, Base::stage, Base::limiting;
  using Base::nodes, Base::rows, Base::slot, Base::at, Base::faces, Base::end_of;
  using typename Base::Block, typename Base::Team, typename Base::Values, typename Base::Parts,
      typename Base::Wide;
  using Loops = GroupLoops<LimitedStage>;
  static constexpr int teams_at_once = 1;

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Loops loops{*this, team, task, memory};
    if constexpr (Form::has_bed) {
      if (limiting.idle.size() > 0 && passes_over_dry_land(*this, team, task)) return;
    }
    const int height = rows();
    const auto at_nodes = [&](int first, int columns, const auto& body) INLINED {
      loops.each(columns, height,
                 [&](const Block& block, int i, int j) INLINED { body(block, first + i, j); });
      team.barrier();
    };
    loops.each(1, 1, [&](const Block& block, int /*i*/, int /*j*/) INLINED {
      *block.maxima = {{}, {}, filled<Real, variables>(splat<Real>(-HUGE_VAL))};
    });
    team.barrier();
    loops.each_batch(nodes(), rows(),
                     [&](const Block& block, const Batch<batch>& node) INLINED { evaluate(block, node); });
    team.barrier();
    find_fluxes<0>(loops, 0, rows());
    team.in_phases(
        nodes(),
        [&](int first, int columns) INLINED {
          if constexpr (dimension > 1) find_fluxes<1>(loops, first, columns);
          at_nodes(first, columns,
                   [&](const Block& block, int i, int j) INLINED { finish_low(block, i, j); });
        },
        [&](int first, int columns) INLINED {
          at_nodes(first, columns, [&](const Block& block, int i, int j) INLINED { bound(block, i, j); });
        },
        [&](int first, int columns) INLINED {
          at_nodes(first, columns,
                   [&](const Block& block, int i, int j) INLINED { advance(team, block, i, j); });
        });
  }

  /// The Points, the block's maxima, and Uᴸ as far as the equation's own sources.
  BILLOW_INLINE void evaluate(const Block& block, const Batch<batch>& node) const {
    const auto dissipation = form.dissipation(Base::evaluate(block, node));
    const auto raise = [](Real& maximum, const Wide& value) INLINED {
      if constexpr (Team::is_alone) {
        maximum = max(largest_part(value), maximum);
      } else {
        raise_atomically(maximum, value);
      }
    };
    for (int axis = 0; axis < dimension; ++axis) {
      raise(block.maxima->speed[axis], dissipation.speed[axis]);
      for (int k = 0; k < variables; ++k)
        raise(block.maxima->coefficient[axis][k], dissipation.coefficient[axis][k]);
    }
    for (int k = 0; k < variables; ++k) raise(block.maxima->negated_scale[k], -abs(dissipation.scale[k]));
    this->at_ends(node, [&](int b, int axis, int line, int end) INLINED {
      Parts::split(along_axis(axis, dissipation), b, end_of(block, axis, line, end).dissipation);
      if (axis == 1) stage.input.template prefetch_twins<Real, stored>(stage.mesh, block.pack, 2 + end, line);
    });
    unrolled<batch>([&](int b) INLINED {
      auto& own = at(block.points, node.i[b], node.j[b]);
      auto sources = empty_sum<Real, variables>();
      stage.add_forces(form, own, slot(block.pack, node.i[b], node.j[b]), sources);
      const auto state = this->state(block.pack, node.i[b], node.j[b]);
      for (int k = 0; k < variables; ++k) own.low[k] = state[k] + stage.step * sources[k];
      if (limiting.bounds_shocks) own.sensor = form.shock_sensor(own);
    });
  }

  /// Both fluxes through every face of some lines.
  template <int Axis>
  BILLOW_INLINE void find_fluxes(const Loops& loops, int first, int lines) const {
    using Line = LimitedLine<Axis, Form, Real, Nodes>;
    loops.each_batch(lines, Constant<2>{}, [&](const Block& block, Batch<batch> ends) INLINED {
      for (int b = 0; b < batch; ++b) ends.i[b] += first;
      couple<Axis>(block, ends);
    });
    loops.team.barrier();
    loops.each(lines, Team::is_alone ? 1 : int{nodes()},
               [&](const Block& block, int index, int node) INLINED {
                 const Line line{{*this, block, first + index}};
                 const int begin = Team::is_alone ? 0 : node;
                 const int end = Team::is_alone ? int{nodes()} : node + 1;
                 line.walk(begin, end);
                 if (limiting.bounds_shocks) line.sense(begin, end);
               });
    loops.team.barrier();
    loops.each(lines, 1, [&](const Block& block, int index, int /*unused*/) INLINED {
      const Line line{{*this, block, first + index}};
      if (!Team::is_alone) line.join_walks();
      if constexpr (Form::has_bed) {
        if (line.is_pushed()) line.follow_bed();
      }
      if (limiting.viscous_fluxes.is_present()) line.diffuse();
    });
    loops.team.barrier();
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, const Batch<batch>& ends) const {
    const auto place = [&](int b) INLINED { return ends.j[b] * (nodes() - 1); };
    // The twins come first: whatever is loaded before their branches is spilt.
    const Wide is_wall = this->template walls<Axis>(block.pack, ends);
    const auto twins = this->template twins<Axis>(block.pack, ends);
    const auto dissipation =
        Parts::template join<AxisDissipation<Wide, variables>>([&](int b) INLINED -> const auto& {
          return end_of(block, Axis, ends.i[b], ends.j[b]).dissipation;
        });
    const auto states = Parts::template join<Vec<Wide, stored>>(
        [&](int b) INLINED { return this->template state<Axis>(block.pack, place(b), ends.i[b]); });
    const auto fluxes = interface_fluxes<Axis>(form, stage, this->template end_points<Axis>(block, ends),
                                               dissipation, states, twins, Base::outward(ends), is_wall);
    unrolled<batch>([&](int b) INLINED {
      auto& face = faces(block, Axis, ends.i[b])[ends.j[b] * nodes()];
      Parts::split(fluxes.antidiffusive, b, face.antidiffusive.flux);
      assign(face.antidiffusive.jump, {});
      face.share[0] = face.share[1] = splat<Real>(1);
      Parts::split(fluxes.twin, b, end_of(block, Axis, ends.i[b], ends.j[b]).twin);
      Values outflow;
      Parts::split(fluxes.low_outflow, b, outflow);
      auto& node = this->template at<Axis>(block.points, place(b), ends.i[b]);
      accumulate(node.low, -this->gain(node, Axis, 0), refer_to<variables>(outflow));
      limiting.note_mass(stage.mesh.layout, Axis, this->template slot<Axis>(block.pack, place(b), ends.i[b]),
                         Carrier::low + ends.j[b], ends.j[b] == 0 ? -outflow[0] : outflow[0]);
    });
  }

  /// The case's sources come last, so that a sink knows what there is.
  BILLOW_INLINE void finish_low(const Block& block, int i, int j) const {
    auto& own = at(block.points, i, j);
    if (stage.source.size() > 0) {
      auto given = stage.template given_sources<Real, variables>(own, slot(block.pack, i, j));
      for (int k = 0; k < variables; ++k) given[k] *= stage.step;
      form.take_sources(own.low, given, limiting.least_speed);
    }
    assign(own.extremes, form.extremes(own, own.low));
  }

  BILLOW_INLINE void bound(const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    stage.mesh.template prefetch_inputs<Form, Real>(stage.input.values, slot(block.pack + 1, i, j));
    stage.template prefetch_update<Real, variables>(offset);
    if (i == 0 || j == 0 || i == nodes() - 1 || j == nodes() - 1)
      stage.mesh.template prefetch<Real, dimension>(limiting.shares, offset);
    const LimitedNode<Form, Real, Nodes> node{*this, block, {i, j}};
    if (!node.is_far_from_bounds()) node.bound();
  }

  BILLOW_INLINE void advance(const Team& team, const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    const auto& node = at(block.points, i, j);
    Values euler;
    assign(euler, node.low);
    Real limited{};
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int along = a == 0 ? i : j;
      const auto factor = this->gain(node, a, along);
      unrolled<2>([&](int end) INLINED {
        const auto& face = faces(block, a, a == 0 ? j : i)[along + end];
        const Real share = min(face.share[0], face.share[1]);
        const Values flux = face.template seen_from<a>(1 - end);
        for (int k = 0; k < variables; ++k) euler[k] += (end == 0 ? factor : -factor) * share * flux[k];
        limiting.note_mass(stage.mesh.layout, a, offset, Carrier::extra + end, share * flux[0]);
        limited = share < 1 ? limited + 0.5 : limited;
        if (along == end * (nodes() - 1))
          as<Real>(limiting.shares(offset + a * stage.mesh.template variable_stride<Real>())) = share;
      });
    });
    if constexpr (Form::has_bed) limited = node.state[0] > 0 ? limited : Real{};  // As in an idle pack.
    if (any(limited > 0)) team.add(as<Real>(limiting.limited_count(block.pack * width<Real>)), limited);
    Values result;
    assign(result, euler);
    stage.add_bases(offset, euler, result);
    keep_on_surface(node, result);
    form.tidy(result);
    // The step was too long for the low-order scheme: spoil the state, so that the step is done again.
    result[0] = form.is_admissible(node.extremes) ? result[0] : splat<Real>(NAN);
    stage.mesh.store(stage.output, offset, result);
  }
};

}  // namespace billow
