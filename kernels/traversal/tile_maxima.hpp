#pragma once

// The largest c of each finite-difference block, from which Γ follows.

#include "kernels/core/atomics.hpp"
#include "kernels/method/stage.hpp"
#include "kernels/traversal/tiles.hpp"

namespace billow {

/// The largest c that one thread has met.
template <class Form, class Real>
struct RunningMaxima {
  static constexpr int count = axes_of<Form> * Form::variables;

  BlockMaxima<Real, axes_of<Form>, Form::variables> maxima;

  /// Takes in the Points of a batch in one column.
  template <class Points>
  BILLOW_INLINE void include(const Form& form, const Points& points, const MeshViews& mesh, int column) {
    const auto is_live = mesh.sbp.live_lanes<Real>(column) > 0;
    maxima.include(form.dissipation(points), [&](Real& maximum, const auto& value) INLINED {
      maximum = is_live ? max(largest_part(value), maximum) : maximum;
    });
  }
  /// Returns them as [axis][variable].
  [[nodiscard]] BILLOW_INLINE Vec<Real, count> largest() const {
    Vec<Real, count> all;
    for (int k = 0; k < count; ++k) all[k] = maxima.coefficient[k / Form::variables][k % Form::variables];
    return all;
  }
};

/// Raises Tiles::maxima by each tile. A CPU thread that holds a whole block as one tile does not need this
/// pass.
template <class Form, class Real>
struct TileMaxima {
  static constexpr int axes = axes_of<Form>, count = RunningMaxima<Form, Real>::count,
                       batch = batch_size<Real>;
  static constexpr int threads_at_once = IsCurved<Form> ? 256 : 768;
  static constexpr int scratch_size = is_cpu_shape<Real> ? 1 : count * (largest_team + 1);

  Form form;
  MeshViews mesh;
  FieldView state;
  Tiles tiles;

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const auto tile = tiles.tile<axes>(task);
    RunningMaxima<Form, Real> maxima;
    for_each_batch<axes, batch>(team, tile.span[0].own, tile.span[1].own, tile.span[2].own,
                                [&](const TileNodes<batch>& nodes) INLINED {
                                  maxima.include(form,
                                                 evaluate_batch<Real>(form, mesh, state, tile.block, nodes),
                                                 mesh, nodes.column);
                                });
    team.reduce_largest(maxima.largest(), memory, [&](int k, double largest) INLINED {
      raise_atomically(tiles.maxima[tile.block * count + k], largest);
    });
  }
};

}  // namespace billow
