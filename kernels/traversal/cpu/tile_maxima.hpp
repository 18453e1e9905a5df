#pragma once

// The largest c of each finite-difference block, from which Γ follows.

#include "kernels/core/atomics.hpp"
#include "kernels/method/stage.hpp"
#include "kernels/traversal/cpu/tile_nodes.hpp"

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
struct CpuTileMaxima {
  static constexpr int axes = axes_of<Form>, count = RunningMaxima<Form, Real>::count,
                       batch = batch_size<Real>;

  Form form;
  MeshViews mesh;
  FieldView state;
  Tiles tiles;

  BILLOW_INLINE void operator()(Index task) const {
    const auto tile = tiles.tile<axes>(task);
    RunningMaxima<Form, Real> maxima;
    for_each_batch<axes, batch>(
        tile.span[0].own, tile.span[1].own, tile.span[2].own, [&](const TileNodes<batch>& nodes) INLINED {
          maxima.include(form, evaluate_batch<Real>(form, mesh, state, tile.block, nodes), mesh,
                         nodes.column);
        });
    for (int k = 0; k < count; ++k)
      raise_atomically(tiles.maxima[tile.block * count + k], CpuThread::largest(maxima.largest()[k]));
  }
};

}  // namespace billow
