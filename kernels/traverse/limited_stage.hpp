#pragma once

#include "kernels/traverse/calm_blocks.hpp"
#include "kernels/traverse/dry_land.hpp"
#include "kernels/traverse/limited_passes.hpp"

namespace billow {

/// A forward-Euler stage as a blend of subcell fluxes, after Hu, Adams and Shu (2013) and Lin, Chan and
/// Tomas (2023). Each face passes Φᴸ + θ (Φ − Φᴸ), where Φ gives the high-order scheme, Φᴸ keeps the state
/// admissible, and θ is the largest share that both of its nodes can afford. Φ is a running sum along a line,
/// so a team holds whole blocks, of any operator.
template <class Form, class Real, int Nodes = 0>
struct LimitedStage : LimitedPasses<Form, Real, Nodes> {
  using Base = LimitedPasses<Form, Real, Nodes>;
  using Base::dimension, Base::stage, Base::limiting, Base::nodes, Base::rows;
  using typename Base::Block, typename Base::Team, typename Base::Maxima;
  static constexpr int teams_at_once = 1;

  struct LoneScratch {
    Sweep<WholeBlocks<Form, Real, Nodes>, Maxima> packs;
    typename Base::Work work;
    CalmLanes<Form, Real, Nodes> calm;
  };
  template <class Cursor>
  BILLOW_INLINE auto carve(Cursor& cursor, Index pack) const {
    if constexpr (Team::is_alone) {
      return LoneScratch{{*this, cursor}, this->carve_work(cursor), {*this, cursor}};
    } else {
      return Block{{Evaluated<Form, Real, Maxima>::carve(cursor, Index{nodes()} * rows(), rows()), pack},
                   this->carve_work(cursor)};
    }
  }

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const auto is_wet = [&](Index turn) INLINED {
      if constexpr (Form::has_bed)
        return limiting.idle.size() == 0 || !passes_over_dry_land(*this, team, turn);
      return true;
    };
    if constexpr (Team::is_alone) {
      ScratchCursor<true> cursor{memory};
      const auto scratch = carve(cursor, 0);
      scratch.packs.run(team, task, is_wet, [&](const auto& turn) INLINED {
        take_pack(team, scratch, {turn, scratch.work});
      });
    } else if (is_wet(task)) {
      const GroupLoops<LimitedStage> loops{*this, team, task, memory};
      loops.each(1, 1, [&](const Block& block, int /*i*/, int /*j*/) INLINED {
        *block.maxima = {};
        if constexpr (MayBeCalm<Form>) *block.is_restless = this->looks_for_calm() ? 0 : 1;
      });
      team.barrier();
      loops.each(nodes(), rows(),
                 [&](const Block& block, int i, int j) INLINED { this->evaluate(block, i, j); });
      if constexpr (MayBeCalm<Form>) {
        team.barrier();
        if (this->looks_for_calm()) find_unrest(*this, loops);
      }
      run(loops, {0, rows()}, [](int /*column*/, const Stretch& /*rows*/) INLINED {});
    }
  }

  BILLOW_INLINE void take_pack(const Team& team, const LoneScratch& scratch, const Block& block) const {
    const LoneLoops<Block> loops{team, block};
    if constexpr (MayBeCalm<Form>) {
      *block.is_restless = splat<Real>(this->looks_for_calm() ? 0 : 1);
      if (this->looks_for_calm()) find_unrest(*this, loops);
      if (any(this->is_calm(block))) scratch.calm.advance(team, block);
      limiting.all_calm(block.pack) = any(!this->is_calm(block)) ? 0 : 1;
      if (limiting.all_calm(block.pack) != 0) return;
    }
    const int strips = this->is_kept_whole() ? 1 : rows() / least_strip_rows;
    for (int strip = 0; strip < strips; ++strip) {
      run(loops, {strip * rows() / strips, (strip + 1) * rows() / strips},
          [&](int column, const Stretch& window) INLINED {
            scratch.packs.find_rows(block.pack, column, window,
                                    &this->at(block.points, column, window.begin));
          });
    }
  }

  /// Advances a strip of rows: all of them, unless the block is too wide to keep whole. Then
  /// find_rows(column, rows) gives the ring its Points.
  template <class Loops, class FindRows>
  BILLOW_INLINE void run(const Loops& loops, const Stretch& strip, const FindRows& find_rows) const {
    const bool is_whole = this->is_kept_whole();
    const Stretch bounded = is_whole ? strip : strip.widened(Base::strip_margin - 1, rows());
    const Stretch walked = is_whole ? strip : strip.widened(Base::strip_margin, rows());
    const auto at_nodes = [&](const Stretch& across, const Stretch& down, const auto& body) INLINED {
      loops.each(across.size(), down.size(), [&](const Block& block, int i, int j) INLINED {
        body(block, across.begin + i, down.begin + j);
      });
      loops.team.barrier();
    };
    const auto along_x = [&](int first) INLINED {
      const Stretch part{first,
                         is_whole || first + columns_at_once > nodes() ? nodes() : first + columns_at_once};
      const Stretch fresh{first == 0 ? 0 : first + columns_at_once,
                          part.widened(columns_at_once, nodes()).end};
      const Stretch window = is_whole ? strip : stage.mesh.read_by(1, walked);
      for (int i = fresh.begin; !is_whole && i < fresh.end; ++i) find_rows(i, window);
      at_nodes(fresh, window,
               [&](const Block& block, int i, int j) INLINED { this->start_low(block, i, j); });
      apart([&]() INLINED { this->template find_fluxes<0>(loops, walked, part); });
    };
    loops.team.in_phases(
        nodes(),
        [&](const Stretch& columns) INLINED {
          if (is_whole ? columns.begin == 0 : columns.begin % columns_at_once == 0) along_x(columns.begin);
          if constexpr (dimension > 1)
            apart([&]() INLINED { this->template find_fluxes<1>(loops, columns, walked); });
          at_nodes(columns, walked,
                   [&](const Block& block, int i, int j) INLINED { this->finish_low(block, i, j); });
        },
        [&](const Stretch& columns) INLINED {
          at_nodes(columns, bounded,
                   [&](const Block& block, int i, int j) INLINED { this->bound(block, i, j); });
        },
        [&](const Stretch& columns) INLINED {
          at_nodes(columns, strip,
                   [&](const Block& block, int i, int j) INLINED { this->advance(loops.team, block, i, j); });
        });
  }

  /// GCC finds registers for a lone thread's loops of any length only in a function of their own.
  template <class Body>
  BILLOW_INLINE static void apart(const Body& body) {
    if constexpr (Team::is_alone && Nodes == 0) {
      [&]() BILLOW_ONE_COPY { body(); }();
    } else {
      body();
    }
  }
};

}  // namespace billow
