#pragma once

// What a CPU thread's stage of DG does for viscosity and for tracers. Each has a function of its own, so that
// the flow's loops keep their registers.

#include "kernels/traversal/block_tracers.hpp"
#include "kernels/traversal/cpu/sweep.hpp"
#include "kernels/traversal/cpu/thread.hpp"

namespace billow {

template <class Frame, class Maxima>
class DgTerms {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Ready = ReadyBlock<Frame, Maxima>;
  static constexpr int axes = Frame::axes, variables = Form::variables, viscous = variables - momentum;

 public:
  template <class Cursor>
  BILLOW_INLINE DgTerms(const Frame& frame, Cursor& cursor, const DenseOperators& dense)
      : frame_(frame),
        operators_(dense.values.data()),
        stresses_(cursor.template take<Vec<Real, variables>>(frame.nodes() * frame.rows())),
        tracers_(cursor.template take<TracerAtNode<Real, axes>>(frame.nodes() * frame.rows())),
        couplings_(cursor.template take<TracerCoupling<Real>>(2 * axes * frame.rows())) {}

  /// Finds ∂(a · Φ) of the viscous fluxes at each node.
  BILLOW_ONE_COPY void find_stresses(const Ready& ready) const {
    const AxisField fluxes = frame_.stage.viscous_fluxes;
    for_each_part(ready, [&]<int Axis>(const LinePart<Axis, Frame>& part) INLINED {
      const auto found = part.template derivatives_of<viscous>(fluxes, 0);
      part.for_each_place([&](int k, int place) INLINED {
        fluxes.along(Axis).own.prefetch<Real, viscous>(
            frame_.position(ready.next_evaluated, part.node(place)));
        auto& sum = frame_.at(stresses_, part.node(place));
        for (int c = 0; c < viscous; ++c)
          sum[momentum + c] = Axis == 0 ? found[k][c] : sum[momentum + c] + found[k][c];
      });
    });
  }
  /// Adds that to Z, at a node that is counted as if all were rows of the first column.
  BILLOW_INLINE void add_stress(int index, Vec<Real, variables>& forcing) const {
    for (int k = momentum; k < variables; ++k) forcing[k] += stresses_[index][k];
  }

  /// Writes the tracers' planes of the output.
  BILLOW_ONE_COPY void carry_tracers(const Ready& ready) const {
    const Stage& stage = frame_.stage;
    TracerBlock block{frame_, *this, ready};
    const BlockTracers<TracerBlock> tracers{block};
    for_each_axis<axes>([&](auto axis) INLINED {
      const double lift = stage.interface_strength * stage.mesh.sbp.at(axis, 0).lift;
      CpuThread::for_each(frame_.rows(), Constant<2>{}, [&](int line, int end) INLINED {
        const int face = 2 * axis + end;
        const Real out_mass =
            trace_across<axes, Real, 1>(stage.input, stage.mesh, ready.bundle, face, line)[0];
        const Real coefficient =
            max(ready.own.end_of(face, line)[mass], ready.dissipation_across(face, line)[mass]);
        tracers.template couple<decltype(axis)::value>(line, end, ready.point_across(face, line), out_mass,
                                                       lift * coefficient);
      });
    });
    for_each_node([&](NodeIndex node) INLINED {
      tracers.start(node, tracers.first_inputs(node));
      for (int axis = 0; axis < axes; ++axis)
        block.largest[axis] = max(block.tracer(node).by_axis[axis], block.largest[axis]);
    });
    for (int tracer = 0; tracer < stage.carried_tracers; ++tracer) {
      for_each_part(ready, [&](const auto& part) INLINED { tracers.find_rates(tracer, part); });
      for_each_node([&](NodeIndex node) INLINED {
        prefetch(ready, tracer, node);
        tracers.update(tracer, node);
      });
    }
  }

 private:
  /// A bundle as BlockTracers sees it.
  struct TracerBlock {
    const Frame& frame;
    const DgTerms& terms;
    const Ready& ready;
    Vec<Real, axes> largest{};

    [[nodiscard]] BILLOW_INLINE Index bundle() const { return ready.bundle; }
    [[nodiscard]] BILLOW_INLINE const typename Frame::Point& point(NodeIndex node) const {
      return frame.at(ready.own.points, node);
    }
    [[nodiscard]] BILLOW_INLINE auto& tracer(NodeIndex node) const { return frame.at(terms.tracers_, node); }
    [[nodiscard]] BILLOW_INLINE auto& coupling(int face, int line) const {
      return terms.couplings_[2 * axes * line + face];
    }
    [[nodiscard]] BILLOW_INLINE Real mass_coefficient(int axis) const {
      return ready.own.maxima->coefficient[axis][mass];
    }
    [[nodiscard]] BILLOW_INLINE Real tracer_coefficient(int axis) const { return largest[axis]; }
  };

  template <class Body>
  BILLOW_INLINE void for_each_node(const Body& body) const {
    CpuThread::for_each(frame_.nodes(), frame_.rows(), [&](int i, int row) INLINED {
      body(NodeIndex{i, row});
    });
  }
  template <class Body>
  BILLOW_INLINE void for_each_part(const Ready& ready, const Body& body) const {
    for_each_axis<axes>([&](auto axis) INLINED {
      CpuThread::for_each(frame_.rows(), parts_of_lines(frame_), [&](int line, int part) INLINED {
        body(LinePart<decltype(axis)::value, Frame>{frame_, operators_, ready.bundle, line, part});
      });
    });
  }

  BILLOW_INLINE void prefetch(const Ready& ready, int tracer, NodeIndex node) const {
    const Stage& stage = frame_.stage;
    const int plane = Form::stored + tracer;
    const Index evaluated = frame_.position(ready.next_evaluated, node);
    const Index advanced = frame_.position(ready.next_advanced, node);
    stage.input.own.from_plane(plane).prefetch<Real, 1>(evaluated);
    stage.output.from_plane(plane).prefetch<Real, 1>(advanced);
    if (stage.base_count > 0) stage.bases[0].from_plane(plane).prefetch<Real, 1>(advanced);
    for (int axis = 0; stage.tracer_fluxes.is_present() && axis < axes; ++axis)
      stage.tracer_fluxes.along(axis).own.from_plane(tracer).prefetch<Real, 1>(evaluated);
  }

  Frame frame_;
  const double* operators_;
  Vec<Real, variables>* stresses_;
  TracerAtNode<Real, axes>* tracers_;
  TracerCoupling<Real>* couplings_;
};

}  // namespace billow
