#pragma once

#include "kernels/traversal/gpu/block_loops.hpp"

namespace billow {

/// A whole Runge-Kutta stage of DG without a limiter, for a GPU's team, which holds a few blocks.
template <class Form>
struct GpuDgStage {
  using Frame = BlockFrame<Form, double, 0>;
  using Point = typename Frame::Point;
  static constexpr int axes = Frame::axes, variables = Form::variables;
  using Values = Vec<double, variables>;
  static constexpr int threads_at_once = IsCurved<Form> ? 256 : 768;

  Form form;
  Stage stage;
  Work work;

  struct NodeValues : Point {
    /// For each axis this has c, until Γ is known. Then the ends of a line keep their interface's rate here,
    /// and its second node keeps the line's highest mode.
    Vec<Values, axes> by_axis;
  };
  struct Scratch {
    Padded<NodeValues, double>* nodes;
    Values* strengths;  ///< This has Γ for each axis.
  };
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    const Frame frame{form, stage};
    return {cursor.template take<Padded<NodeValues, double>>(frame.nodes() * frame.rows()),
            cursor.template take<Values>(axes)};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Frame frame{form, stage};
    const BlockLoops<GpuDgStage, Team> loops{*this, team, task, memory};
    loops.for_each(frame.nodes(), frame.rows(),
                   [&](Index bundle, const Scratch& scratch, int i, int row) INLINED {
                     NodeValues& node = frame.at(scratch.nodes, {i, row});
                     const Point point = frame.evaluate(bundle, {i, row});
                     static_cast<Point&>(node) = point;
                     node.by_axis = form.dissipation(point).coefficient;
                   });
    team.barrier();
    loops.for_each(axes, variables, [&](Index /*bundle*/, const Scratch& scratch, int axis, int k) INLINED {
      double largest = 0;
      for (int node = 0; node < frame.nodes() * frame.rows(); ++node)
        largest = max(scratch.nodes[node].by_axis[axis][k], largest);
      scratch.strengths[axis][k] = stage.volume_strength * largest;
    });
    team.barrier();
    for_each_axis<axes>([&](auto axis) INLINED {
      loops.for_each(frame.rows(), 2, [&](Index bundle, const Scratch& scratch, int line, int end) INLINED {
        couple<decltype(axis)::value>(frame, bundle, scratch, line, end);
      });
      const int lines = frame.nodes() > 2 ? int{frame.rows()} : 0;
      loops.for_each(lines, 1,
                     [&](Index /*bundle*/, const Scratch& scratch, int index, int /*unused*/) INLINED {
                       constexpr int a = decltype(axis)::value;
                       const auto line = line_of<a>(frame, scratch.nodes, index);
                       line.point(1).by_axis[a] = line.highest_mode();
                     });
    });
    team.barrier();
    loops.for_each(frame.nodes(), frame.rows(),
                   [&](Index bundle, const Scratch& scratch, int i, int row) INLINED {
                     advance(frame, bundle, scratch, {i, row});
                   });
  }

  template <int Axis>
  BILLOW_INLINE void couple(const Frame& frame, Index bundle, const Scratch& scratch, int line,
                            int end) const {
    NodeValues& node = frame.at(scratch.nodes, frame.shape().end_of(Axis, end, line));
    const double lift = stage.mesh.sbp.at(Axis, 0).lift;
    const double mark = stage.face_mark_of<Form, double>(bundle, 2 * Axis + end, line);
    const Point out = form.point(frame.template inputs_across<Axis>(bundle, end, line));
    const auto penalty = interface_penalty<Axis, Form>(lift * stage.interface_strength, node.by_axis[Axis],
                                                       form.dissipation(out).coefficient[Axis], out, mark);
    node.by_axis[Axis] = interface_rate<Axis, false>(form, static_cast<const Point&>(node), out,
                                                     lift * (2 * end - 1), penalty);
  }

  BILLOW_INLINE void advance(const Frame& frame, Index bundle, const Scratch& scratch, NodeIndex node) const {
    const BlockShape shape = frame.shape();
    const Index position = frame.position(bundle, node);
    const NodeValues& own = frame.at(scratch.nodes, node);
    NodeSums<double, variables> sums;
    for_each_axis<axes>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      const auto line = line_of<a>(frame, scratch.nodes, shape.line(a, node));
      const Values mode = frame.nodes() > 2 ? line.point(1).by_axis[a] : line.highest_mode();
      line.template dg_sums<false>(shape.place(a, node), mode).add_to(sums, form, own, scratch.strengths[a]);
      hold_back_loads();
    });
    stage.add_sources(form, own, position, sums.forcing);
    Values rate = form.rate(static_cast<const Point&>(own), sums.divergence, sums.forcing);
    for_each_axis<axes>([&](int axis) INLINED {
      const int place = shape.place(axis, node);
      if (place == 0 || place == frame.nodes() - 1) add_to(rate, own.by_axis[axis]);
    });
    keep_on_sphere<Form>(own, rate);
    stage.update(position, rate, stage.step * inverse_volume(own), stage.base_count);
  }
};

}  // namespace billow
