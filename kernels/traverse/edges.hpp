#pragma once

// The faces at the edges of a rank's blocks. Their own values and their ghosts are stored alike, as
// [face][variable][node].

#include "kernels/traverse/mesh_views.hpp"

namespace billow {

/// Copies the first `components` values of every edge node out of a state.
struct CollectEdges {
  Layout layout;
  Array<const EdgeFace> faces;
  Array<const double> state;
  int components;
  bool is_per_axis;  ///< The values are one for each axis, and a face gives only that of its own.
  Array<double> edges;

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / layout.rows;
    const auto k = static_cast<int>(index % layout.rows);
    const auto& [start, side, is_reversed] = faces(face);
    const Index offset = start + layout.along_face(side / 2, is_reversed ? layout.rows - 1 - k : k);
    for (int component = 0; component < components; ++component) {
      edges((face * layout.stored + component) * layout.rows + k) =
          state(offset + (is_per_axis ? side / 2 : component) * layout.variable_stride);
    }
  }
};

}  // namespace billow
