#pragma once

#include "kernels/scheme/limited_line.hpp"
#include "kernels/scheme/limited_node.hpp"

namespace billow {

/// A forward-Euler stage as a blend of subcell fluxes, after Hu, Adams and Shu (2013) and Lin, Chan and
/// Tomas (2023). Each face passes Φᴸ + θ (Φ − Φᴸ), where Φ gives the high-order scheme, Φᴸ keeps the state
/// admissible, and θ is the largest share that both of its nodes can afford. Φ is a running sum along a line,
/// so a team holds whole blocks, of any operator.
template <class Form, class Real, int Nodes = 0>
struct LimitedStage : LimitedBlocks<Form, Real, Nodes> {
  using Base = LimitedBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::stored, Base::form, Base::stage, Base::limiting;
  using Base::nodes, Base::rows, Base::slot, Base::point, Base::work, Base::faces, Base::end_of;
  using typename Base::Block, typename Base::Team, typename Base::Values;
  static constexpr int batch = Team::batch;
  using Parts = Together<Real, batch>;

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const GroupLoops<LimitedStage> loops{*this, team, task, memory};
    const auto each = [&](int first, int columns, int lines, const auto& body) INLINED {
      loops.each(columns, lines,
                 [&](const Block& block, int i, int j) INLINED { body(block, first + i, j); });
      team.barrier();
    };
    const auto find_fluxes = [&](auto axis, int first, int lines) INLINED {
      constexpr int a = decltype(axis)::value;
      loops.each_batch(lines, Constant<2>{}, [&](const Block& block, Batch<batch> at) INLINED {
        for (int b = 0; b < batch; ++b) at.i[b] += first;
        couple<a>(block, at);
      });
      team.barrier();
      each(first, lines, 1, [&](const Block& block, int index, int /*unused*/) INLINED {
        const LimitedLine<a, Form, Real, Nodes> line{*this, block, index};
        line.walk();
        if (limiting.bounds_shocks) line.sense();
      });
    };

    each(0, 1, 1, [&](const Block& block, int /*i*/, int /*j*/) INLINED {
      *block.maxima = {{}, {}, filled<Real, variables>(splat<Real>(-HUGE_VAL))};
    });
    loops.each_batch(nodes(), rows(),
                     [&](const Block& block, const Batch<batch>& at) INLINED { evaluate(team, block, at); });
    team.barrier();
    find_fluxes(Constant<0>{}, 0, rows());
    team.in_phases(
        nodes(),
        [&](int first, int columns) INLINED {
          if constexpr (dimension > 1) find_fluxes(Constant<1>{}, first, columns);
          each(first, columns, rows(), [&](const Block& block, int i, int j) INLINED {
            if (stage.source.size() > 0) {
              auto gain = stage.mesh.template load<Real, variables>(stage.source, slot(block.pack, i, j));
              for (int k = 0; k < variables; ++k) gain[k] *= stage.step;
              form.take_sources(work(block, i, j).low, gain, limiting.least_speed);
            }
            assign(work(block, i, j).extremes, form.extremes(point(block, i, j), work(block, i, j).low));
          });
        },
        [&](int first, int columns) INLINED {
          each(first, columns, rows(), [&](const Block& block, int i, int j) INLINED { bound(block, i, j); });
        },
        [&](int first, int columns) INLINED {
          each(first, columns, rows(),
               [&](const Block& block, int i, int j) INLINED { advance(team, block, i, j); });
        });
  }

  /// The pointwise values, the block's maxima, and Uᴸ as far as the equation's own sources.
  BILLOW_INLINE void evaluate(const Team& team, const Block& block, const Batch<batch>& at) const {
    const auto points = points_of<Real, batch>(
        form, [&](int b) INLINED { return this->state(block.pack, at.i[b], at.j[b]); });
    unrolled<batch>([&](int b) INLINED { Parts::split(points, b, point(block, at.i[b], at.j[b])); });
    const auto dissipation = form.dissipation(points);
    for (int axis = 0; axis < dimension; ++axis) {
      team.raise(block.maxima->speed[axis], largest_part(dissipation.speed[axis]));
      for (int k = 0; k < variables; ++k)
        team.raise(block.maxima->coefficient[axis][k], largest_part(dissipation.coefficient[axis][k]));
    }
    for (int k = 0; k < variables; ++k)
      team.raise(block.maxima->negated_scale[k], largest_part(-dissipation.scale[k]));
    this->at_ends(at, [&](int b, int axis, int line, int end) INLINED {
      Parts::split(along_axis(axis, dissipation), b, end_of(block, axis, line, end).dissipation);
      if (axis == 1) stage.input.template prefetch_twins<Real, stored>(stage.mesh, block.pack, 2 + end, line);
    });

    unrolled<batch>([&](int b) INLINED {
      auto sources = empty_sum<Real, variables>();
      form.add_sources(point(block, at.i[b], at.j[b]), sources);
      const auto node = this->state(block.pack, at.i[b], at.j[b]);
      for (int k = 0; k < variables; ++k)
        work(block, at.i[b], at.j[b]).low[k] = node[k] + stage.step * sources[k];
      if (limiting.bounds_shocks)
        work(block, at.i[b], at.j[b]).sensor = form.shock_sensor(point(block, at.i[b], at.j[b]));
    });
  }

  /// The indices are lines and their ends.
  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, const Batch<batch>& at) const {
    using Wide = typename Parts::Wide;
    const auto along = [&](int b) INLINED { return at.j[b] * (nodes() - 1); };
    // The twins come first: whatever is loaded before their branches is spilt.
    const auto twins = Parts::template join<Vec<Wide, stored>>([&](int b) INLINED {
      return stage.input.template twins<Real, stored>(stage.mesh, block.pack, 2 * Axis + at.j[b], at.i[b]);
    });
    const auto points =
        Parts::template join<typename Form::template Point<Wide>>([&](int b) INLINED -> const auto& {
          return this->template point<Axis>(block, along(b), at.i[b]);
        });
    const auto dissipation =
        Parts::template join<AxisDissipation<Wide, variables>>([&](int b) INLINED -> const auto& {
          return end_of(block, Axis, at.i[b], at.j[b]).dissipation;
        });
    const auto states = Parts::template join<Vec<Wide, stored>>(
        [&](int b) INLINED { return this->template state<Axis>(block.pack, along(b), at.i[b]); });
    const auto outward =
        Parts::template join<Wide>([&](int b) INLINED { return splat<Real>(2 * at.j[b] - 1); });
    const auto fluxes = interface_fluxes<Axis>(form, stage, points, dissipation, states, twins, outward);
    unrolled<batch>([&](int b) INLINED {
      auto& face = faces(block, Axis, at.i[b])[at.j[b] * nodes()];
      Parts::split(fluxes.antidiffusive, b, face.antidiffusive.flux);
      face.antidiffusive.jump = Real{};
      face.share[0] = face.share[1] = splat<Real>(1);
      Parts::split(fluxes.twin, b, end_of(block, Axis, at.i[b], at.j[b]).twin);
      Values outflow;
      Parts::split(fluxes.low_outflow, b, outflow);
      accumulate(this->template work<Axis>(block, along(b), at.i[b]).low,
                 -2 * stage.mesh.row(Axis, 0).lift * stage.step, refer_to<variables>(outflow));
    });
  }

  BILLOW_INLINE void bound(const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    stage.mesh.template prefetch<Real, stored>(stage.input.values, slot(block.pack + 1, i, j));
    stage.template prefetch_update<Real, variables>(offset);
    if (i == 0 || j == 0 || i == nodes() - 1 || j == nodes() - 1)
      stage.mesh.template prefetch<Real, dimension>(limiting.shares, offset);
    const LimitedNode<Form, Real, Nodes> node{*this, block, {i, j}};
    if (!node.is_far_from_bounds()) node.bound();
  }

  BILLOW_INLINE void advance(const Team& team, const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    const auto& node = work(block, i, j);
    Values euler;
    assign(euler, node.low);
    Real limited{};
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int along = a == 0 ? i : j;
      const double factor = 2 * stage.mesh.row(a, along).lift * stage.step;
      unrolled<2>([&](int end) INLINED {
        const auto& face = faces(block, a, a == 0 ? j : i)[along + end];
        const Real share = min(face.share[0], face.share[1]);
        const Values flux = face.template seen_from<a>(1 - end);
        for (int k = 0; k < variables; ++k) euler[k] += (end == 0 ? factor : -factor) * share * flux[k];
        if (end == 1) limited = share < 1 ? limited + 1 : limited;
        if (along == end * (nodes() - 1))
          as<Real>(limiting.shares(offset + a * stage.mesh.template variable_stride<Real>())) = share;
      });
    });
    if (any(limited > 0)) team.add(as<Real>(limiting.limited_count(block.pack * width<Real>)), limited);
    Values result;
    assign(result, euler);
    stage.add_bases(offset, euler, result);
    form.tidy(result);
    // The step was too long for the low-order scheme: spoil the state, so that the step is done again.
    result[0] = form.is_admissible(node.extremes) ? result[0] : splat<Real>(NAN);
    stage.mesh.store(stage.output, offset, result);
  }
};

}  // namespace billow
