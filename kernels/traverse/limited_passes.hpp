#pragma once

#include "kernels/scheme/limited_line.hpp"
#include "kernels/scheme/limited_node.hpp"

namespace billow {

/// The passes of a LimitedStage over a block, in their order.
template <class Form, class Real, int Nodes>
struct LimitedPasses : LimitedBlocks<Form, Real, Nodes> {
  using Base = LimitedBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::stored, Base::form, Base::stage, Base::limiting;
  using Base::nodes, Base::rows, Base::slot, Base::at, Base::face;
  using typename Base::Block, typename Base::Team, typename Base::Values, typename Base::Point,
      typename Base::Maxima;
  /// A node's update needs the shares of the next nodes, and those need Uᴸ of theirs. So a strip of rows
  /// finds Uᴸ in so many more on either side.
  static constexpr int strip_margin = 2;

  /// What a Sweep does for a lone thread.
  BILLOW_INLINE void evaluate(const Block& block, int i, int j) const {
    const Point point = this->point(block.pack, i, j);
    static_cast<Point&>(at(block.points, i, j)) = point;
    const auto dissipation = form.dissipation(point);
    block.maxima->include(dissipation,
                          [](Real& maximum, Real value) INLINED { raise_atomically(maximum, value); });
    for (int axis = 0; axis < dimension; ++axis) {
      const int along = axis == 0 ? i : j;
      if (along == 0 || along == nodes() - 1)
        block.end_of(axis, axis == 0 ? j : i, along == 0 ? 0 : 1) = Maxima::at_end(axis, dissipation);
    }
  }

  /// Uᴸ as far as the equation's own sources.
  BILLOW_INLINE void start_low(const Block& block, int i, int j) const {
    const Point& point = at(block.points, i, j);
    auto& own = at(block.nodes, i, j);
    auto sources = empty_sum<Real, variables>();
    stage.add_forces(form, point, slot(block.pack, i, j), sources);
    const auto state = this->state(block.pack, i, j);
    for (int k = 0; k < variables; ++k) own.low[k] = state[k] + stage.step * sources[k];
    if (limiting.bounds_shocks) own.sensor = form.shock_sensor(point);
  }

  /// Both fluxes through the faces of a part of some lines.
  template <int Axis, class Loops>
  BILLOW_INLINE void find_fluxes(const Loops& loops, const Stretch& lines, const Stretch& part) const {
    using Line = LimitedLine<Axis, Form, Real, Nodes>;
    loops.each(lines.size(), Constant<2>{}, [&](const Block& block, int index, int end) INLINED {
      if (end == 0 ? part.begin == 0 : part.end == nodes()) couple<Axis>(block, lines.begin + index, end);
    });
    loops.team.barrier();
    loops.each(lines.size(), Team::is_alone ? 1 : int{nodes()},
               [&](const Block& block, int index, int node) INLINED {
                 const Line line{{*this, block, lines.begin + index}};
                 const Stretch own = Team::is_alone ? part : Stretch{node, node + 1};
                 if (Axis == 1 && part.begin > 0)
                   line.face(part.begin).antidiffusive = block.carried[line.line];
                 line.walk(own.begin, own.end);
                 if (limiting.bounds_shocks) line.sense(own.begin, own.end);
               });
    loops.team.barrier();
    loops.each(lines.size(), 1, [&](const Block& block, int index, int /*unused*/) INLINED {
      const Line line{{*this, block, lines.begin + index}};
      if (!Team::is_alone) line.join_walks();
      if constexpr (Form::has_bed) {
        if (line.is_pushed()) line.follow_bed();
      }
      if (limiting.viscous_fluxes.is_present()) line.diffuse(part.begin, part.end);

      if (Axis == 1 && part.end < nodes())
        block.carried[line.line] = line.face(part.end - 2 * strip_margin).antidiffusive;
    });
    loops.team.barrier();
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, int line, int end) const {
    const int place = end * (nodes() - 1);
    // The twins come first: whatever is loaded before their branches is spilt.
    const Real is_wall = this->is_wall(block.pack, 2 * Axis + end, line);
    const auto twin = this->template twin_inputs<Axis>(block.pack, line, end);
    const Point& point = this->template at<Axis>(block.points, place, line);
    const auto state = this->template state<Axis>(block.pack, place, line);
    const auto with = [&](const auto& outside) INLINED {
      return interface_fluxes<Axis>(form, stage,
                                    InterfaceNode<Form, Real>{point, block.end_of(Axis, line, end), state},
                                    outside, splat<Real>(2 * end - 1), is_wall);
    };
    const auto fluxes = [&]() INLINED {
      if constexpr (Team::is_alone) {
        const int side = 2 * Axis + end;
        return with(InterfaceNode<Form, Real>{block.twin(side, line), block.twin_end(side, line),
                                              slice<stored>(twin)});
      } else {
        return with(twin);
      }
    }();
    auto& between = face(block, Axis, line, end * nodes());
    assign(between.antidiffusive.flux, fluxes.antidiffusive);
    assign(between.antidiffusive.jump, {});
    between.share[0] = between.share[1] = splat<Real>(1);
    assign(this->beyond(block, Axis, line, end), fluxes.twin);
    accumulate(this->template at<Axis>(block.nodes, place, line).low, -this->gain(point, Axis, 0),
               refer_to<variables>(fluxes.low_outflow));
    limiting.note_mass(stage.mesh.layout, Axis, this->template slot<Axis>(block.pack, place, line),
                       Carrier::low + end, end == 0 ? -fluxes.low_outflow[0] : fluxes.low_outflow[0]);
  }

  /// The case's sources come last, so that a sink knows what there is.
  BILLOW_INLINE void finish_low(const Block& block, int i, int j) const {
    const Point& point = at(block.points, i, j);
    auto& own = at(block.nodes, i, j);
    if (stage.source.size() > 0) {
      const Index offset = slot(block.pack, i, j);
      auto given = stage.template given_sources<Real, variables>(point, offset);
      for (int k = 0; k < variables; ++k) given[k] *= stage.step;
      if constexpr (Form::has_bed) {
        if (limiting.sinks.damps_films()) damp_drag(given, min(own.low[0], point.state[0]), offset);
      }
      Values before;
      assign(before, own.low);
      form.take_sources(own.low, given, limiting.least_speed);
      stage.mesh.store(limiting.sinks.taken, offset, difference(own.low, before));
    }
    assign(own.extremes, form.extremes(point, own.low));
  }

  /// In a film, a drag that is too stiff for the stage brings the water to its balance and no further.
  BILLOW_INLINE void damp_drag(Values& gain, Real depth, Index offset) const {
    const auto slopes = stage.mesh.template load<Real, 1 + dimension>(limiting.sinks.slopes, offset);
    const Real stiffness = stage.step * max(-slopes[1], -slopes[dimension]);
    const Real kept =
        depth < limiting.sinks.film_depth ? affordable(max(depth, Real{}), stiffness) : splat<Real>(1);
    for (int k = 1; k < variables; ++k) gain[k] *= kept;
  }

  BILLOW_INLINE void bound(const Block& block, int i, int j) const {
    if constexpr (Team::is_alone) {
      const Index offset = slot(block.pack, i, j);
      if (this->is_kept_whole())
        stage.mesh.template prefetch_inputs<Form, Real>(stage.input.values, slot(block.next_evaluated, i, j));
      stage.template prefetch_update<Real, variables>(offset);
      if (i == 0 || j == 0 || i == nodes() - 1 || j == nodes() - 1)
        stage.mesh.template prefetch<Real, dimension>(limiting.shares, offset);
    }
    const LimitedNode<Form, Real, Nodes> node{*this, block, {i, j}};
    if (any(!this->is_calm(block)) && !node.is_far_from_bounds()) node.bound();
  }

  BILLOW_INLINE void advance(const Team& team, const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    const Point& point = at(block.points, i, j);
    const auto& node = at(block.nodes, i, j);
    const auto is_calm = this->is_calm(block);
    Values euler;
    assign(euler, node.low);
    Real limited{};
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int along = a == 0 ? i : j;
      const auto factor = this->gain(point, a, along);
      unrolled<2>([&](int end) INLINED {
        const auto& between = face(block, a, a == 0 ? j : i, along + end);
        const Real share = is_calm ? splat<Real>(1) : min(between.share[0], between.share[1]);
        const Values flux = between.template seen_from<a>(1 - end);
        for (int k = 0; k < variables; ++k) euler[k] += (end == 0 ? factor : -factor) * share * flux[k];
        limiting.note_mass(stage.mesh.layout, a, offset, Carrier::extra + end, share * flux[0]);
        limited = share < 1 ? limited + 0.5 : limited;
        if (along == end * (nodes() - 1))
          as<Real>(limiting.shares(offset + a * stage.mesh.template variable_stride<Real>())) = share;
      });
    });
    if constexpr (Form::has_bed) limited = point.state[0] > 0 ? limited : Real{};  // As in an idle pack.
    if (any(limited > 0)) team.add(as<Real>(limiting.limited_count(block.pack * width<Real>)), limited);
    Values result;
    assign(result, euler);
    stage.add_bases(offset, euler, result, stage.base_count);
    keep_on_surface(point, result);
    form.tidy(result);
    // The step was too long for the low-order scheme: spoil the state, so that the step is done again.
    result[0] = (form.is_admissible(node.extremes) | is_calm) ? result[0] : splat<Real>(NAN);
    if constexpr (Team::is_alone && MayBeCalm<Form>) {  // The calm lanes have their result already.
      const auto done = stage.mesh.template load<Real, variables>(stage.output, offset);
      for (int k = 0; k < variables; ++k) result[k] = is_calm ? done[k] : result[k];
    }
    stage.mesh.store(stage.output, offset, result);
  }
};

}  // namespace billow
