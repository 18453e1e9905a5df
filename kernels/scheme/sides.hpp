#pragma once

#include "kernels/equations/common.hpp"
#include "kernels/observe/reduction.hpp"

namespace billow {

/// The faces on the sides of the mesh come first among the edges.
struct BoundaryViews {
  MeshViews mesh;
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
  Array<double> walls;      ///< See Stage.
  Array<double> wave_rate;  ///< One value, which is raised to the out states' largest Σ λ/𝒥w; or empty.
};

/// Gives each node on a side of the mesh its out state.
template <class Variables>
struct FillBoundary {
  static constexpr int stored = Variables::stored, dimension = Variables::dimension;

  Variables equation;
  BoundaryViews boundary;

  BILLOW_INLINE void operator()(Index index) const {
    const MeshViews& mesh = boundary.mesh;
    const int face_nodes = mesh.layout.rows;
    const Index face = index / face_nodes;
    const auto place = static_cast<int>(index % face_nodes);
    const Index start = face * mesh.layout.stored * face_nodes + place;
    const int axis = boundary.faces(face).side / 2;
    const auto metric =
        mesh.metric<double, dimension>(boundary.faces(face).start + mesh.layout.along_face(axis, place));
    const auto outward = outward_normal(metric, boundary.faces(face).side);
    Vec<double, stored> state;
    for (int k = 0; k < stored; ++k) state[k] = boundary.edges(start + k * face_nodes);

    const Index node = boundary.first_given(face) + place;
    const auto kind = static_cast<BoundaryKind>(static_cast<int>(boundary.given.at(node, 0)));
    const double value =
        boundary.given.at(node, 2) * (boundary.given.at(node, 1) != 0 ? boundary.total_shares(index) : 1);
    const bool is_held = kind == BoundaryKind::discharge || kind == BoundaryKind::level;
    const bool is_wall = kind == BoundaryKind::wall || (kind == BoundaryKind::discharge && value == 0);
    const bool is_limited = boundary.shares.size() > 0;
    if (is_limited) boundary.shares(start + axis * face_nodes) = is_held ? 0 : 1;
    if (boundary.walls.size() > 0) boundary.walls(start) = is_wall ? 1 : 0;
    if (!is_wall) {
      const auto inner = equation.primitives(state);
      auto out = inner;  // Fixed fields, such as the bed, go on as they are inside.
      for (int k = 0; k < Variables::variables - (dimension == on_sphere ? 1 : 0); ++k)
        out[k] = boundary.given.at(node, 2 + k);
      out = from_compass(metric, out);
      if (kind == BoundaryKind::outflow) out = equation.outflow(inner, out, outward);
      if constexpr (requires { &Variables::held; }) {
        if (is_held) out = equation.held(kind, value, inner, outward);
        if (is_held && is_limited) out = equation.metered(inner, out, outward);
      }
      state = equation.state(out);
      if (boundary.wave_rate.size() > 0) {
        const double across = 2 * mesh.row(axis, 0).lift;
        const double sideways = dimension > 1 ? 2 * mesh.row(1 - axis, place).lift : 0;
        raise_atomically(boundary.wave_rate(0),
                         wave_rate(equation.waves(state), metric, axis == 0 ? across : sideways,
                                   axis == 0 ? sideways : across));
      }
    } else if constexpr (stored > dimension) {
      push(state, outward, -2 * along(outward, state));
    }
    for (int k = 0; k < stored; ++k) boundary.ghosts(start + k * face_nodes) = state[k];
  }
};

}  // namespace billow
