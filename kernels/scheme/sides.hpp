#pragma once

#include "kernels/observe/reduction.hpp"

namespace billow {

/// The faces on the sides of the box come first among the edges.
struct BoundaryViews {
  int face_nodes;
  Array<const EdgeFace> faces;
  Array<const double> edges;
  /// Each node's kind, whether its discharge is a total, and then a state, a far field, a discharge or a
  /// level.
  Planes given;
  Array<const Index> first_given;    ///< Each face's first node there.
  Array<const double> total_shares;  ///< [face][node]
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

    const Index node = boundary.first_given(face) + index % boundary.face_nodes;
    const auto kind = static_cast<BoundaryKind>(static_cast<int>(boundary.given.at(node, 0)));
    const double value =
        boundary.given.at(node, 2) * (boundary.given.at(node, 1) != 0 ? boundary.total_shares(index) : 1);
    const bool is_held = kind == BoundaryKind::discharge || kind == BoundaryKind::level;
    const bool is_limited = boundary.shares.size() > 0;
    if (is_limited) boundary.shares(start + side / 2 * boundary.face_nodes) = is_held ? 0 : 1;
    if (kind == BoundaryKind::wall || (kind == BoundaryKind::discharge && value == 0)) {
      for (int k = 1; k < variables; ++k) state[k] = k == 1 + side / 2 ? -state[k] : state[k];
    } else {
      const auto inner = equation.primitives(state);
      auto out = inner;  // Fixed fields, such as the bed, go on as they are inside.
      for (int k = 0; k < variables; ++k) out[k] = boundary.given.at(node, 2 + k);
      const double outward = side % 2 == 0 ? -1 : 1;
      if (kind == BoundaryKind::outflow) out = equation.outflow(inner, out, side / 2, outward);
      if constexpr (requires { &Variables::held; }) {
        if (is_held) out = equation.held(kind, value, inner, side / 2, outward);
        if (is_held && is_limited) out = equation.metered(inner, out, side / 2, outward);
      }
      state = equation.state(out);
      if (boundary.wave_rate.size() > 0) {
        const auto speeds = equation.wave_speeds(state);
        double rate = 0;
        for (int axis = 0; axis < Variables::dimension; ++axis)
          rate += speeds[axis] * boundary.inverse_weights(index * Variables::dimension + axis);
        raise_atomically(boundary.wave_rate(0), rate);
      }
    }
    for (int k = 0; k < stored; ++k) boundary.ghosts(start + k * boundary.face_nodes) = state[k];
  }
};

}  // namespace billow
