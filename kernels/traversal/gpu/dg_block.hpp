#pragma once

// The steps of DG for a GPU's team, which holds a few blocks in scratch memory. Reading that memory takes as
// long as the arithmetic, so a thread takes a LinePart.

#include "kernels/traversal/gpu/block_maxima.hpp"

namespace billow {

/// What other terms may do while a thread finds the rates of a part of a line.
struct NoTerms {
  /// It is given the line, the end, the Point across the interface there, the inputs of that, and the
  /// penalty.
  template <int Axis, class... Interface>
  BILLOW_INLINE void couple(const Interface&... /*interface*/) const {}
  /// It may add to Z at each place.
  template <class Part, class Forcings>
  BILLOW_INLINE void add_forcings(const Part& /*part*/, Forcings& /*forcings*/) const {}
};

template <class Frame, class Maxima>
struct GpuDgBlock {
  using Form = typename Frame::Form;
  using Point = typename Frame::Point;
  static constexpr int axes = Frame::axes, variables = Form::variables;
  using Values = Vec<double, variables>;

  struct NodeValues : Point {
    /// Once the block's maxima are known, each axis' c gives way to what that axis adds to the node's rate.
    Maxima own;
  };
  struct Scratch {
    Padded<NodeValues, double>* nodes;
    Maxima* maxima;

    template <class Cursor>
    BILLOW_INLINE static Scratch lay_out(const Frame& frame, Cursor& cursor) {
      return {cursor.template take<Padded<NodeValues, double>>(frame.nodes() * frame.rows()),
              cursor.template take<Maxima>(maxima_groups(frame))};
    }
  };

  const Frame& frame;
  const BlockHeader<axes>& header;
  Scratch scratch;

  /// Finds the Points of all blocks, and their maxima. A barrier must follow.
  template <class Loops>
  BILLOW_INLINE static void evaluate(const Loops& loops) {
    const Form& form = loops.frame.form;
    loops.template evaluate<2>([&](const GpuDgBlock& block, NodeIndex node, const Point& point) INLINED {
      static_cast<Point&>(block.values(node)) = point;
      block.values(node).own = maxima_of_node<Maxima>(form.dissipation(point));
    });
    loops.team.barrier();
    find_block_maxima<Maxima>(
        loops,
        [](const GpuDgBlock& block, int index) INLINED -> Maxima& { return block.scratch.nodes[index].own; },
        [](const GpuDgBlock& block) INLINED { return block.scratch.maxima; });
  }

  [[nodiscard]] BILLOW_INLINE NodeValues& values(NodeIndex node) const {
    return frame.at(scratch.nodes, node);
  }

  [[nodiscard]] BILLOW_INLINE Index position(NodeIndex node) const {
    return frame.position(header.bundle, node);
  }

  /// Finds what an axis adds to the rates of one part of a line. `terms` has the functions of NoTerms.
  template <int Axis, class Terms = NoTerms>
  BILLOW_INLINE void find_rates(const LinePart<Axis, Frame>& part, const Terms& terms = {}) const {
    const DenseOperator sbp = part.sbp();
    const int index = part.line;
    const auto line = line_of<Axis>(frame, scratch.nodes, index);
    const int first = part.first();
    const int last = part.last();
    const auto across = [&](int end)
                            INLINED { return header.template inputs_across<Axis>(frame, end, index); };
    if constexpr (Frame::is_unrolled) {  // The thread has the whole line, and loads for both ends at once.
      const auto before = across(0);
      const auto after = across(1);
      couple<Axis>(sbp.lift(), index, 0, before, terms);
      couple<Axis>(sbp.lift(), index, 1, after, terms);
    } else {
      part.for_each_end([&](int end) INLINED { couple<Axis>(sbp.lift(), index, end, across(end), terms); });
    }
    hold_back_loads();

    const Form& form = frame.form;
    const auto place = [&](int k) INLINED { return first + k < last ? first + k : last; };
    Vec<AxisSums<Axis, Form, double>, places_per_part> sums;
    AxisSums<Axis, Form, double> highest_mode;
    BILLOW_UNROLL_ON_GPU(Frame::is_fixed ? places_per_part : 1)
    for (int other = 0; other <= last; ++other) {
      const Point& point = line.point(other);
      highest_mode.dissipate(form, sbp.mode(other), point);
      unrolled<places_per_part>([&](int k) INLINED {
        if (!Frame::is_unrolled || place(k) != other)
          sums[k].differentiate(form, sbp.derivative(place(k), other), point);
      });
    }

    Values damping = scratch.maxima->inside(Axis, frame.stage.volume_strength);
    for (int k = 0; k < variables; ++k) damping[k] *= highest_mode.dissipation[k];
    auto forcings = filled<Values, places_per_part>(empty_sum<double, variables>());
    terms.add_forcings(part, forcings);
    part.for_each_place([&](int k, int /*place*/) INLINED {
      NodeValues& node = line.point(first + k);
      const Point& point = node;
      Values& forcing = forcings[k];
      accumulate(forcing, sbp.mode_lift(first + k), damping);
      Values rate = form.rate(point, form.template divergence<Axis>(point, sums[k].derivative), forcing);
      if (first + k == 0 || first + k == last) add_to(rate, node.own.coefficient[Axis]);
      node.own.coefficient[Axis] = rate;
    });
  }

  /// Returns 𝒥 · d(state)/dt, once the rates along all axes are known.
  [[nodiscard]] BILLOW_INLINE Values rate(NodeIndex node) const {
    const NodeValues& known = values(node);
    Values sum = known.own.coefficient[0];
    for (int axis = 1; axis < axes; ++axis) add_to(sum, known.own.coefficient[axis]);
    if (frame.stage.has_sources()) {
      const Point& point = known;
      auto forcing = empty_sum<double, variables>();
      frame.stage.add_sources(frame.form, point, position(node), forcing);
      add_to(sum, frame.form.rate(point, Values{}, forcing));
    }
    return sum;
  }

 private:
  /// Replaces c at one end of a line by the interface's rate.
  template <int Axis, class Terms>
  BILLOW_INLINE void couple(double lift, int line, int end, const Vec<double, inputs_of<Form>>& across,
                            const Terms& terms) const {
    const Form& form = frame.form;
    const Stage& stage = frame.stage;
    NodeValues& node = values(frame.shape().end_of(Axis, end, line));
    const double mark = stage.face_mark_of<Form, double>(header.bundle, 2 * Axis + end, line);
    const Point out = form.point(across);
    const auto penalty =
        Maxima::template penalty<Axis, Form>(lift, stage.interface_strength, node.own.as_end(Axis),
                                             Maxima::at_end(Axis, form.dissipation(out)), out, mark);
    terms.template couple<Axis>(line, end, out, across, penalty);
    node.own.coefficient[Axis] = interface_rate<Axis, false>(form, static_cast<const Point&>(node), out,
                                                             lift * (2 * end - 1), penalty);
  }
};

}  // namespace billow
