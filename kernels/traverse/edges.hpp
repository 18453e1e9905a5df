#pragma once

// The faces at the edges of a rank's blocks. Their own values and their ghosts are stored alike, as
// [face][variable][node].

#include "kernels/traverse/mesh_views.hpp"

namespace billow {

/// What a face takes from an array.
struct EdgeValues {
  int planes;
  /// Each axis has values of its own, this far apart in the array. A face gives those of its axis.
  Index axis_stride{0};
  int directed{0};  ///< So many of the first planes are components along that axis.
  /// Planes 1 and 2 are the x and y of a vector, which turns across a rotated periodic boundary.
  bool has_vector{false};
};

/// Copies the values of every edge node out of a state-shaped array.
struct CollectEdges {
  Layout layout;
  Array<const EdgeFace> faces;
  Array<const double> state;
  EdgeValues wanted;
  Array<double> edges;

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / layout.rows;
    const auto k = static_cast<int>(index % layout.rows);
    const auto& [start, side, is_reversed, is_flipped, cosine, sine] = faces(face);
    const Index offset = start + layout.along_face(side / 2, is_reversed ? layout.rows - 1 - k : k) +
                         side / 2 * wanted.axis_stride;
    const Index first = face * layout.stored * layout.rows + k;
    for (int plane = 0; plane < wanted.planes; ++plane) {
      const double value = state(offset + plane * layout.variable_stride);
      edges(first + Index{plane} * layout.rows) = is_flipped && plane < wanted.directed ? -value : value;
    }
    if (!wanted.has_vector || (cosine == 1 && sine == 0)) return;
    double& x = edges(first + layout.rows);
    double& y = edges(first + Index{2} * layout.rows);
    const double turned_x = cosine * x - sine * y;
    y = sine * x + cosine * y;
    x = turned_x;
  }
};

}  // namespace billow
