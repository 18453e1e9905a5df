#pragma once

#include "kernels/traversal/block_tracers.hpp"
#include "kernels/traversal/gpu/dg_block.hpp"

namespace billow {

/// A whole Runge-Kutta stage of DG without a limiter, for a GPU's team. With `TakesTerms`, it takes in the
/// viscous fluxes and carries the tracers.
template <class Form, int Nodes, bool TakesTerms>
struct GpuDgStage {
  using Frame = BlockFrame<Form, double, Nodes>;
  using Maxima = BlockMaxima<double, Frame::axes, Form::variables>;
  using DgBlock = GpuDgBlock<Frame, Maxima>;
  static constexpr int axes = Frame::axes;
  /// The terms take so much scratch memory that AMD's GPUs, and curved forms, have room for only 256
  /// threads.
  static constexpr int with_terms = warp_threads == 64 || IsCurved<Form> ? 256 : 384;
  static constexpr int threads_at_once = TakesTerms ? with_terms : (IsCurved<Form> ? 384 : 512);
  static constexpr bool takes_viscosity = TakesTerms && Form::features.viscosity,
                        takes_tracers = TakesTerms && Form::features.tracers;

  Form form;
  Stage stage;
  Work work;
  DenseOperators dense;

  using Tracer = TracerAtNode<double, axes>;
  using TracerMaxima = Vec<double, axes>;
  /// Once the flow is done, a node's Tracer takes the place of its rates, if it fits there.
  static constexpr bool overlays_tracers = sizeof(Tracer) <= sizeof(Maxima);
  struct Scratch {
    typename DgBlock::Scratch dg;
    Tracer* tracers;
    Padded<TracerCoupling<double>, double>* couplings;
    TracerMaxima* tracer_maxima;
  };

  /// It has the functions that BlockTracers needs.
  struct Block : DgBlock {
    Scratch all;

    [[nodiscard]] BILLOW_INLINE Index bundle() const { return this->header.bundle; }
    [[nodiscard]] BILLOW_INLINE const typename Frame::Point& point(NodeIndex node) const {
      return this->values(node);
    }
    [[nodiscard]] BILLOW_INLINE Tracer& tracer(NodeIndex node) const {
      return tracer(static_cast<int>(&this->frame.at(all.dg.nodes, node) - all.dg.nodes));
    }
    [[nodiscard]] BILLOW_INLINE Tracer& tracer(int index) const {
      return overlays_tracers ? reinterpret_cast<Tracer&>(all.dg.nodes[index].own) : all.tracers[index];
    }
    [[nodiscard]] BILLOW_INLINE TracerCoupling<double>& coupling(int face, int line) const {
      return all.couplings[face * this->frame.rows() + line];
    }
    [[nodiscard]] BILLOW_INLINE double mass_coefficient(int axis) const {
      return all.dg.maxima->coefficient[axis][mass];
    }
    [[nodiscard]] BILLOW_INLINE double tracer_coefficient(int axis) const {
      return all.tracer_maxima[0][axis];
    }
  };

  [[nodiscard]] BILLOW_INLINE Frame frame() const { return {form, stage}; }
  [[nodiscard]] BlockThreads threads() const { return threads_of_lines(frame()); }
  [[nodiscard]] BILLOW_INLINE int common_scratch() const { return operator_scratch(frame()); }
  [[nodiscard]] BILLOW_INLINE bool has_tracers() const { return takes_tracers && stage.carried_tracers > 0; }
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(Cursor& cursor) const {
    const int rows = has_tracers() ? int{frame().rows()} : 0;
    return {DgBlock::Scratch::lay_out(frame(), cursor),
            cursor.template take<Tracer>(overlays_tracers ? 0 : frame().nodes() * rows),
            cursor.template take<Padded<TracerCoupling<double>, double>>(2 * axes * rows),
            cursor.template take<TracerMaxima>(has_tracers() ? int{maxima_groups(frame())} : 0)};
  }
  BILLOW_INLINE static Block block(const Frame& own_frame, const BlockHeader<axes>& header,
                                   const Scratch& scratch) {
    return {{own_frame, header, scratch.dg}, scratch};
  }

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const BlockLoops<GpuDgStage, Team> loops(*this, team, work, task, memory);
    const double* operators = loops.fetch_operators(dense);
    DgBlock::evaluate(loops);
    team.barrier();
    loops.for_each_part(operators, [&](const Block& own, const auto& part) INLINED {
      own.find_rates(part, Terms{*this, own});
    });
    team.barrier();
    loops.for_each_node([&](const Block& own, NodeIndex node) INLINED {
      auto rate = own.rate(node);
      keep_on_sphere<Form>(own.point(node), rate);
      stage.update(own.position(node), rate, stage.step * inverse_volume(own.point(node)), stage.base_count);
    });
    if constexpr (takes_tracers) {
      if (has_tracers()) carry_tracers(loops, operators);
    }
  }

 private:
  /// It has the functions of NoTerms.
  struct Terms {
    const GpuDgStage& kernel;
    const Block& own;

    template <int Axis, class Inputs, class Penalty>
    BILLOW_INLINE void couple([[maybe_unused]] int line, [[maybe_unused]] int end,
                              [[maybe_unused]] const typename Frame::Point& out,
                              [[maybe_unused]] const Inputs& inputs,
                              [[maybe_unused]] const Penalty& penalty) const {
      if constexpr (takes_tracers) {
        if (kernel.has_tracers())
          BlockTracers<Block>{own}.template couple<Axis>(line, end, out, inputs[mass], penalty[mass]);
      }
    }
    template <class Part, class Forcings>
    BILLOW_INLINE void add_forcings([[maybe_unused]] const Part& part,
                                    [[maybe_unused]] Forcings& forcings) const {
      if constexpr (takes_viscosity) {
        if (!kernel.stage.viscous_fluxes.is_present()) return;
        constexpr int viscous = Form::variables - momentum;
        const auto found = part.template derivatives_of<viscous>(kernel.stage.viscous_fluxes, 0);
        unrolled<places_per_part>([&](int k) INLINED {
          for (int c = 0; c < viscous; ++c) forcings[k][momentum + c] += found[k][c];
        });
      }
    }
  };

  template <class Loops>
  BILLOW_INLINE void carry_tracers(const Loops& loops, const double* operators) const {
    using Tracers = BlockTracers<Block>;
    loops.team.barrier();
    loops.template for_each_loaded<2, false>([](const Block& own, NodeIndex node)
                                                 INLINED { return Tracers{own}.first_inputs(node); },
                                             [](const Block& own, NodeIndex node, const auto& inputs)
                                                 INLINED { Tracers{own}.start(node, inputs); });
    loops.team.barrier();
    find_block_maxima<TracerMaxima>(
        loops, [](const Block& own, int index) INLINED -> TracerMaxima& { return own.tracer(index).by_axis; },
        [](const Block& own) INLINED { return own.all.tracer_maxima; });
    for (int tracer = 0; tracer < stage.carried_tracers; ++tracer) {
      loops.team.barrier();
      loops.for_each_part(operators, [&](const Block& own, const auto& part)
                                         INLINED { Tracers{own}.find_rates(tracer, part); });
      loops.team.barrier();
      loops.for_each_node([&](const Block& own, NodeIndex node)
                              INLINED { Tracers{own}.update(tracer, node); });
    }
  }
};

}  // namespace billow
