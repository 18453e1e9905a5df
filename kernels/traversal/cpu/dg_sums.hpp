#pragma once

#include "kernels/method/dg_derivative.hpp"
#include "kernels/traversal/cpu/sweep.hpp"
#include "kernels/traversal/cpu/thread.hpp"

namespace billow {

/// Finds DG's F and Z in the blocks of a Sweep. Its loops are short, so that their values fit the registers.
template <class Frame, class Maxima>
class DgSums {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Point = typename Frame::Point;
  using Block = ReadyBlock<Frame, Maxima>;
  static constexpr int axes = Frame::axes, variables = Form::variables;
  using Values = Vec<Real, variables>;
  using Derivatives = Vec<Real, Form::quantities>;

 public:
  /// `nodes` is the count along a line, or 0 if no sums will be asked for.
  template <class Cursor>
  BILLOW_INLINE DgSums(const Frame& frame, Cursor& cursor, int nodes) : frame_(frame) {
    for (int axis = 0; axis < axes; ++axis) {
      const int lines = axis == 0 ? frame.rows() : frame.shape().lines_per_column();
      derivatives_[axis] = cursor.template take<Derivatives>(nodes * lines);
    }
    lines_ = cursor.template take<LineDissipation>(axes * frame.rows());
  }

  /// Calls take(node, NodeSums) for each node.
  template <class Take>
  BILLOW_INLINE void find(const Block& block, const Take& take) const {
    for_each_axis<axes>([&](auto backwards) INLINED {
      // x comes last, since it strides through memory.
      constexpr int axis = axes - 1 - decltype(backwards)::value;
      const Values strength = block.own.maxima->inside(axis, frame_.stage.volume_strength);
      CpuThread::for_each(frame_.rows(), 1, [&](int line, int /*unused*/) INLINED {
        dissipate<axis>(block, line, strength, lines_[axis * frame_.rows() + line]);
        if constexpr (axis == 0) differentiate<0>(block, line, derivatives_[0] + line * frame_.nodes());
      });
    });
    CpuThread::for_each(frame_.nodes(), frame_.rows(), [&](int i, int row) INLINED {
      if (row == 0) differentiate_column(block, i);
      take(NodeIndex{i, row}, sums_at(block, {i, row}));
    });
  }

 private:
  /// What Z is made from along a line.
  struct LineDissipation {
    Values mode;  ///< This is Γ S g, without the factor that depends on the node.
    Vec<Values, 2> ends;
  };

  template <int Axis>
  BILLOW_INLINE void dissipate(const Block& block, int index, const Values& strength,
                               LineDissipation& result) const {
    const Stage& stage = frame_.stage;
    const auto line = line_of<Axis>(frame_, block.own.points, index);
    const Values mode = line.highest_mode();
    for (int k = 0; k < variables; ++k) result.mode[k] = strength[k] * mode[k];
    unrolled<2>([&](int end) INLINED {
      const int face = 2 * Axis + end;
      const Point& own = line.point(end * (frame_.nodes() - 1));
      const auto penalty = Maxima::template penalty<Axis, Form>(
          line.stencil(0).lift, stage.interface_strength, block.own.end_of(face, index),
          block.dissipation_across(face, index), own,
          stage.face_mark_of<Form, Real>(block.bundle, face, index));
      const Point& out = block.point_across(face, index);
      assign(result.ends[end], interface_sums<Axis>(frame_.form, own, out, penalty).dissipation);
    });
  }

  /// Finds ∂f along the lines that lie in one column.
  BILLOW_INLINE void differentiate_column([[maybe_unused]] const Block& block, [[maybe_unused]] int i) const {
    if constexpr (!Frame::is_unrolled) {
      for_each_constant<axes, 1>([&](auto axis) INLINED {
        for (int slow = 0; slow < frame_.shape().lines_per_column(); ++slow) {
          differentiate<decltype(axis)::value>(block, i + frame_.nodes() * slow,
                                               derivatives_[axis] + slow * frame_.nodes());
        }
      });
    }
  }

  /// Finds ∂f along a line. An unrolled kernel takes short_sums() at each node instead.
  template <int Axis>
  BILLOW_INLINE void differentiate([[maybe_unused]] const Block& block, [[maybe_unused]] int index,
                                   [[maybe_unused]] Derivatives* derivatives) const {
    if constexpr (!Frame::is_unrolled) {
      const OperatorViews& sbp = frame_.stage.mesh.sbp;
      const auto line = line_of<Axis>(frame_, block.own.points, index);
      const auto start = [](const auto& point) INLINED { return reinterpret_cast<const Real*>(&point); };
      const Real* first = start(line.point(0));
      const auto quantities = frame_.form.template differentiated<Axis>(line.point(0));
      Vec<int, Form::quantities> members;
      for (int k = 0; k < Form::quantities; ++k) members[k] = static_cast<int>(quantities[k] - first);
      line_derivatives[frame_.nodes() - 2](
          &sbp.coefficients[sbp.halves[Axis]],
          {first,
           {start(block.point_across(2 * Axis, index)), start(block.point_across(2 * Axis + 1, index))},
           static_cast<int>(start(line.point(1)) - first),
           members.values,
           Form::quantities},
          derivatives->values);
    }
  }

  /// Returns ∂f at a place of a line. D's diagonal is left out, as interface_sums() allows.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Derivatives short_sums(const Block& block, int place, int index) const {
    const auto line = line_of<Axis>(frame_, block.own.points, index);
    auto sums = line.template dg_derivative<false>(place);
    const double lift = line.stencil(place).lift;
    if (place == 0 || place == frame_.nodes() - 1) {
      sums.differentiate(frame_.form, place == 0 ? -lift : lift,
                         block.point_across(2 * Axis + (place == 0 ? 0 : 1), index));
    }
    return sums.derivative;
  }

  [[nodiscard]] BILLOW_INLINE NodeSums<Real, variables> sums_at(const Block& block, NodeIndex node) const {
    const Stage& stage = frame_.stage;
    const BlockShape shape = frame_.shape();
    stage.mesh.prefetch_inputs<Form, Real>(stage.input.own, frame_.position(block.next_evaluated, node));
    const Point& own = frame_.at(block.own.points, node);
    NodeSums<Real, variables> sums;
    for_each_axis<axes>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const int place = shape.place(a, node);
      if constexpr (Frame::is_unrolled) {
        add_to(sums.divergence,
               frame_.form.template divergence<a>(own, short_sums<a>(block, place, shape.line(a, node))));
      } else {
        const int kept_line = a == 0 ? node.row : shape.place(3 - a, node);
        add_to(sums.divergence,
               frame_.form.template divergence<a>(own, derivatives_[a][kept_line * frame_.nodes() + place]));
      }
    });
    for (int axis = 0; axis < axes; ++axis) {
      const int place = shape.place(axis, node);
      const LineDissipation& line = lines_[axis * frame_.rows() + shape.line(axis, node)];
      accumulate(sums.forcing, stage.mesh.sbp.at(axis, place).mode_lift, line.mode);
      if (place == 0 || place == frame_.nodes() - 1) add_to(sums.forcing, line.ends[place == 0 ? 0 : 1]);
    }
    return sums;
  }

  const Frame& frame_;
  /// These have ∂f as [line][place]: along x for every line, and along the other axes for those in one
  /// column.
  Vec<Derivatives*, axes> derivatives_;
  LineDissipation* lines_;  ///< These are stored [axis][line].
};

}  // namespace billow
