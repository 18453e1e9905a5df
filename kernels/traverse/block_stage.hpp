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

  struct Node : Base::Point {
    /// For each axis: c, until Γ is known; then at the ends of lines, the σ terms.
    Vec<Values, dimension> across;
  };
  /// One block and its part of the scratch memory.
  struct Block {
    Index pack;
    Padded<Node, Real>* points;
    Values* maxima;       ///< [axis]: Γ.
    Values* projections;  ///< [axis][line]. Threads that share a block each find their own.
  };
  template <class Cursor>
  BILLOW_INLINE Block carve(Cursor& cursor, Index pack) const {
    return {pack, cursor.template take<Padded<Node, Real>>(nodes() * rows()),
            cursor.template take<Values>(dimension),
            cursor.template take<Values>(Team::is_alone ? dimension * rows() : 0)};
  }
  BILLOW_INLINE static constexpr bool is_dg() { return true; }

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const GroupLoops<BlockStage> loops{*this, team, task, memory};
    Vec<Values, dimension> largest{};
    loops.each_batch(nodes(), rows(), [&](const Block& block, const Batch<batch>& node) INLINED {
      evaluate(block, node, largest);
    });
    team.barrier();
    loops.each(dimension, Constant<variables>{}, [&](const Block& block, int axis, int k) INLINED {
      Real own = Team::is_alone ? largest[axis][k] : Real{};
      for (int node = 0; !Team::is_alone && node < nodes() * rows(); ++node)
        own = max(block.points[node].across[axis][k], own);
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
    unrolled<batch>([&](int b) INLINED {
      for (int axis = 0; axis < dimension; ++axis) {
        const int place = axis == 0 ? node.i[b] : node.j[b];
        if (!Team::is_alone || place == 0 || place == nodes() - 1)
          Parts::split(c[axis], b, at(block.points, node.i[b], node.j[b]).across[axis]);
      }
      stage.template prefetch_update<Real, variables>(slot(block.pack, node.i[b], node.j[b]));
    });
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, const Batch<batch>& ends) const {
    const auto across = [&](int b) INLINED -> Values& {
      return this->template at<Axis>(block.points, ends.j[b] * (nodes() - 1), ends.i[b]).across[Axis];
    };
    const double lift = stage.mesh.row(Axis, 0).lift;
    const Wide is_wall = this->template walls<Axis>(block.pack, ends);
    const auto out = form.point(this->template twins<Axis>(block.pack, ends));
    const auto outer = form.dissipation(out).coefficient[Axis];
    const auto penalty = interface_penalty<Axis, Form>(lift * stage.interface_strength,
                                                       Parts::template join<Vec<Wide, variables>>(across),
                                                       outer, out, is_wall);
    const auto rate = interface_rate<Axis, false>(form, this->template end_points<Axis>(block, ends), out,
                                                  lift * Base::outward(ends), penalty);
    unrolled<batch>([&](int b) INLINED { Parts::split(rate, b, across(b)); });
  }

  BILLOW_INLINE void advance(const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    stage.mesh.template prefetch_inputs<Form, Real>(stage.input.values, slot(block.pack + 1, i, j));
    const Node& own = at(block.points, i, j);
    Rate<Real, variables> terms;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const Line<a> line{*this, block, a == 0 ? j : i};
      Values projection;
      if constexpr (Team::is_alone) {
        assign(projection, block.projections[a * rows() + line.line]);
      } else {
        projection = line.projection();
      }
      line.template sums<false>(a == 0 ? i : j, projection).add_to(terms, form, own, block.maxima[a]);
      hold_back_loads();
    });
    stage.add_sources(form, own, offset, terms.forcing);
    Values rate = form.rate(static_cast<const typename Base::Point&>(own), terms.split, terms.forcing);
    if (i == 0 || i == nodes() - 1) add_to(rate, own.across[0]);
    if (dimension > 1 && (j == 0 || j == nodes() - 1)) add_to(rate, own.across[dimension - 1]);
    keep_on_surface(own, rate);
    stage.update(offset, rate, splat<Real>(stage.step) * inverse_volume(own));
  }
};

}  // namespace billow
