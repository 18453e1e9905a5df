#pragma once

// The steps of DG for a GPU's team, which holds a few blocks in scratch memory. Reading that memory takes as
// long as the arithmetic. So the sums along a line are not found node by node: a thread takes up to four
// places of a line, and each value that it reads serves them all.

#include "kernels/traversal/gpu/block_maxima.hpp"

namespace billow {

template <class Frame, class Maxima>
struct GpuDgBlock {
  using Form = typename Frame::Form;
  using Point = typename Frame::Point;
  static constexpr int axes = Frame::axes, variables = Form::variables, places_per_part = 4;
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

  /// Returns among how many threads a line is divided.
  BILLOW_INLINE static auto parts(const Frame& frame) {
    if constexpr (Frame::is_unrolled) {
      return Constant<(decltype(frame.nodes())::value + places_per_part - 1) / places_per_part>{};
    } else {
      return (frame.nodes() + places_per_part - 1) / places_per_part;
    }
  }

  static BlockThreads threads(const Frame& frame) { return {frame.rows() * parts(frame), axes}; }

  BILLOW_INLINE static int common_scratch(const Frame& frame) {
    return Frame::is_unrolled ? 0 : axes * DenseOperator::size(frame.nodes());
  }
  /// Returns where the values of the operators will be after a barrier.
  template <class Loops>
  BILLOW_INLINE static const double* fetch_operators(const Loops& loops, const DenseOperators& dense) {
    if constexpr (Frame::is_unrolled) {
      static_assert(decltype(loops.frame.nodes())::value == 4);
#ifdef __HIP_DEVICE_COMPILE__  // Arguments would take more scalar registers than AMD's GPUs have.
      return dense.values.data();
#else
      return dense.of_four_nodes.values;
#endif
    } else {
      loops.team.for_each(Constant<1>{}, common_scratch(loops.frame),
                          [&](int /*unused*/, int k) INLINED { loops.memory[k] = dense.values[k]; });
      return loops.memory;
    }
  }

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

  /// Finds what an axis adds to the rates of one part of a line.
  template <int Axis>
  BILLOW_INLINE void find_rates(const double* operators, int index, int part) const {
    const DenseOperator sbp{operators + Axis * DenseOperator::size(frame.nodes()), frame.nodes()};
    const auto line = line_of<Axis>(frame, scratch.nodes, index);
    const int first = part * places_per_part;
    const int last = frame.nodes() - 1;
    const auto across = [&](int end)
                            INLINED { return header.template inputs_across<Axis>(frame, end, index); };
    if constexpr (Frame::is_unrolled) {  // The thread has the whole line, and loads for both ends at once.
      const auto before = across(0);
      const auto after = across(1);
      couple<Axis>(sbp.lift(), index, 0, before);
      couple<Axis>(sbp.lift(), index, 1, after);
    } else {
      BILLOW_ROLLED_ON_GPU
      for (int end = part == 0 ? 0 : 1; end < (first + places_per_part > last ? 2 : 1); ++end)
        couple<Axis>(sbp.lift(), index, end, across(end));
    }
    hold_back_loads();

    const Form& form = frame.form;
    const auto place = [&](int k) INLINED { return first + k < last ? first + k : last; };
    Vec<AxisSums<Axis, Form, double>, places_per_part> sums;
    AxisSums<Axis, Form, double> highest_mode;
    BILLOW_UNROLL_ON_GPU(Frame::is_unrolled ? places_per_part : 1)
    for (int other = 0; other <= last; ++other) {
      const Point& point = line.point(other);
      highest_mode.dissipate(form, sbp.mode(other), point);
      unrolled<places_per_part>([&](int k) INLINED {
        if (has_diagonal || place(k) != other)
          sums[k].differentiate(form, sbp.derivative(place(k), other), point);
      });
    }

    Values damping = scratch.maxima->inside(Axis, frame.stage.volume_strength);
    for (int k = 0; k < variables; ++k) damping[k] *= highest_mode.dissipation[k];
    unrolled<places_per_part>([&](int k) INLINED {
      if (first + k > last) return;
      NodeValues& node = line.point(first + k);
      const Point& point = node;
      auto forcing = empty_sum<double, variables>();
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
  /// interface_sums() says why D's diagonal may be left out. That saves work only in an unrolled loop.
  static constexpr bool has_diagonal = !Frame::is_unrolled;

  /// Replaces c at one end of a line by the interface's rate.
  template <int Axis>
  BILLOW_INLINE void couple(double lift, int line, int end,
                            const Vec<double, inputs_of<Form>>& across) const {
    const Form& form = frame.form;
    const Stage& stage = frame.stage;
    NodeValues& node = values(frame.shape().end_of(Axis, end, line));
    const double mark = stage.face_mark_of<Form, double>(header.bundle, 2 * Axis + end, line);
    const Point out = form.point(across);
    const auto penalty =
        Maxima::template penalty<Axis, Form>(lift, stage.interface_strength, node.own.as_end(Axis),
                                             Maxima::at_end(Axis, form.dissipation(out)), out, mark);
    node.own.coefficient[Axis] = interface_rate<Axis, has_diagonal>(form, static_cast<const Point&>(node),
                                                                    out, lift * (2 * end - 1), penalty);
  }
};

}  // namespace billow
