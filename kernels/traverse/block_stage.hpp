#pragma once

#include "kernels/traverse/whole_blocks.hpp"

namespace billow {

/// A whole Runge-Kutta stage for DG.
template <class Form, class Real, int Nodes = 0>
struct BlockStage : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::stored, Base::batch, Base::form, Base::stage, Base::nodes,
      Base::rows, Base::slot, Base::at;
  using typename Base::Team, typename Base::Values, typename Base::Parts, typename Base::Wide;
  static constexpr int teams_at_once = IsCurved<Form> ? 1 : 3;
  template <int Axis>
  using Line = BlockLine<Axis, BlockStage>;

  struct SharedNode : Base::Point {
    /// For each axis: c, until Γ is known; then at the ends of lines, the σ terms of d(state)/dt.
    Vec<Values, dimension> across;
  };
  using Node = std::conditional_t<Team::is_alone, typename Base::Point, SharedNode>;
  /// A lone thread has the room to keep the σ terms of ∂f and Z instead, which saves it F and J at each end.
  struct End {
    Vec<Real, Form::terms> derivative;
    Values dissipation;  ///< At first c.
  };
  /// One block and its part of the scratch memory.
  struct Block {
    Index pack;
    Padded<Node, Real>* points;
    Values* maxima;       ///< [axis]: Γ.
    Values* projections;  ///< [axis][line]. Threads that share a block each find their own.
    End* ends;            ///< [axis][line][end]
  };
  template <class Cursor>
  BILLOW_INLINE Block carve(Cursor& cursor, Index pack) const {
    return {pack, cursor.template take<Padded<Node, Real>>(nodes() * rows()),
            cursor.template take<Values>(dimension),
            cursor.template take<Values>(Team::is_alone ? dimension * rows() : 0),
            cursor.template take<End>(Team::is_alone ? 2 * dimension * rows() : 0)};
  }
  BILLOW_INLINE static constexpr bool is_dg() { return true; }
  BILLOW_INLINE End& end_of(const Block& block, int axis, int line, int end) const {
    return block.ends[2 * (axis * rows() + line) + end];
  }

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const GroupLoops<BlockStage> loops{*this, team, task, memory};
    Vec<Values, dimension> largest{};
    loops.each_batch(nodes(), rows(), [&](const Block& block, const Batch<batch>& node) INLINED {
      evaluate(block, node, largest);
    });
    team.barrier();
    loops.each(dimension, Constant<variables>{}, [&](const Block& block, int axis, int k) INLINED {
      Real own = Team::is_alone ? largest[axis][k] : Real{};
      if constexpr (!Team::is_alone) {
        for (int node = 0; node < nodes() * rows(); ++node)
          own = max(block.points[node].across[axis][k], own);
      }
      block.maxima[axis][k] = stage.volume_strength * own;
    });
    team.barrier();
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      loops.each_batch(rows(), Constant<2>{},
                       [&](const Block& block, const Batch<batch>& ends) INLINED { couple<a>(block, ends); });
      loops.each(Team::is_alone ? int{rows()} : 0, 1,
                 [&](const Block& block, int line, int /*unused*/) INLINED {
                   assign(block.projections[a * rows() + line], Line<a>{*this, block, line}.projection());
                 });
    });
    team.barrier();
    loops.each(nodes(), rows(), [&](const Block& block, int i, int j) INLINED { advance(block, i, j); });
  }

  /// The Points, and c. A lone thread keeps its largest c as it goes.
  BILLOW_INLINE void evaluate(const Block& block, const Batch<batch>& node,
                              Vec<Values, dimension>& largest) const {
    const auto c = form.dissipation(Base::evaluate(block, node)).coefficient;
    for (int axis = 0; Team::is_alone && axis < dimension; ++axis) {
      for (int k = 0; k < variables; ++k) largest[axis][k] = max(largest_part(c[axis][k]), largest[axis][k]);
    }
    if constexpr (Team::is_alone) {
      this->at_ends(node, [&](int b, int axis, int line, int end) INLINED {
        Parts::split(c[axis], b, end_of(block, axis, line, end).dissipation);
      });
    } else {
      for (int axis = 0; axis < dimension; ++axis)
        Parts::split(c[axis], 0, at(block.points, node.i[0], node.j[0]).across[axis]);
    }
    unrolled<batch>([&](int b) INLINED {
      stage.template prefetch_update<Real, variables>(slot(block.pack, node.i[b], node.j[b]));
    });
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, const Batch<batch>& ends) const {
    const auto across = [&](int b) INLINED -> Values& {
      if constexpr (Team::is_alone) {
        return end_of(block, Axis, ends.i[b], ends.j[b]).dissipation;
      } else {
        return this->template at<Axis>(block.points, ends.j[b] * (nodes() - 1), ends.i[b]).across[Axis];
      }
    };
    const double lift = stage.mesh.row(Axis, 0).lift;
    const Wide is_wall = this->template walls<Axis>(block.pack, ends);
    const auto out = form.point(this->template twins<Axis>(block.pack, ends));
    const auto outer = form.dissipation(out).coefficient[Axis];
    const auto penalty = interface_penalty<Axis, Form>(lift * stage.interface_strength,
                                                       Parts::template join<Vec<Wide, variables>>(across),
                                                       outer, out, is_wall);
    const auto& own = this->template end_points<Axis>(block, ends);
    if constexpr (Team::is_alone) {
      const auto jump = interface_terms<Axis, false>(form, own, out, penalty);
      unrolled<batch>([&](int b) INLINED {
        Parts::split(jump.derivative, b, end_of(block, Axis, ends.i[b], ends.j[b]).derivative);
        Parts::split(jump.dissipation, b, across(b));
      });
    } else {
      Parts::split(interface_rate<Axis, false>(form, own, out, lift * Base::outward(ends), penalty), 0,
                   across(0));
    }
  }

  BILLOW_INLINE void advance(const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    stage.mesh.template prefetch_inputs<Form, Real>(stage.input.values, slot(block.pack + 1, i, j));
    const Node& own = at(block.points, i, j);
    Rate<Real, variables> terms;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const Line<a> line{*this, block, a == 0 ? j : i};
      const int along = a == 0 ? i : j;
      if constexpr (Team::is_alone) {
        auto sums = line.template sums<false>(along, block.projections[a * rows() + line.line]);
        if (along == 0 || along == nodes() - 1) {
          const End& end = end_of(block, a, line.line, along == 0 ? 0 : 1);
          accumulate(sums.derivative, (along == 0 ? -1 : 1) * line.row(0).lift,
                     refer_to<Form::terms>(end.derivative));
          add_to(terms.forcing, end.dissipation);
        }
        sums.add_to(terms, form, own, block.maxima[a]);
      } else {
        line.template sums<false>(along, line.projection()).add_to(terms, form, own, block.maxima[a]);
      }
      hold_back_loads();
    });
    stage.add_sources(form, own, offset, terms.forcing);
    Values rate = form.rate(static_cast<const typename Base::Point&>(own), terms.split, terms.forcing);
    if constexpr (!Team::is_alone) {
      if (i == 0 || i == nodes() - 1) add_to(rate, own.across[0]);
      if (dimension > 1 && (j == 0 || j == nodes() - 1)) add_to(rate, own.across[dimension - 1]);
    }
    keep_on_surface(own, rate);
    stage.update(offset, rate, splat<Real>(stage.step) * inverse_volume(own));
  }
};

}  // namespace billow
