#pragma once

// Γ, the largest c of each finite-difference block.

#include "kernels/observe/reduction.hpp"
#include "kernels/scheme/maxima.hpp"
#include "kernels/traverse/tiles.hpp"

namespace billow {

/// The largest c that one thread has met.
template <class Form, class Real>
struct RunningMaxima : PlainMaxima<Real, Form::dimension, Form::variables> {
  static constexpr int count = Form::dimension * Form::variables;

  /// `points` are a batch of rows of one column.
  template <class Points>
  BILLOW_INLINE void meet(const Form& form, const Points& points, const MeshViews& mesh, int column) {
    const auto is_live = live_lanes<Real>(mesh, column) > 0;
    this->include(form.dissipation(points), [&](Real& maximum, const auto& value) INLINED {
      maximum = is_live ? max(largest_part(value), maximum) : maximum;
    });
  }
  /// [axis][equation]
  [[nodiscard]] BILLOW_INLINE Vec<Real, count> largest() const {
    Vec<Real, count> all;
    for (int k = 0; k < count; ++k) all[k] = this->coefficient[k / Form::variables][k % Form::variables];
    return all;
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
          maxima.meet(form, points, mesh, column);
        });
    team.reduce_largest(maxima.largest(), memory, [&](int k, double largest) INLINED {
      raise_atomically(tiles.maxima(tile.block * count + k), largest);
    });
  }
};

}  // namespace billow
