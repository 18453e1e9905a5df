#pragma once

#include "kernels/core/cube_root.hpp"
#include "kernels/physics/equation.hpp"
#include "kernels/physics/shallow_water/boundaries.hpp"

namespace billow {

template <class Space, bool MayDry = false>
struct ShallowWaterSplit;
template <class Space>
struct ShallowWaterLaxFriedrichs;
template <class Space>
struct ShallowWaterLimited;
template <class Flat>
struct ShallowWaterCurved;

/// Rotating shallow water over a bed. Its state is (h, hu, b), where the bed b is a fixed field.
template <class SpaceType>
struct ShallowWater {
  using Space = SpaceType;
  using Variables = ShallowWater;
  static constexpr Features features{.flow = true,
                                     .viscosity = true,
                                     .tracers = true,
                                     .friction = true,
                                     .limiter = true,
                                     .curved_meshes = true,
                                     .sphere = true};
  static constexpr int components = Space::components, variables = momentum + components, energy = no_energy;
  static constexpr int bed = variables, stored = variables + 1;
  /// A line has no Coriolis force.
  static constexpr bool rotates = Space::axes > 1;
  static constexpr int coriolis = 0, manning = rotates ? 1 : 0, forces = manning + 1;
  static constexpr bool stores_roots = false;
  /// Water thinner than this is dry. It is far below any depth in any units, and far above underflow.
  static constexpr double dry_depth = 1e-60;
  using Vectors = VectorsAt<momentum>;
  using Boundaries =
      TypeList<SlipWall, Outflow, GivenState, Discharge, Level, NoSlipWall, CopiedState, NormalDepth>;
  using SplitForm = ShallowWaterSplit<Space>;
  using FluxForms = TypeList<ShallowWaterLaxFriedrichs<Space>>;
  using LimitedForm = ShallowWaterLimited<Space>;
  template <class Flat>
  using Curved = ShallowWaterCurved<Flat>;
  template <class Real>
  using State = Vec<Real, stored>;
  template <class Real>
  using Values = Vec<Real, variables>;

  double gravity;

  explicit ShallowWater(const EquationSettings& settings) : gravity(settings.parameters[0]) {}

  static Description description() {
    Description water{
        .name = "shallow-water",
        .parameters = {{"gravity", 9.81, 0, "Gravitational acceleration"}},
        .variables = flow_variables<Space>(
            {.name = "depth", .source = "mass", .total = "mass", .positive = true, .may_dry = true}),
        .fixed_fields = {"topography"},
        .entropy_is_energy = true,
        .has_momentum_remainder = true,
        .has_surface = true};
    if (rotates) {
      water.forces.push_back({.name = "coriolis",
                              .meaning = "Coriolis parameter",
                              .is_always_written = true,
                              .is_frequency = true});
    }
    water.forces.push_back(
        {.name = "manning", .meaning = "Manning's n, of the bed's friction", .is_friction = true});
    return water;
  }
  static std::vector<std::string> state_names() {
    if (Space::is_sphere) return {"mass", "momentum_x", "momentum_y", "momentum_z"};
    return conserved_names(description());
  }

  /// A caller that never meets dry land can spare itself the test for it.
  template <bool MayDry = true, class Real>
  BILLOW_INLINE State<Real> primitives(State<Real> state) const {
    Real inverse = 1 / state[mass];
    if constexpr (MayDry) inverse = zero_below(abs(state[mass]), dry_depth, inverse);
    for (int k = 0; k < components; ++k) state[momentum + k] *= inverse;
    return state;
  }
  BILLOW_INLINE State<double> state(State<double> q) const {
    for (int k = 0; k < components; ++k) q[momentum + k] *= q[mass];
    return q;
  }
  BILLOW_INLINE State<double> conserved(const State<double>& q) const { return state(q); }
  BILLOW_INLINE double entropy(const State<double>& q) const {
    const double depth = q[mass];
    return depth * (momentum_dot<components>(q, q) / 2 + gravity * (depth / 2 + q[bed]));
  }
  BILLOW_INLINE Values<double> flux(const State<double>& q, const Normal<double, components>& normal) const {
    Values<double> result = slice<variables>(conserved(q));
    for (int k = 0; k < variables; ++k) result[k] *= dot<momentum>(normal, q);
    add_along<momentum>(result, normal, gravity * q[mass] * q[mass] / 2);
    return result;
  }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& state) const {
    return state[mass];
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, components> waves(const State<Real>& state) const {
    return flow_waves<components>(primitives(state), sqrt(gravity * state[mass]));
  }
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> magnitudes(const State<Real>& state) const {
    return {abs(state[mass]), state[variables - 1]};
  }
  [[nodiscard]] Values<double> sizes(const Vec<double, 2>& largest, double least_speed) const {
    const double depth = largest[0] == 0 ? least_speed * least_speed / gravity : largest[0];
    auto result = filled<double, variables>(depth * std::sqrt(gravity * depth));
    result[mass] = depth;
    return result;
  }

  /// Returns the state on the boundary, in the Riemann problem between the inner state and the far field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, components>& outward) const {
    const auto [water, is_inner] =
        solve_riemann_problem(facing(inner, outward, 1), facing(far, outward, -1), 0);
    return with_water(is_inner ? inner : far, water, outward);
  }
  /// Returns primitive variables as one hand of a Riemann problem, with their speed along `sign` · normal.
  BILLOW_INLINE RiemannWater facing(const State<double>& q, const Normal<double, components>& normal,
                                    double sign) const {
    return {gravity, sign * dot<momentum>(normal, q), q[mass] < dry_depth ? 0 : q[mass]};
  }
  /// Returns primitive variables with the depth and the outward speed of that water.
  BILLOW_INLINE State<double> with_water(State<double> q, const RiemannWater& water,
                                         const Normal<double, components>& outward) const {
    q[mass] = water.load;
    return with_normal_component<momentum>(q, outward, water.speed);
  }

  /// Adds the Coriolis force, −f N × hu.
  template <class Point, class Real>
  BILLOW_INLINE void add_forces([[maybe_unused]] const Point& p, [[maybe_unused]] const Values<Real>& state,
                                [[maybe_unused]] const Vec<Real, forces>& values,
                                [[maybe_unused]] Values<Real>& sum) const {
    if constexpr (Space::is_sphere) {
      const auto across = cross(upward(p.metric).vector, slice<3, momentum>(state));
      for (int k = 0; k < 3; ++k) sum[momentum + k] -= values[coriolis] * across[k];
    } else if constexpr (rotates) {
      sum[momentum] += values[coriolis] * state[momentum + 1];
      sum[momentum + 1] -= values[coriolis] * state[momentum];
    }
  }
  BILLOW_INLINE double frame_vorticity(const Vec<double, forces>& values) const { return values[coriolis]; }

  /// Manning's friction is −k hu, with k = G n² |hu|/h^(7/3).
  template <class Real>
  BILLOW_INLINE Real friction(const Values<Real>& state, const Vec<Real, forces>& values, double step) const {
    const Real root = inverse_cube_root(max(state[mass], splat<Real>(dry_depth)));
    const Real thinness = (root * root * root) * ((root * root) * (root * root));
    return step * gravity * values[manning] * values[manning] * sqrt(momentum_dot<components>(state, state)) *
           thinness;
  }

  /// What diffuses is the velocity.
  template <class Real>
  BILLOW_INLINE Values<Real> viscous_variables(const State<Real>& q) const {
    return slice<variables>(q);
  }
  BILLOW_INLINE Values<double> viscous_variables_on_wall(const Values<double>& /*g*/,
                                                         const Values<double>& wall) const {
    return wall;
  }
  /// The flux is ν h (∇u + ∇uᵀ − (∇·u) I), which leaves a rigid rotation alone.
  template <class Real>
  BILLOW_INLINE Vec<Values<Real>, components> viscous_flux(
      const Viscosity& viscosity, Real depth, const Values<Real>& /*g*/,
      const Vec<Values<Real>, components>& gradient) const {
    const Real mu = viscosity.kinematic * depth;
    Real expansion = -Real{};
    for (int a = 0; a < components; ++a) expansion += gradient[a][momentum + a];
    Vec<Values<Real>, components> result{};
    for (int a = 0; a < components; ++a) {
      for (int b = 0; b < components; ++b)
        result[a][momentum + b] = mu * (gradient[a][momentum + b] + gradient[b][momentum + a]);
      result[a][momentum + a] -= mu * expansion;
    }
    return result;
  }
  [[nodiscard]] double diffusion_factor(const Viscosity& /*viscosity*/) const { return 1; }

  /// All forms of water advance the conserved state, so J is the identity.
  template <class Point, class Real>
  BILLOW_INLINE Values<Real> rate(const Point& /*p*/, const Values<Real>& divergence,
                                  const Values<Real>& forcing) const {
    return difference(forcing, divergence);
  }
};

}  // namespace billow
