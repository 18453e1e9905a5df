#pragma once

#include "kernels/traversal/cpu/thread.hpp"
#include "kernels/traversal/tiles.hpp"

namespace billow {

/// The nodes that a thread takes at once: a batch of places along y, in one column and at one place along z.
/// A batch that would pass the end of its tile repeats the last place.
template <int Batch>
struct TileNodes {
  int column;
  Vec<int, Batch> j;
  int k;

  [[nodiscard]] BILLOW_INLINE Index position(const Layout& layout, Index block, int b) const {
    return layout.position(block, column, j[b] + layout.nodes * k);
  }
};

/// Calls body(TileNodes) over a box.
template <int Axes, int Batch, class Body>
BILLOW_INLINE void for_each_batch(Stretch x, Stretch y, Stretch z, const Body& body) {
  const int batches = (y.size() + Batch - 1) / Batch;
  CpuThread::for_each(x.size(), Axes > 2 ? batches * z.size() : batches, [&](int i, int index) INLINED {
    TileNodes<Batch> nodes{x.begin + i,
                           {y.begin + (Axes > 2 ? index % batches : index) * Batch},
                           Axes > 2 ? z.begin + index / batches : 0};
    for (int b = 1; b < Batch; ++b) nodes.j[b] = nodes.j[0] + b < y.end ? nodes.j[0] + b : y.end - 1;
    body(nodes);
  });
}

/// Returns the Points of a batch, as one Point of Several.
template <class Real, class Form, int Batch>
BILLOW_INLINE auto evaluate_batch(const Form& form, const MeshViews& mesh, const FieldView& state,
                                  Index block, const TileNodes<Batch>& nodes) {
  return points_of<Real, Batch>(form, [&](int b) INLINED {
    const Index position = nodes.position(mesh.layout, block, b);
    mesh.prefetch_inputs<Form, Real>(state, position + mesh.layout.column_stride);
    return mesh.load_inputs<Form, Real>(state, position);
  });
}

}  // namespace billow
