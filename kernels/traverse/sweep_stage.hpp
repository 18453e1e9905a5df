#pragma once

#include "kernels/scheme/dg_derivative.hpp"
#include "kernels/traverse/sweep.hpp"

namespace billow {

/// A whole Runge-Kutta stage for DG, by a lone thread. Its loops are short, so that their values fit the
/// registers.
template <class Form, class Real, int Nodes = 0>
struct SweepStage : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::form, Base::stage, Base::nodes, Base::rows, Base::slot,
      Base::at;
  using typename Base::Team, typename Base::Values, typename Base::Point;
  using Packs = Sweep<Base, PlainMaxima<Real, dimension, variables>>;
  using Block = typename Packs::Block;
  using Derivatives = Vec<Real, Form::terms>;
  static constexpr int teams_at_once = 1;
  /// Loops of their own for sources and the update pay where the rate takes all of AVX2's registers, as a
  /// gas's does.
  static constexpr bool updates_apart = Form::terms > 6;

  /// Z along a line, but for the factors that depend on the node alone.
  struct Line {
    Values projection;  ///< Γ S g: DG's S has rank one, so one sum serves the line.
    Vec<Values, 2> ends;
  };
  struct Scratch {
    Packs packs;
    Vec<Derivatives*, 2> derivatives;  ///< Along x, of every line; along y, of one.
    Line* lines;                       ///< [axis][line]
    Values* rates;                     ///< 𝒥 · d(state)/dt
  };
  template <class Cursor>
  BILLOW_INLINE Scratch carve(Cursor& cursor, Index /*pack*/) const {
    return {{*this, cursor},
            {cursor.template take<Derivatives>(nodes() * rows()), cursor.template take<Derivatives>(nodes())},
            cursor.template take<Line>(dimension * rows()),
            cursor.template take<Values>(nodes() * rows())};
  }

  BILLOW_INLINE void operator()(const Team& team, Index share, double* memory) const {
    ScratchCursor<true> cursor{memory};
    const Scratch scratch = carve(cursor, 0);
    const auto advance = [&](const Block& block) INLINED {
      for_each_axis<dimension>([&](auto backwards) INLINED {
        constexpr int a = dimension - 1 - decltype(backwards)::value;  // y first: it lies in order in memory.
        team.for_each(1, rows(), 1, [&](int /*block*/, int line, int /*unused*/) INLINED {
          dissipate<a>(block, line, scratch.lines[a * rows() + line]);
          if constexpr (a == 0) differentiate<0>(block, line, scratch.derivatives[0] + line * this->nodes());
        });
      });
      team.for_each(1, nodes(), rows(), [&](int /*block*/, int i, int j) INLINED {
        if constexpr (dimension > 1) {
          if (j == 0) differentiate<1>(block, i, scratch.derivatives[1]);
        }
        find_rate(block, scratch, i, j);
      });
      if constexpr (updates_apart) update_all(block, scratch.rates);
    };
    scratch.packs.run(
        share, [](Index /*turn*/) INLINED { return true; }, advance);
  }

  template <int Axis>
  BILLOW_INLINE void dissipate(const Block& block, int line, Line& result) const {
    Along<Axis, Form, Real> sums;
    for (int node = 0; node < nodes(); ++node)
      sums.dissipate(form, stage.mesh.row(Axis, node).mode,
                     this->template at<Axis>(block.points, node, line));
    for (int k = 0; k < variables; ++k)
      result.projection[k] = block.maxima->coefficient[Axis][k] * sums.dissipation[k];
    unrolled<2>([&](int end) INLINED {
      const int side = 2 * Axis + end;
      const Point& own = this->template at<Axis>(block.points, end * (nodes() - 1), line);
      const auto penalty =
          interface_penalty<Axis, Form>(1, block.end_of(Axis, line, end), block.twin_end(side, line), own,
                                        this->is_wall(block.pack, side, line));
      const Point& out = block.twin(side, line);
      assign(result.ends[end], interface_terms<Axis>(form, own, out, penalty).dissipation);
    });
  }

  /// An unrolled kernel takes its short sums at each node instead.
  template <int Axis>
  BILLOW_INLINE void differentiate(const Block& block, int line, Derivatives* derivatives) const {
    if constexpr (Nodes == 0) {
      const auto start = [](const auto& point) INLINED { return reinterpret_cast<const Real*>(&point); };
      const auto& first = this->template at<Axis>(block.points, 0, line);
      const auto members = member_offsets(form.template differentiated<Axis>(first), first);
      line_derivative_for<Real>(nodes())(
          &stage.mesh.coefficients(stage.mesh.halves[Axis]),
          {start(first),
           {start(block.twin(2 * Axis, line)), start(block.twin(2 * Axis + 1, line))},
           static_cast<int>(start(this->template at<Axis>(block.points, 1, line)) - start(first)),
           members.values,
           Form::terms},
          derivatives->values);
    }
  }

  /// ∂f at a node. As in differentiate_line(), the diagonal is left out.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Derivatives short_sums(const Block& block, int node, int line) const {
    const Row& row = stage.mesh.row(Axis, node);
    Along<Axis, Form, Real> sums;
    for (int k = 0; k < nodes() - 1; ++k) {
      const int other = k < node ? k : k + 1;
      sums.differentiate(form, stage.mesh.coefficients(row.band.start + 2 * other),
                         this->template at<Axis>(block.points, other, line));
    }
    if (node == 0 || node == nodes() - 1)
      sums.differentiate(form, node == 0 ? -row.lift : row.lift,
                         block.twin(2 * Axis + (node == 0 ? 0 : 1), line));
    return sums.derivative;
  }

  BILLOW_INLINE void find_rate(const Block& block, const Scratch& scratch, int i, int j) const {
    stage.mesh.template prefetch_inputs<Form, Real>(stage.input.values, slot(block.next_evaluated, i, j));
    stage.mesh.template prefetch<Real, variables>(stage.output, slot(block.next_advanced, i, j));
    const Point& own = at(block.points, i, j);
    Rate<Real, variables> terms;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int node = a == 0 ? i : j;
      const int line = a == 0 ? j : i;
      if constexpr (Nodes > 0) {
        add_to(terms.split, form.template divergence<a>(own, short_sums<a>(block, node, line)));
      } else {
        add_to(terms.split,
               form.template divergence<a>(own, scratch.derivatives[a][a == 0 ? j * nodes() + i : j]));
      }
    });
    for (int axis = 0; axis < dimension; ++axis) {
      const int node = axis == 0 ? i : j;
      const Row& row = stage.mesh.row(axis, node);
      const Line& line = scratch.lines[axis == 0 ? j : rows() + i];
      accumulate(terms.forcing, stage.volume_strength * row.mode_lift, refer_to<variables>(line.projection));
      if (node == 0 || node == nodes() - 1)
        accumulate(terms.forcing, stage.interface_strength * row.lift,
                   refer_to<variables>(line.ends[node == 0 ? 0 : 1]));
    }
    if (!updates_apart) stage.add_sources(form, own, slot(block.pack, i, j), terms.forcing);
    const Values rate = form.rate(own, terms.split, terms.forcing);
    const int node = i * rows() + j;
    updates_apart ? assign(scratch.rates[node], rate) : update(block, node, rate, stage.base_count);
  }

  BILLOW_INLINE void update_all(const Block& block, Values* rates) const {
    const int count = nodes() * rows();
    for (int node = 0; stage.has_sources() && node < count; ++node) {
      const Point& own = block.points[node];
      auto sources = empty_sum<Real, variables>();
      stage.add_sources(form, own, slot(block.pack, 0, node), sources);
      add_to(rates[node], form.rate(own, Values{}, sources));
    }
    for_each_axis<max_bases + 1>([&](int bases) INLINED {
      for (int node = 0; stage.base_count == bases && node < count; ++node)
        update(block, node, rates[node], bases);
    });
  }

  /// `bases` is the stage's count of them.
  BILLOW_INLINE void update(const Block& block, int node, const Values& found, int bases) const {
    for (int base = 0; base < max_bases; ++base) {
      if (base < bases)
        stage.mesh.template prefetch<Real, variables>(stage.bases[base], slot(block.next_advanced, 0, node));
    }
    const Point& own = block.points[node];
    Values rate;
    assign(rate, found);
    keep_on_surface(own, rate);
    stage.update(slot(block.pack, 0, node), rate, splat<Real>(stage.step) * inverse_volume(own), bases);
  }
};

}  // namespace billow
