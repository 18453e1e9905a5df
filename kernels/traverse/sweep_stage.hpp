#pragma once

#include "kernels/traverse/dg_rates.hpp"

namespace billow {

/// A whole Runge-Kutta stage for DG, by a lone thread.
template <class Form, class Real, int Nodes = 0>
struct SweepStage : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::form, Base::stage, Base::nodes, Base::rows, Base::slot,
      Base::at;
  using typename Base::Team, typename Base::Values, typename Base::Point;
  using Maxima = PlainMaxima<Real, dimension, variables>;
  using Block = Turn<Form, Real, Maxima>;
  static constexpr int teams_at_once = 1;
  /// Loops of their own for sources and the update pay where the rate takes all of AVX2's registers, as a
  /// gas's does.
  static constexpr bool updates_apart = Form::terms > 6;

  struct Scratch {
    Sweep<Base, Maxima> packs;
    DgRates<Base, Maxima> terms;
    Values* rates;  ///< 𝒥 · d(state)/dt
  };
  template <class Cursor>
  BILLOW_INLINE Scratch carve(Cursor& cursor, Index /*pack*/) const {
    return {{*this, cursor}, {*this, cursor, nodes()}, cursor.template take<Values>(nodes() * rows())};
  }

  BILLOW_INLINE void operator()(const Team& team, Index share, double* memory) const {
    ScratchCursor<true> cursor{memory};
    const Scratch scratch = carve(cursor, 0);
    const auto advance = [&](const Block& block) INLINED {
      scratch.terms.find(team, block, [&](int i, int j, Rate<Real, variables> terms) INLINED {
        const Point& own = this->at(block.points, i, j);
        if (!updates_apart) stage.add_sources(form, own, this->slot(block.pack, i, j), terms.forcing);
        const Values rate = form.rate(own, terms.split, terms.forcing);
        const int node = i * this->rows() + j;
        updates_apart ? assign(scratch.rates[node], rate) : update(block, node, rate, stage.base_count);
      });
      if constexpr (updates_apart) update_all(block, scratch.rates);
    };
    scratch.packs.run(
        team, share, [](Index /*turn*/) INLINED { return true; }, advance);
  }

  BILLOW_INLINE void update_all(const Block& block, Values* rates) const {
    const int count = nodes() * rows();
    for (int node = 0; stage.has_sources() && node < count; ++node) {
      const Point& own = block.points[node];
      auto sources = empty_sum<Real, variables>();
      stage.add_sources(form, own, slot(block.pack, 0, node), sources);
      add_to(rates[node], form.rate(own, Values{}, sources));
    }
    for_each_axis<max_bases + 1>([&](int bases) INLINED {
      for (int node = 0; stage.base_count == bases && node < count; ++node)
        update(block, node, rates[node], bases);
    });
  }

  /// `bases` is the stage's count of them.
  BILLOW_INLINE void update(const Block& block, int node, const Values& found, int bases) const {
    for (int base = 1; base < max_bases; ++base) {  // The Sweep has seen to the first.
      if (base < bases)
        stage.mesh.template prefetch<Real, variables>(stage.bases[base], slot(block.next_advanced, 0, node));
    }
    const Point& own = block.points[node];
    Values rate;
    assign(rate, found);
    keep_on_surface(own, rate);
    stage.update(slot(block.pack, 0, node), rate, splat<Real>(stage.step) * inverse_volume(own), bases);
  }
};

}  // namespace billow
