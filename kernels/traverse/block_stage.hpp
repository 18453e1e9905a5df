#pragma once

#include "kernels/traverse/whole_blocks.hpp"

namespace billow {

/// A whole Runge-Kutta stage for DG.
template <class Form, class Real, int Nodes = 0>
struct BlockStage : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::stored, Base::form, Base::stage, Base::nodes, Base::rows,
      Base::slot;
  using typename Base::Team, typename Base::Point, typename Base::Element, typename Base::Values;
  static constexpr int batch = Team::batch;
  using Indices = Batch<batch>;
  using Parts = Together<Real, batch>;

  /// What lies beyond one end of a line.
  struct Face {
    Vec<Real, Form::terms> out;  ///< The twin's differentiated terms.
    Values penalty;              ///< First the inner node's c, then max(c, c_out) (g_out − g).
  };
  /// One block and its part of the scratch memory.
  struct Block {
    Index pack;
    Element* points;
    Face* faces;     ///< [axis][end][line]
    Values* lines;   ///< [axis][line]: Γ modeᵀg.
    Values* maxima;  ///< [axis]: Γ.
  };
  template <class Cursor>
  BILLOW_INLINE Block carve(Cursor& cursor, Index pack) const {
    return {pack, cursor.template take<Element>(nodes() * rows()),
            cursor.template take<Face>(2 * dimension * rows()),
            cursor.template take<Values>(dimension * rows()), cursor.template take<Values>(dimension)};
  }

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const GroupLoops<BlockStage> loops{*this, team, task, memory};
    loops.each(dimension, 1,
               [](const Block& block, int axis, int /*unused*/) INLINED { block.maxima[axis] = Values{}; });
    team.barrier();
    loops.each_batch(nodes(), rows(),
                     [&](const Block& block, const Indices& at) INLINED { evaluate(team, block, at); });
    team.barrier();
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      loops.each_batch(rows(), Constant<2>{},
                       [&](const Block& block, const Indices& at) INLINED { couple<a>(block, at); });
      loops.each(rows(), 1,
                 [&](const Block& block, int line, int /*unused*/) INLINED { project<a>(block, line); });
    });
    team.barrier();
    loops.each(nodes(), rows(), [&](const Block& block, int i, int j) INLINED { advance(block, i, j); });
  }

  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE Point& point(const Block& block, int along, int line) const {
    return block.points[this->template place<Axis>(along, line)];
  }
  BILLOW_INLINE Face& face(const Block& block, int axis, int end, int line) const {
    return block.faces[(2 * axis + end) * rows() + line];
  }

  BILLOW_INLINE void evaluate(const Team& team, const Block& block, const Indices& at) const {
    const auto points = points_of<Real, batch>(
        form, [&](int b) INLINED { return this->state(block.pack, at.i[b], at.j[b]); });
    unrolled<batch>([&](int b) INLINED { Parts::split(points, b, point(block, at.i[b], at.j[b])); });
    weigh(team, block, at, points);
    unrolled<batch>([&](int b) INLINED {
      stage.template prefetch_update<Real, variables>(slot(block.pack, at.i[b], at.j[b]));
    });
  }

  /// Raises Γ by these nodes' c, and keeps c where an interface will need it.
  template <class Points>
  BILLOW_INLINE void weigh(const Team& team, const Block& block, const Indices& at,
                           const Points& points) const {
    const auto coefficients = form.dissipation(points).coefficient;
    for (int axis = 0; axis < dimension; ++axis) {
      for (int k = 0; k < variables; ++k)
        team.raise(block.maxima[axis][k], largest_part(coefficients[axis][k]));
    }
    this->at_ends(at, [&](int b, int axis, int line, int end) INLINED {
      Parts::split(coefficients[axis], b, face(block, axis, end, line).penalty);
    });
  }

  /// The indices are lines and their ends.
  template <int Axis>
  BILLOW_INLINE void couple(const Block& block, const Indices& at) const {
    const auto twins = points_of<Real, batch>(form, [&](int b) INLINED {
      return stage.input.template twins<Real, stored>(stage.mesh, block.pack, 2 * Axis + at.j[b], at.i[b]);
    });
    const auto terms = values_of(form.template differentiated<Axis>(twins));
    unrolled<batch>([&](int b) INLINED { Parts::split(terms, b, face(block, Axis, at.j[b], at.i[b]).out); });
    const auto out_c = form.dissipation(twins).coefficient[Axis];
    const auto out_g = values_of(form.template entropy_variables<Axis>(twins));
    Vec<Values, batch> penalties;
    unrolled<batch>([&](int b) INLINED {
      Values c;
      Values g;
      Parts::split(out_c, b, c);
      Parts::split(out_g, b, g);
      const auto own_g =
          form.template entropy_variables<Axis>(point<Axis>(block, at.j[b] * (nodes() - 1), at.i[b]));
      const Values& own_c = face(block, Axis, at.j[b], at.i[b]).penalty;
      for (int k = 0; k < variables; ++k) penalties[b][k] = max(own_c[k], c[k]) * (g[k] - *own_g[k]);
    });
    unrolled<batch>([&](int b)
                        INLINED { assign(face(block, Axis, at.j[b], at.i[b]).penalty, penalties[b]); });
  }

  /// S has rank one, so one sum serves a whole line.
  template <int Axis>
  BILLOW_INLINE void project(const Block& block, int line) const {
    Values sum = empty_sum<Real, variables>();
    for (int node = 0; node < nodes(); ++node) {
      accumulate(sum, stage.mesh.row(Axis, node).mode,
                 form.template entropy_variables<Axis>(point<Axis>(block, node, line)));
    }
    for (int k = 0; k < variables; ++k) {
      block.lines[Axis * rows() + line][k] = sum[k] * (stage.volume_strength * block.maxima[Axis][k]);
    }
  }

  /// The diagonal of D is 0 inside a line, and at its ends cancels the σ term of the node's own value.
  BILLOW_INLINE void advance(const Block& block, int i, int j) const {
    const Index offset = slot(block.pack, i, j);
    stage.mesh.template prefetch<Real, stored>(stage.input.values, slot(block.pack + 1, i, j));
    const Point& own = point(block, i, j);
    Values split = empty_sum<Real, variables>();
    Values forcing = split;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int along = a == 0 ? i : j;
      const int line = a == 0 ? j : i;
      const Row& row = stage.mesh.row(a, along);
      auto derivatives = empty_sum<Real, Form::terms>();
      for (int other = 0; other < nodes() - 1; ++other) {
        const int node = other < along ? other : other + 1;
        accumulate(derivatives, stage.mesh.coefficients(row.band.start + 2 * node),
                   form.template differentiated<a>(point<a>(block, node, line)));
      }
      for (int k = 0; k < variables; ++k) forcing[k] += row.mode_lift * block.lines[a * rows() + line][k];
      if (along == 0 || along == nodes() - 1) {
        const Face& beyond = face(block, a, along == 0 ? 0 : 1, line);
        accumulate(derivatives, along == 0 ? -row.lift : row.lift, refer_to<Form::terms>(beyond.out));
        accumulate(forcing, row.lift * stage.interface_strength, refer_to<variables>(beyond.penalty));
      }
      add_to(split, form.template divergence<a>(own, derivatives));
    });
    stage.add_sources(form, own, offset, forcing);
    stage.update(offset, form.rate(own, split, forcing), splat<Real>(stage.step));
  }
};

}  // namespace billow
