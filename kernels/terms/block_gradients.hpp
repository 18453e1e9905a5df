#pragma once

// With DG, one pass over whole blocks goes from the state to a diffusive flux, and keeps g and ∇g in scratch
// memory. The neighbours' g come from their states, so they need no halo of their own but at the boundaries.

#include "kernels/method/line_part.hpp"
#include "kernels/terms/gradient.hpp"
#include "kernels/traversal/cpu/thread.hpp"
#include "kernels/traversal/gpu/block_loops.hpp"

namespace billow {

/// `Law` is a ViscousLaw or a TracerLaw.
template <class Law>
struct BlockGradientViews {
  Stage stage;
  Law law;
  FaceValues exterior;  ///< This has g at the first `boundary_nodes` of a halo.
  Index boundary_nodes;
  AxisField fluxes;  ///< The pass writes a · Φ here.
  int plane;         ///< This is the first of the law's planes in those two.
  DenseOperators dense;
  Work work{};
};

/// The steps of the pass for one bundle, in their order.
template <class Frame, class Law>
struct BlockGradients {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Diffusing = typename Law::template For<typename Form::Variables>;
  static constexpr int axes = Frame::axes, count = Diffusing::count;
  using Values = Vec<Real, count>;

  struct Evaluated {
    Real stored_mass;
    Values g;
  };
  struct NodeValues : Evaluated {
    Vec<Values, axes> changes;  ///< This is ∂g.
  };
  using Element = Padded<NodeValues, Real>;

  const Frame& frame;
  const BlockGradientViews<Law>& views;
  Index bundle;
  Element* nodes;

  [[nodiscard]] BILLOW_INLINE Evaluated evaluate(NodeIndex node) const {
    const auto load = [&](auto planes, int first) INLINED {
      return frame.stage.input.own.from_plane(first).template load<Real, decltype(planes)::value>(
          frame.position(bundle, node));
    };
    return {load(Constant<1>{}, mass)[0], diffusing().template variables<Real>(load)};
  }
  BILLOW_INLINE void keep(NodeIndex node, const Evaluated& found) const {
    frame.at(nodes, node).stored_mass = found.stored_mass;
    assign(frame.at(nodes, node).g, found.g);
  }

  template <int Axis>
  BILLOW_INLINE void differentiate(const LinePart<Axis, Frame>& part) const {
    const auto found = part.template derivatives<count>(
        [&](int place) INLINED { return slice<count>(frame.at(nodes, part.node(place)).g); },
        [&](int end) INLINED { return beyond(part, end); });
    part.for_each_place([&](int k, int place)
                            INLINED { assign(frame.at(nodes, part.node(place)).changes[Axis], found[k]); });
  }

  BILLOW_INLINE void store_fluxes(NodeIndex node) const {
    const Index position = frame.position(bundle, node);
    const NodeValues& own = frame.at(nodes, node);
    const auto shape = node_shape<Real, typename Form::Space, IsCurved<Form>>(frame.stage.mesh, position);
    const auto slopes = gradient_from<Form::Space::components>(shape, own.changes);
    store_normal_fluxes<axes>(views.fluxes, views.plane, position, shape,
                              diffusing().flux(shape, own.stored_mass, own.g, slopes));
  }

 private:
  [[nodiscard]] BILLOW_INLINE Diffusing diffusing() const { return {variables_of(frame.form), views.law}; }

  /// Returns g across the interface at one end of a line.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Values beyond(const LinePart<Axis, Frame>& part, int end) const {
    const MeshViews& mesh = frame.stage.mesh;
    Values g = diffusing().template variables<Real>([&](auto planes, int first) INLINED {
      return part.template across<decltype(planes)::value>(frame.stage.input, first, end);
    });
    if (views.boundary_nodes == 0) return g;
    const int face = 2 * Axis + end;
    unsigned lanes = 1;
    if constexpr (is_cpu_shape<Real>) lanes = mesh.bundle_link(bundle, face).irregular_lanes;
    for (int index = 0; index < width<Real> && lanes >> index != 0; ++index) {
      const Index start = ~mesh.link(bundle, face, index);
      if (start < 0 || start >= views.boundary_nodes) continue;
      for (int k = 0; k < count; ++k)
        g[k] =
            is_lane<Real>(index) ? splat<Real>(views.exterior.at(start, part.line, views.plane + k)) : g[k];
    }
    return g;
  }
};

/// The pass for a CPU thread.
template <class Form, class Real, int Nodes, class Law>
struct CpuGradients {
  using Frame = BlockFrame<Form, Real, Nodes>;
  using Block = BlockGradients<Frame, Law>;

  Form form;
  BlockGradientViews<Law> views;

  template <class Cursor>
  BILLOW_INLINE auto* lay_out(Cursor& cursor) const {
    const Frame frame{form, views.stage};
    return cursor.template take<typename Block::Element>(frame.nodes() * frame.rows());
  }

  BILLOW_INLINE void operator()(Index begin, Index end, double* memory) const {
    constexpr Index ahead = 2;
    const Frame frame{form, views.stage};
    ScratchCursor<true> cursor{memory};
    auto* nodes = lay_out(cursor);
    for (Index item = begin; item < end; ++item) {
      const Block block{frame, views, views.work.items[item], nodes};
      const Index later = views.work.items[item + ahead < end ? item + ahead : item];
      CpuThread::for_each(frame.nodes(), frame.rows(), [&](int i, int row) INLINED {
        block.keep({i, row}, block.evaluate({i, row}));
      });
      for_each_axis<Frame::axes>([&](auto axis) INLINED {
        CpuThread::for_each(frame.rows(), parts_of_lines(frame), [&](int line, int part) INLINED {
          block.differentiate(LinePart<decltype(axis)::value, Frame>{frame, views.dense.values.data(),
                                                                     block.bundle, line, part});
        });
      });
      CpuThread::for_each(frame.nodes(), frame.rows(), [&](int i, int row) INLINED {
        const Index position = frame.position(later, {i, row});
        views.stage.mesh.template prefetch_inputs<Form, Real>(views.stage.input.own, position);
        for (int axis = 0; axis < Frame::axes; ++axis)
          views.fluxes.along(axis)
              .own.from_plane(views.plane)
              .template prefetch<Real, Block::count>(position);
        block.store_fluxes({i, row});
      });
    }
  }
};

/// The pass for a GPU's team.
template <class Form, int Nodes, class Law>
struct GpuGradients {
  using Frame = BlockFrame<Form, double, Nodes>;
  using Block = BlockGradients<Frame, Law>;
  static constexpr int threads_at_once = IsCurved<Form> ? 512 : 640;

  Form form;
  BlockGradientViews<Law> views;

  [[nodiscard]] BILLOW_INLINE Frame frame() const { return {form, views.stage}; }
  [[nodiscard]] BlockThreads threads() const { return threads_of_lines(frame()); }
  [[nodiscard]] BILLOW_INLINE int common_scratch() const { return operator_scratch(frame()); }
  template <class Cursor>
  BILLOW_INLINE auto* lay_out(Cursor& cursor) const {
    return cursor.template take<typename Block::Element>(frame().nodes() * frame().rows());
  }
  [[nodiscard]] BILLOW_INLINE Block block(const Frame& own_frame, const BlockHeader<Frame::axes>& header,
                                          typename Block::Element* nodes) const {
    return {own_frame, views, header.bundle, nodes};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const BlockLoops<GpuGradients, Team> loops(*this, team, views.work, task, memory);
    const double* operators = loops.fetch_operators(views.dense);
    loops.template for_each_loaded<2, true>(
        [](const Block& own, NodeIndex node) INLINED { return own.evaluate(node); },
        [](const Block& own, NodeIndex node, const auto& found) INLINED { own.keep(node, found); });
    team.barrier();
    loops.for_each_part(operators,
                        [](const Block& own, const auto& part) INLINED { own.differentiate(part); });
    team.barrier();
    loops.for_each_node([](const Block& own, NodeIndex node) INLINED { own.store_fluxes(node); });
  }
};

}  // namespace billow
