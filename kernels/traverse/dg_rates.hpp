#pragma once

#include "kernels/scheme/dg_derivative.hpp"
#include "kernels/traverse/sweep.hpp"

namespace billow {

/// F and Z of DG in the packs of a Sweep. Its loops are short, so that their values fit the registers.
template <class Kernel, class Maxima>
class DgRates {
  using Form = typename Kernel::Form;
  using Real = typename Kernel::Real;
  using Values = typename Kernel::Values;
  using Point = typename Kernel::Point;
  using Block = Turn<Form, Real, Maxima>;
  using Derivatives = Vec<Real, Form::terms>;
  static constexpr int dimension = Form::dimension, variables = Form::variables;

 public:
  /// `nodes` is the kernel's count along a line, or 0 if no rates will be asked for.
  template <class Cursor>
  BILLOW_INLINE DgRates(const Kernel& kernel, Cursor& cursor, int nodes)
      : kernel_(kernel),
        derivatives_{cursor.template take<Derivatives>(nodes * kernel.rows()),
                     cursor.template take<Derivatives>(nodes)},
        lines_(cursor.template take<Line>(dimension * kernel.rows())) {}

  /// Calls take(i, j, Rate) for each node.
  template <class Take>
  BILLOW_INLINE void find(const SoloTeam& team, const Block& block, const Take& take) const {
    for_each_axis<dimension>([&](auto backwards) INLINED {
      constexpr int a = dimension - 1 - decltype(backwards)::value;  // y first: it lies in order in memory.
      const Values strength = block.maxima->inside(a, kernel_.stage.volume_strength);
      team.for_each(1, kernel_.rows(), 1, [&](int /*block*/, int line, int /*unused*/) INLINED {
        dissipate<a>(block, line, strength, lines_[a * kernel_.rows() + line]);
        if constexpr (a == 0) differentiate<0>(block, line, derivatives_[0] + line * kernel_.nodes());
      });
    });
    team.for_each(1, kernel_.nodes(), kernel_.rows(), [&](int /*block*/, int i, int j) INLINED {
      if constexpr (dimension > 1) {
        if (j == 0) differentiate<1>(block, i, derivatives_[1]);
      }
      take(i, j, terms_at(block, i, j));
    });
  }

 private:
  /// Z along a line.
  struct Line {
    Values projection;  ///< Γ S g, but for the factor that depends on the node.
    Vec<Values, 2> ends;
  };

  template <int Axis>
  BILLOW_INLINE void dissipate(const Block& block, int index, const Values& strength, Line& result) const {
    const Stage& stage = kernel_.stage;
    const BlockLine<Axis, Kernel, Block> line{kernel_, block, index};
    const Values projection = line.projection();
    for (int k = 0; k < variables; ++k) result.projection[k] = strength[k] * projection[k];
    unrolled<2>([&](int end) INLINED {
      const int side = 2 * Axis + end;
      const Point& own = line.point(end * (kernel_.nodes() - 1));
      const auto penalty = Maxima::template penalty<Axis, Form>(
          line.row(0).lift, stage.interface_strength, block.end_of(Axis, index, end),
          block.twin_end(side, index), own, kernel_.is_wall(block.pack, side, index));
      const Point& out = block.twin(side, index);
      assign(result.ends[end], interface_terms<Axis>(kernel_.form, own, out, penalty).dissipation);
    });
  }

  /// An unrolled kernel takes its short sums at each node instead.
  template <int Axis>
  BILLOW_INLINE void differentiate(const Block& block, int line, Derivatives* derivatives) const {
    if constexpr (!Kernel::is_unrolled) {
      const MeshViews& mesh = kernel_.stage.mesh;
      const auto start = [](const auto& point) INLINED { return reinterpret_cast<const Real*>(&point); };
      const auto& first = kernel_.template at<Axis>(block.points, 0, line);
      const auto members = member_offsets(kernel_.form.template differentiated<Axis>(first), first);
      line_derivative_for<Real>(kernel_.nodes())(
          &mesh.coefficients(mesh.halves[Axis]),
          {start(first),
           {start(block.twin(2 * Axis, line)), start(block.twin(2 * Axis + 1, line))},
           static_cast<int>(start(kernel_.template at<Axis>(block.points, 1, line)) - start(first)),
           members.values,
           Form::terms},
          derivatives->values);
    }
  }

  /// ∂f at a node. As in differentiate_line(), the diagonal is left out.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Derivatives short_sums(const Block& block, int node, int index) const {
    const BlockLine<Axis, Kernel, Block> line{kernel_, block, index};
    auto sums = line.template dg_derivative<false>(node);
    const double lift = line.row(node).lift;
    if (node == 0 || node == kernel_.nodes() - 1)
      sums.differentiate(kernel_.form, node == 0 ? -lift : lift,
                         block.twin(2 * Axis + (node == 0 ? 0 : 1), index));
    return sums.derivative;
  }

  [[nodiscard]] BILLOW_INLINE Rate<Real, variables> terms_at(const Block& block, int i, int j) const {
    const Stage& stage = kernel_.stage;
    stage.mesh.template prefetch_inputs<Form, Real>(stage.input.values,
                                                    kernel_.slot(block.next_evaluated, i, j));
    const Point& own = kernel_.at(block.points, i, j);
    Rate<Real, variables> terms;
    for_each_axis<dimension>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      if constexpr (Kernel::is_unrolled) {
        add_to(terms.split, kernel_.form.template divergence<a>(
                                own, short_sums<a>(block, a == 0 ? i : j, a == 0 ? j : i)));
      } else {
        add_to(terms.split, kernel_.form.template divergence<a>(
                                own, derivatives_[a][a == 0 ? j * kernel_.nodes() + i : j]));
      }
    });
    for (int axis = 0; axis < dimension; ++axis) {
      const int node = axis == 0 ? i : j;
      const Line& line = lines_[axis == 0 ? j : kernel_.rows() + i];
      accumulate(terms.forcing, stage.mesh.row(axis, node).mode_lift, refer_to<variables>(line.projection));
      if (node == 0 || node == kernel_.nodes() - 1) add_to(terms.forcing, line.ends[node == 0 ? 0 : 1]);
    }
    return terms;
  }

  const Kernel& kernel_;
  Vec<Derivatives*, 2> derivatives_;  ///< Along x, of every line; along y, of one.
  Line* lines_;                       ///< [axis][line]
};

}  // namespace billow
