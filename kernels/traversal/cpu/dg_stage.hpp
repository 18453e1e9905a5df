#pragma once

#include "kernels/traversal/cpu/dg_sums.hpp"
#include "kernels/traversal/cpu/dg_terms.hpp"

namespace billow {

/// A whole Runge-Kutta stage of DG without a limiter, for a CPU thread. With `TakesTerms`, it takes in the
/// viscous fluxes and carries the tracers.
template <class Form, class Real, int Nodes, bool TakesTerms>
struct CpuDgStage {
  using Frame = BlockFrame<Form, Real, Nodes>;
  using Point = typename Frame::Point;
  static constexpr int variables = Form::variables;
  using Values = Vec<Real, variables>;
  using Maxima = BlockMaxima<Real, Frame::axes, variables>;
  using Block = ReadyBlock<Frame, Maxima>;
  /// The sources and the update get loops of their own where the rate takes all of AVX2's registers, as that
  /// of a gas does.
  static constexpr bool updates_apart = Form::quantities > 6;
  static constexpr bool takes_viscosity = TakesTerms && Form::features.viscosity,
                        takes_tracers = TakesTerms && Form::features.tracers;

  Form form;
  Stage stage;
  Work work;
  DenseOperators dense;

  struct Scratch {
    Sweep<Frame, Maxima> sweep;
    DgSums<Frame, Maxima> sums;
    Values* rates;  ///< These are 𝒥 · d(state)/dt.
    /// A curved form has one copy of these for all degrees, which saves build time.
    DgTerms<BlockFrame<Form, Real, IsCurved<Form> ? 0 : Nodes>, Maxima> terms;
  };
  template <class Cursor>
  BILLOW_INLINE Scratch lay_out(const Frame& frame, Cursor& cursor) const {
    return {{frame, cursor},
            {frame, cursor, frame.nodes()},
            cursor.template take<Values>(frame.nodes() * frame.rows()),
            {{form, stage}, cursor, dense}};
  }
  template <class Cursor>
  void lay_out(Cursor& cursor) const {
    lay_out(Frame{form, stage}, cursor);
  }

  /// Advances the items of the work from `begin` to `end`.
  BILLOW_INLINE void operator()(Index begin, Index end, double* memory) const {
    const Frame frame{form, stage};
    ScratchCursor<true> cursor{memory};
    const Scratch scratch = lay_out(frame, cursor);
    const auto advance = [&](const Block& block) INLINED {
      if constexpr (takes_viscosity) {
        if (is_viscous()) scratch.terms.find_stresses(block);
      }
      scratch.sums.find(block, [&](NodeIndex node, NodeSums<Real, variables> sums) INLINED {
        const Point& own = frame.at(block.own.points, node);
        const int index = node.i * frame.rows() + node.row;
        if constexpr (!updates_apart)
          stage.add_sources(form, own, frame.position(block.bundle, node), sums.forcing);
        if (is_viscous()) scratch.terms.add_stress(index, sums.forcing);
        const Values rate = form.rate(own, sums.divergence, sums.forcing);
        if constexpr (updates_apart) {
          assign(scratch.rates[index], rate);
        } else {
          update(frame, block, index, rate, stage.base_count);
        }
      });
      if constexpr (updates_apart) update_all(frame, block, scratch.rates);
      if constexpr (takes_tracers) {
        if (stage.carried_tracers > 0) scratch.terms.carry_tracers(block);
      }
    };
    scratch.sweep.run(work, begin, end, advance);
  }

  [[nodiscard]] BILLOW_INLINE bool is_viscous() const {
    return takes_viscosity && stage.viscous_fluxes.is_present();
  }

  // The next two count a block's nodes by one index, as if they were all rows of its first column.

  BILLOW_INLINE void update_all(const Frame& frame, const Block& block, Values* rates) const {
    const int count = frame.nodes() * frame.rows();
    for (int index = 0; stage.has_sources() && index < count; ++index) {
      const Point& own = block.own.points[index];
      auto sources = empty_sum<Real, variables>();
      stage.add_sources(form, own, frame.position(block.bundle, {0, index}), sources);
      add_to(rates[index], form.rate(own, Values{}, sources));
    }
    unrolled<max_bases + 1>([&](int bases) INLINED {
      for (int index = 0; stage.base_count == bases && index < count; ++index)
        update(frame, block, index, rates[index], bases);
    });
  }

  /// `bases` is the stage's count of them.
  BILLOW_INLINE void update(const Frame& frame, const Block& block, int index, const Values& found,
                            int bases) const {
    for (int base = 1; base < max_bases; ++base) {  // The Sweep has prefetched the first.
      if (base < bases)
        stage.bases[base].prefetch<Real, variables>(frame.position(block.next_advanced, {0, index}));
    }
    const Point& own = block.own.points[index];
    Values rate;
    assign(rate, found);
    keep_on_sphere<Form>(own, rate);
    stage.update(frame.position(block.bundle, {0, index}), rate,
                 splat<Real>(stage.step) * inverse_volume(own), bases);
  }
};

}  // namespace billow
