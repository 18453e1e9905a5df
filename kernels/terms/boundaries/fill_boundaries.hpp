#pragma once

#include "kernels/core/atomics.hpp"
#include "kernels/method/dissipation.hpp"
#include "kernels/terms/boundaries/boundary_node.hpp"

namespace billow {

struct FillViews {
  MeshViews mesh;
  BoundaryViews boundary;
  bool is_limited;
  /// The halo of a limiter's θ gets 1, so that the inner node decides.
  FaceValues blending{};
  Array<double> face_marks{};  ///< Each node's FaceMark is left here, unless it is empty.
  /// Unless this is empty, its one value is raised to the exterior states' largest Σ λ/𝒥w.
  Array<double> wave_rate{};
};

/// Gives each boundary node its exterior state and its treatment, by the equation's kind of boundary.
template <class Variables>
struct FillBoundaries {
  using Space = typename Variables::Space;
  static constexpr int stored = Variables::stored;
  using State = Vec<double, stored>;
  using Direction = Normal<double, Space::components>;
  using Rules = BoundaryRules;

  Variables equation;
  FillViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryViews& boundary = views.boundary;
    const BoundaryNode node{views.mesh, boundary, index};
    const auto metric = views.mesh.metric_at<double, Space>(node.position);
    const Direction outward = outward_normal(metric, node.face);
    const PartKind& part = boundary.parts[static_cast<int>(node.given(boundary.inner.planes))];
    Rules rules = fill_state(node, part, metric, outward, typename Variables::Boundaries{});

    const State own = node.read<stored>(boundary.inner);
    const State state = node.read<stored>(boundary.exterior);
    if (rules.state == Rules::State::given && !views.wave_rate.empty()) note_waves(node, metric, state);
    if constexpr (Variables::features.flow) {
      if (rules.diffusion == Rules::Diffusion::held_where_entering)
        rules.diffusion = dot<momentum>(outward, state) < 0 ? Rules::Diffusion::held : Rules::Diffusion::none;
      if (boundary.inner.planes > stored)
        fill_tracers(node, own, state, given_fraction(rules, own, state, outward));
    }

    boundary.treatments[index] = {rules, part.is_wall};
    if (views.blending.is_present()) node.at(views.blending, 0) = 1;
    if (!views.face_marks.empty())
      views.face_marks[index] =
          rules.has_exact_flux ? FaceMark::exact_flux : FaceMark::of_boundary(node.is_mirror());
  }

  /// Writes the exterior state, and returns the rules. Each kind has code of its own here, so that the
  /// compiler knows its rules and drops what it does not read. A wall then converts no variables.
  template <class... Kinds>
  BILLOW_INLINE Rules fill_state(const BoundaryNode& node, const PartKind& part,
                                 const Metric<double, Space>& metric, const Direction& outward,
                                 TypeList<Kinds...> /*kinds*/) const {
    Rules rules;
    [[maybe_unused]] int place = 0;
    ((place++ == part.kind ? void(rules = fill_state_as<Kinds>(node, part, metric, outward)) : void()), ...);
    return rules;
  }

  template <class Kind>
  BILLOW_INLINE Rules fill_state_as(const BoundaryNode& node, const PartKind& part,
                                    const Metric<double, Space>& metric, const Direction& outward) const {
    const BoundaryViews& boundary = views.boundary;
    const State own = node.read<stored>(boundary.inner);
    const State inner = equation.primitives(own);
    const auto given = node.given_variables<Variables>(metric);
    BoundaryPoint<Variables> point{{}, {}, outward, part.has_total ? boundary.portions[node.index] : 1};
    for (int k = 0; k < stored; ++k) point.inner[k] = point.given[k] = inner[k];
    for (int k = 0; k < Variables::variables; ++k) point.given[k] = given[k];
    point.forces = views.mesh.forces.at<double, max_forces>(node.position);

    const auto [primitives, rules] = Kind::exterior(equation, point);
    const auto write = [&](const State& state) INLINED {
      for (int k = 0; k < stored; ++k) node.at(boundary.exterior, k) = state[k];
    };
    if (rules.state == Rules::State::given) write(equation.state(primitives));
    if (rules.state == Rules::State::mirrored) write(mirror_image<typename Variables::Vectors>(own, outward));
    if (rules.state == Rules::State::copied) write(own);
    return rules;
  }

  /// Returns how far the tracers of the exterior state go from the inner ones towards the given ones. Without
  /// a limiter the interface mixes tracers at the speed of the waves. The last fraction here makes it pass
  /// just the given tracers times the mass that enters.
  [[nodiscard]] BILLOW_INLINE double given_fraction(const Rules& rules, const State& own, const State& out,
                                                    const Direction& outward) const {
    if (rules.state != Rules::State::given || rules.tracers == Rules::Tracers::inner) return 0;
    if (rules.tracers == Rules::Tracers::given || own[mass] == 0) return 1;
    if (dot<momentum>(outward, out) >= 0) return 0;
    if (views.is_limited || rules.tracers == Rules::Tracers::where_entering) return 1;
    const auto waves = equation.waves(out);
    const double speed = -dot(outward, waves.velocity);
    return 2 * speed / (2 * speed + waves.sound);
  }

  BILLOW_INLINE void fill_tracers(const BoundaryNode& node, const State& own, const State& out,
                                  double fraction) const {
    const BoundaryViews& boundary = views.boundary;
    for (int k = stored; k < boundary.inner.planes; ++k) {
      const double inner = concentration(node.at(boundary.inner, k), own[mass]);
      node.at(boundary.exterior, k) =
          out[mass] * (fraction == 1 ? node.given(k) : inner + fraction * (node.given(k) - inner));
    }
  }

  BILLOW_INLINE void note_waves(const BoundaryNode& node, const Metric<double, Space>& metric,
                                const State& state) const {
    Vec<double, Space::axes> inverse_weights;
    for (int axis = 0; axis < Space::axes; ++axis)
      inverse_weights[axis] = 2 * views.mesh.sbp.at(axis, axis == node.axis ? 0 : node.place(axis)).lift;
    raise_atomically(views.wave_rate[0], wave_rate(equation.waves(state), metric, inverse_weights));
  }
};

}  // namespace billow
