#pragma once

#include "kernels/traverse/whole_blocks.hpp"

namespace billow {

/// A whole Runge-Kutta stage for DG, by threads that share the nodes of some blocks.
template <class Form, class Real>
struct BlockStage : WholeBlocks<Form, Real, 0> {
  using Base = WholeBlocks<Form, Real, 0>;
  using Base::dimension, Base::variables, Base::form, Base::stage, Base::nodes, Base::rows, Base::slot,
      Base::at;
  using typename Base::Team, typename Base::Values, typename Base::Point;
  static constexpr int teams_at_once = IsCurved<Form> ? 1 : 3;

  struct Node : Point {
    /// For each axis: c, until Γ is known. Then the ends of a line keep the σ terms of d(state)/dt here, and
    /// its second node the line's projection.
    Vec<Values, dimension> across;
  };
  /// One block and its part of the scratch memory.
  struct Block {
    Index pack;
    Padded<Node, Real>* points;
    Values* maxima;  ///< [axis]: Γ.
  };
  template <class Cursor>
  BILLOW_INLINE Block carve(Cursor& cursor, Index pack) const {
    return {pack, cursor.template take<Padded<Node, Real>>(nodes() * rows()),
            cursor.template take<Values>(dimension)};
  }

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const GroupLoops<BlockStage> loops{*this, team, task, memory};
    loops.each(nodes(), rows(), [&](const Block& block, int i, int j) INLINED {
      Node& node = at(block.points, i, j);
      const Point point = this->point(block.pack, i, j);
      static_cast<Point&>(node) = point;
      node.across = form.dissipation(point).coefficient;
    });
    team.barrier();
    loops.each(dimension, variables, [&](const Block& block, int axis, int k) INLINED {
      Real largest{};
      for (int node = 0; node < nodes() * rows(); ++node)
        largest = max(block.points[node].across[axis][k], largest);
      block.maxima[axis][k] = stage.volume_strength * largest;
    });
    team.barrier();
    for_each_axis<dimension>([&](auto axis) INLINED {
      loops.each(rows(), 2, [&](const Block& block, int line, int end) INLINED {
        couple<decltype(axis)::value>(block, line, end);
      });
      loops.each(nodes() > 2 ? int{rows()} : 0, 1,
                 [&](const Block& block, int index, int /*unused*/) INLINED {
                   constexpr int a = decltype(axis)::value;
                   const BlockLine<a, BlockStage> line{*this, block, index};
                   line.point(1).across[a] = line.projection();
                 });
    });
    team.barrier();
    loops.each(nodes(), rows(), [&](const Block& block, int i, int j) INLINED { advance(block, i, j); });
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, int line, int end) const {
    Node& node = this->template at<Axis>(block.points, end * (nodes() - 1), line);
    const double lift = stage.mesh.row(Axis, 0).lift;
    const Real is_wall = this->is_wall(block.pack, 2 * Axis + end, line);
    const Point out = form.point(this->template twin_inputs<Axis>(block.pack, line, end));
    const auto penalty = interface_penalty<Axis, Form>(lift * stage.interface_strength, node.across[Axis],
                                                       form.dissipation(out).coefficient[Axis], out, is_wall);
    node.across[Axis] = interface_rate<Axis, false>(form, static_cast<const Point&>(node), out,
                                                    lift * (2 * end - 1), penalty);
  }

  BILLOW_INLINE void advance(const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    const Node& own = at(block.points, i, j);
    Rate<Real, variables> terms;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const BlockLine<a, BlockStage> line{*this, block, a == 0 ? j : i};
      const Values projection = nodes() > 2 ? line.point(1).across[a] : line.projection();
      line.template dg_sums<false>(a == 0 ? i : j, projection).add_to(terms, form, own, block.maxima[a]);
      hold_back_loads();
    });
    stage.add_sources(form, own, offset, terms.forcing);
    Values rate = form.rate(static_cast<const Point&>(own), terms.split, terms.forcing);
    if (i == 0 || i == nodes() - 1) add_to(rate, own.across[0]);
    if (dimension > 1 && (j == 0 || j == nodes() - 1)) add_to(rate, own.across[dimension - 1]);
    keep_on_surface(own, rate);
    stage.update(offset, rate, splat<Real>(stage.step) * inverse_volume(own), stage.base_count);
  }
};

}  // namespace billow
