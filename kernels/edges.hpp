#pragma once

// The faces at the edges of a rank's blocks. Their own values and their ghosts are stored alike, as
// [face][variable][node].

#include "kernels/mesh_views.hpp"

namespace billow {

/// Copies the first `components` values of every edge node out of a state.
struct CollectEdges {
  Layout layout;
  Array<const EdgeFace> faces;
  Array<const double> state;
  int components;
  Array<double> edges;

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / layout.rows;
    const auto k = static_cast<int>(index % layout.rows);
    const Index offset = faces(face).start + layout.along_face(faces(face).side / 2, k);
    for (int component = 0; component < components; ++component) {
      edges((face * layout.stored + component) * layout.rows + k) =
          state(offset + component * layout.variable_stride);
    }
  }
};

/// The faces on the sides of the box come first among the edges.
struct BoundaryViews {
  int face_nodes;
  Array<const EdgeFace> faces;
  Array<const double> edges;
  Array<const BoundaryKind> kinds;  ///< [face][node]
  Array<const double>
      given;  ///< [face][node][variable]: a state, a far field, or first a discharge or level.
  Array<double> ghosts;
  /// The ghosts of a limiter's θ; or empty. The inner node decides, but a discharge or a level takes the
  /// low-order flux, which can be made exact.
  Array<double> shares;
  Array<const double> inverse_weights;  ///< [face][node][axis]
  Array<double> wave_rate;  ///< One value, which is raised to the out states' largest Σ λ/w; or empty.
};

/// Gives each node on a side of the box its out state.
template <class Variables>
struct FillBoundary {
  static constexpr int stored = Variables::stored, variables = Variables::variables;

  Variables equation;
  BoundaryViews boundary;

  BILLOW_INLINE void operator()(Index index) const {
    const Index face = index / boundary.face_nodes;
    const Index start = face * stored * boundary.face_nodes + index % boundary.face_nodes;
    const int side = boundary.faces(face).side;
    Vec<double, stored> state;
    for (int k = 0; k < stored; ++k) state[k] = boundary.edges(start + k * boundary.face_nodes);

    const BoundaryKind kind = boundary.kinds(index);
    const bool is_held = kind == BoundaryKind::discharge || kind == BoundaryKind::level;
    const bool is_limited = boundary.shares.size() > 0;
    if (is_limited) boundary.shares(start + side / 2 * boundary.face_nodes) = is_held ? 0 : 1;
    if (kind == BoundaryKind::wall ||
        (kind == BoundaryKind::discharge && boundary.given(index * variables) == 0)) {
      for (int k = 1; k < variables; ++k) state[k] = k == 1 + side / 2 ? -state[k] : state[k];
    } else {
      const auto inner = equation.primitives(state);
      auto out = inner;  // Fixed fields, such as the bed, go on as they are inside.
      for (int k = 0; k < variables; ++k) out[k] = boundary.given(index * variables + k);
      const double outward = side % 2 == 0 ? -1 : 1;
      if (kind == BoundaryKind::outflow) out = equation.outflow(inner, out, side / 2, outward);
      if constexpr (requires { &Variables::held; }) {
        if (is_held) out = equation.held(kind, out[0], inner, side / 2, outward);
        if (is_held && is_limited) out = equation.metered(inner, out, side / 2, outward);
      }
      state = equation.state(out);
      if (boundary.wave_rate.size() > 0) {
        const auto speeds = equation.wave_speeds(state);
        double rate = 0;
        for (int axis = 0; axis < Variables::dimension; ++axis)
          rate += speeds[axis] * boundary.inverse_weights(index * Variables::dimension + axis);
        if (rate > 0) Kokkos::atomic_fetch_max(&boundary.wave_rate(0), rate);
      }
    }
    for (int k = 0; k < stored; ++k) boundary.ghosts(start + k * boundary.face_nodes) = state[k];
  }
};

}  // namespace billow
