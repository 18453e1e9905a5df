#pragma once

// Γ, the largest c of each finite-difference block.

#include "kernels/observe/reduction.hpp"
#include "kernels/traverse/tiles.hpp"

namespace billow {

/// The largest c that one thread has met, as [axis][equation].
template <class Form, class Real>
struct RunningMaxima {
  using Team = TeamFor<Real>;
  static constexpr int count = Form::dimension * Form::variables;

  Vec<Real, count> largest{};

  /// `points` are a batch of rows of one column.
  template <class Points>
  BILLOW_INLINE void include(const Form& form, const Points& points, const MeshViews& mesh, int column) {
    const auto coefficients = form.dissipation(points).coefficient;
    const auto is_live = live_lanes<Real>(mesh, column) > 0;
    unrolled<Team::batch>([&](int b) INLINED {
      Vec<Real, count> c;
      Together<Real, Team::batch>::split(coefficients, b, c);
      for (int k = 0; k < count; ++k) largest[k] = is_live ? max(c[k], largest[k]) : largest[k];
    });
  }
};

/// A pass of its own, unless a lone thread holds the whole block.
template <class Form, class Real>
struct TileMaxima {
  using Team = TeamFor<Real>;
  static constexpr int count = RunningMaxima<Form, Real>::count, batch = Team::batch,
                       teams_at_once = IsCurved<Form> ? 1 : 3;
  static constexpr int scratch_size = Team::is_alone ? 1 : count * (largest_team + 1);

  Form form;
  MeshViews mesh;
  Array<const double> state;
  Tiles tiles;

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const auto tile = tiles(task);
    RunningMaxima<Form, Real> maxima;
    const Span& down = tile.span[1];
    for_each_rows(
        team, tile.span[0].begin, tile.span[0].end, down.begin, down.end,
        [&](int column, const Vec<int, batch>& rows) INLINED {
          const auto points = points_of<Real, batch>(form, [&](int b) INLINED {
            mesh.prefetch_inputs<Form, Real>(state, mesh.layout.slot(tile.block, column + 1, rows[b]));
            return mesh.load_inputs<Form, Real>(state, mesh.layout.slot(tile.block, column, rows[b]));
          });
          maxima.include(form, points, mesh, column);
        });
    team.reduce_largest(maxima.largest, memory, [&](int k, double largest) INLINED {
      raise_atomically(tiles.maxima(tile.block * count + k), largest);
    });
  }
};

}  // namespace billow
