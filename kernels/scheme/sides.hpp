#pragma once

#include "kernels/equations/common.hpp"
#include "kernels/observe/reduction.hpp"

namespace billow {

/// The faces on the sides of the mesh come first among the edges.
struct BoundaryViews {
  MeshViews mesh;
  Array<const EdgeFace> faces;
  Array<const double> edges;
  /// Each node's kind, whether its discharge is a total, and then by plane: a state, a far field, a discharge
  /// or a level, or a wall's temperature and velocity.
  Planes given;
  Array<const Index> first_given;    ///< Each face's first node there.
  Array<const double> total_shares;  ///< [face][node]
  Array<double> ghosts;
  /// The ghosts of a limiter's θ; or empty. The inner node decides, but a discharge or a level takes the
  /// low-order flux, which can be made exact.
  Array<double> shares;
  Array<double> walls;      ///< See Stage.
  Array<double> wave_rate;  ///< One value, which is raised to the out states' largest Σ λ/𝒥w; or empty.

  [[nodiscard]] Index nodes() const { return static_cast<Index>(first_given.size()) * mesh.layout.rows; }
};

/// One node on a side of the mesh.
template <int Dim>
struct SideNode {
  const BoundaryViews& boundary;
  Index index;
  int face_nodes{boundary.mesh.layout.rows};
  Index face{index / face_nodes};
  int place{static_cast<int>(index % face_nodes)};
  int axis{boundary.faces(face).side / 2};
  double sign{2.0 * (boundary.faces(face).side % 2) - 1};  ///< σ
  Index offset{boundary.faces(face).start + boundary.mesh.layout.along_face(axis, place)};
  Metric<double, Dim> metric{boundary.mesh.template metric<double, Dim>(offset)};
  Normal<double, Dim> outward{outward_normal(metric, boundary.faces(face).side)};
  BoundaryKind kind{static_cast<BoundaryKind>(static_cast<int>(given(-2)))};

  /// Of a plane among the edges or the ghosts.
  [[nodiscard]] BILLOW_INLINE Index slot(int plane) const {
    return (face * boundary.mesh.layout.stored + plane) * face_nodes + place;
  }
  template <int N, class Values>
  [[nodiscard]] BILLOW_INLINE Vec<double, N> read(const Values& values) const {
    Vec<double, N> result;
    for (int k = 0; k < N; ++k) result[k] = values(slot(k));
    return result;
  }
  [[nodiscard]] BILLOW_INLINE double given(int plane) const {
    return boundary.given.at(boundary.first_given(face) + place, 2 + plane);
  }
  template <int N>
  [[nodiscard]] BILLOW_INLINE Vec<double, N> given_state() const {
    Vec<double, N> result;
    for (int k = 0; k < N; ++k) result[k] = given(k);
    return from_compass(metric, result);
  }
  /// Its quadrature weight along the side.
  [[nodiscard]] BILLOW_INLINE double width() const {
    return Dim > 1 ? boundary.mesh.row(1 - axis, place).weight : 1;
  }
  /// The discharge or the level.
  [[nodiscard]] BILLOW_INLINE double held_value() const {
    return given(0) * (given(-1) != 0 ? boundary.total_shares(index) : 1);
  }
  [[nodiscard]] BILLOW_INLINE bool is_held() const {
    return kind == BoundaryKind::discharge || kind == BoundaryKind::level;
  }
  [[nodiscard]] BILLOW_INLINE bool is_wall() const {
    return kind == BoundaryKind::wall || kind == BoundaryKind::no_slip;
  }
  [[nodiscard]] BILLOW_INLINE bool reflects() const {
    return is_wall() || (kind == BoundaryKind::discharge && held_value() == 0);
  }
  /// Whether the side gives the values of what diffuses. Any other open side lets nothing diffuse across it.
  [[nodiscard]] BILLOW_INLINE bool holds_values() const {
    return kind == BoundaryKind::state ||
           (kind == BoundaryKind::inflow && along(outward, read<Dim + 1>(boundary.ghosts)) < 0);
  }
  /// The form's Point of the inner state or the out state, from the edges or the ghosts.
  template <class Form, class Values>
  [[nodiscard]] BILLOW_INLINE auto point(const Form& form, const Values& values) const {
    return form.point(boundary.mesh.template at_node<Form>(read<Form::stored>(values), offset));
  }
  /// Calls body(axis) with the face's axis as a constant.
  template <class Body>
  BILLOW_INLINE void with_axis(const Body& body) const {
    for_each_axis<(Dim > 1 ? 2 : 1)>([&](auto each) INLINED {
      if (each == axis) body(each);
    });
  }
};

/// Gives each node on a side of the mesh its out state.
template <class Variables>
struct FillBoundary {
  static constexpr int stored = Variables::stored, dimension = Variables::dimension;
  using State = Vec<double, stored>;

  Variables equation;
  BoundaryViews boundary;

  BILLOW_INLINE void operator()(Index index) const {
    const SideNode<dimension> node{boundary, index};
    const bool is_limited = boundary.shares.size() > 0;
    if (is_limited) boundary.shares(node.slot(0)) = node.is_held() ? 0 : 1;
    if (boundary.walls.size() > 0) boundary.walls(node.slot(0)) = node.reflects() ? 1 : 0;
    const State own = node.template read<stored>(boundary.edges);
    State state = own;
    double brought = 0;
    if (node.reflects()) {
      if constexpr (stored > dimension) push(state, node.outward, -2 * along(node.outward, state));
    } else if (node.kind != BoundaryKind::copy) {
      state = equation.state(open_side(node, equation.primitives(own), is_limited));
      if constexpr (Variables::is_flow) {
        if (boundary.mesh.layout.stored > stored) brought = given_share(node, own, state, is_limited);
      }
      if (boundary.wave_rate.size() > 0) note_waves(node, state);
    }
    for (int k = 0; k < stored; ++k) boundary.ghosts(node.slot(k)) = state[k];
    for (int k = stored; k < boundary.mesh.layout.stored; ++k) {
      const double inner = concentration(boundary.edges(node.slot(k)), own[0]);
      boundary.ghosts(node.slot(k)) =
          state[0] * (brought == 1 ? node.given(k) : inner + brought * (node.given(k) - inner));
    }
  }

  /// How far the tracers of the out state go from the inner ones towards the given ones. Without a limiter
  /// the interface term mixes tracers at the speed of the waves. This share makes it pass just the given
  /// tracers times the mass that enters, so that a side at rest passes none.
  [[nodiscard]] BILLOW_INLINE double given_share(const SideNode<dimension>& node, const State& own,
                                                 const State& out, bool is_limited) const {
    if (node.kind == BoundaryKind::state || own[0] == 0) return 1;
    if (along(node.outward, out) >= 0) return 0;
    if (is_limited || node.kind == BoundaryKind::inflow) return 1;
    const auto waves = equation.waves(out);
    const double speed = -along<0>(node.outward, waves.velocity);
    return 2 * speed / (2 * speed + waves.sound);
  }

  /// In primitive variables.
  [[nodiscard]] BILLOW_INLINE State open_side(const SideNode<dimension>& node, const State& inner,
                                              [[maybe_unused]] bool is_limited) const {
    State out = inner;  // Fixed fields, such as the bed, go on as they are inside.
    const auto given = node.template given_state<Variables::variables>();
    for (int k = 0; k < given.size; ++k) out[k] = given[k];
    if constexpr (requires { &Variables::inflow; }) {
      if (node.kind == BoundaryKind::inflow) out = equation.inflow(inner, out);
    }
    if (node.kind == BoundaryKind::outflow) out = equation.outflow(inner, out, node.outward);
    if constexpr (requires { &Variables::held; }) {
      if (node.is_held()) out = equation.held(node.kind, node.held_value(), inner, node.outward);
      if (node.is_held() && is_limited) out = equation.metered(inner, out, node.outward);
    }
    return out;
  }

  BILLOW_INLINE void note_waves(const SideNode<dimension>& node, const State& state) const {
    const double across = 2 * boundary.mesh.row(node.axis, 0).lift;
    const double sideways = dimension > 1 ? 2 * boundary.mesh.row(1 - node.axis, node.place).lift : 0;
    raise_atomically(boundary.wave_rate(0),
                     wave_rate(equation.waves(state), node.metric, node.axis == 0 ? across : sideways,
                               node.axis == 0 ? sideways : across));
  }
};

}  // namespace billow
