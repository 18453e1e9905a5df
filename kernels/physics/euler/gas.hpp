#pragma once

#include "kernels/physics/equation.hpp"
#include "kernels/physics/euler/boundaries.hpp"
#include "kernels/physics/euler/riemann.hpp"

namespace billow {

template <class Space>
struct EulerSplit;
template <class Space, Scheme Splitting>
struct EulerFluxForm;
template <class Space>
struct EulerLimited;
template <class Flat>
struct EulerCurved;

/// An ideal gas. Its conserved state is U = (ρ, ρu, E), and its primitive variables are q = (ρ, u, p).
template <class SpaceType>
struct Euler {
  using Space = SpaceType;
  using Variables = Euler;
  static constexpr Features features{
      .flow = true, .viscosity = true, .tracers = true, .limiter = true, .curved_meshes = true};
  static constexpr int components = Space::components, energy = momentum + components;
  static constexpr int variables = energy + 1, stored = variables, forces = components;
  static constexpr bool stores_roots = false;
  using Vectors = VectorsAt<momentum>;
  using Boundaries = TypeList<SlipWall, Outflow, GivenState, ThermalWall, CopiedState, GasInflow>;
  using SplitForm = EulerSplit<Space>;
  using FluxForms =
      TypeList<EulerFluxForm<Space, Scheme::lax_friedrichs>, EulerFluxForm<Space, Scheme::van_leer_haenel>>;
  using LimitedForm = EulerLimited<Space>;
  template <class Flat>
  using Curved = EulerCurved<Flat>;
  template <class Real>
  using State = Vec<Real, stored>;

  // These are kept so that no kernel divides by a constant or takes its root.
  double gamma, root_gamma, gamma_less_one, inverse_gamma_less_one;

  explicit Euler(const EquationSettings& settings)
      : gamma(settings.parameters[0]),
        root_gamma(std::sqrt(gamma)),
        gamma_less_one(gamma - 1),
        inverse_gamma_less_one(1 / (gamma - 1)) {}

  static Description description() {
    Description gas{.name = "euler",
                    .parameters = {{"gamma", 1.4, 1, "Ratio of specific heats"}},
                    .variables = flow_variables<Space>({"density", "mass", "mass", true}),
                    .has_dynamic_viscosity = true};
    gas.variables.push_back({.name = "pressure",
                             .source = "energy",
                             .total = "energy",
                             .positive = true,
                             .per_conserved = "gamma - 1"});
    for (int axis = 0; axis < components; ++axis) {
      const std::string suffix = component_suffix<Space>(axis);
      gas.forces.push_back({"acceleration_" + suffix, "Gravity along " + suffix});
    }
    gas.entropy_per_heat = [](const std::vector<double>& parameters, double total_mass, double heat) {
      return (parameters[0] - 1) * total_mass / heat;
    };
    return gas;
  }
  static std::vector<std::string> state_names() { return conserved_names(description()); }

  template <class Real>
  BILLOW_INLINE State<Real> primitives(const State<Real>& state) const {
    const Real inverse = reciprocal(state[mass]);
    State<Real> q = state;
    for (int k = 0; k < components; ++k) q[momentum + k] *= inverse;
    q[energy] = gamma_less_one * (state[energy] - 0.5 * momentum_dot<components>(state, q));
    return q;
  }
  BILLOW_INLINE State<double> conserved(const State<double>& q) const {
    State<double> state = q;
    for (int k = 0; k < components; ++k) state[momentum + k] *= q[mass];
    state[energy] = q[energy] / gamma_less_one + 0.5 * momentum_dot<components>(state, q);
    return state;
  }
  BILLOW_INLINE State<double> state(const State<double>& q) const { return conserved(q); }
  BILLOW_INLINE double entropy(const State<double>& q) const {
    const double density = q[mass];
    const double pressure = q[energy];
    return density * (gamma * ::log(density) - ::log(pressure));
  }
  BILLOW_INLINE State<double> flux(const State<double>& q, const Normal<double, components>& normal) const {
    const double pressure = q[energy];
    State<double> result = conserved(q);
    for (int k = 0; k < variables; ++k) result[k] *= dot<momentum>(normal, q);
    add_along<momentum>(result, normal, pressure);
    result[energy] += pressure * dot<momentum>(normal, q);
    return result;
  }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& state) const {
    return min(primitives(state)[energy], state[mass]);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, components> waves(const State<Real>& state) const {
    const auto q = primitives(state);
    return flow_waves<components>(q, sqrt(gamma * q[energy] * reciprocal(q[mass])));
  }
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> magnitudes(const State<Real>& state) const {
    return {abs(state[mass]), state[energy]};
  }
  [[nodiscard]] State<double> sizes(const Vec<double, 2>& largest, double /*least_speed*/) const {
    auto result = filled<double, variables>(std::sqrt(largest[0]) * std::sqrt(largest[1]));
    result[mass] = largest[0];
    result[energy] = largest[1];
    return result;
  }

  /// Returns the largest eigenvalue of diag(c/λ) ∂g/∂U. The variables g move more and more together as the
  /// flow gets faster. This fit is at most 20% above the eigenvalue, and 10% below, for γ from 1.05 to 3.
  template <class Real>
  BILLOW_INLINE Real dissipation_stiffness(const State<Real>& state) const {
    const auto q = primitives(state);
    const Real twice_kinetic = momentum_dot<components>(state, q);
    const Real ratio = 0.5 * gamma_less_one * twice_kinetic * reciprocal(q[energy]);
    return 1 + 2 * twice_kinetic * reciprocal(gamma * q[energy] + twice_kinetic) +
           components * ratio * ratio * reciprocal(4 + ratio * ratio);
  }

  /// Returns the state on the boundary, in the Riemann problem between the inner state and the far field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, components>& outward) const {
    constexpr double vacuum = 1e-20;  // This fraction of the lower pressure is left between gases that part.
    const auto [gas, is_inner] =
        solve_riemann_problem(RiemannGas{gamma, inner[mass], dot<momentum>(outward, inner), inner[energy]},
                              RiemannGas{gamma, far[mass], -dot<momentum>(outward, far), far[energy]},
                              vacuum * min(inner[energy], far[energy]));
    State<double> q = with_normal_component<momentum>(is_inner ? inner : far, outward, gas.speed);
    q[mass] = gas.density;
    q[energy] = gas.load;
    return q;
  }

  /// Adds (0, ρA, ρu · A) for an acceleration A.
  template <class Point, class Real>
  BILLOW_INLINE void add_forces(const Point& /*p*/, const State<Real>& state,
                                const Vec<Real, forces>& acceleration, State<Real>& sum) const {
    for (int k = 0; k < components; ++k) {
      sum[momentum + k] += state[mass] * acceleration[k];
      sum[energy] += state[momentum + k] * acceleration[k];
    }
  }
  BILLOW_INLINE double frame_vorticity(const Vec<double, forces>& /*acceleration*/) const { return 0; }

  /// Returns the entropy variables β u and −β, where β = (γ − 1) ρ/p.
  template <class Real>
  BILLOW_INLINE State<Real> viscous_variables(State<Real> q) const {
    const Real beta = gamma_less_one * q[mass] * reciprocal(q[energy]);
    for (int k = 0; k < components; ++k) q[momentum + k] *= beta;
    q[energy] = -beta;
    return q;
  }
  /// On an insulated wall the gas keeps its own temperature.
  BILLOW_INLINE State<double> viscous_variables_on_wall(const State<double>& g, State<double> wall) const {
    const double temperature = wall[ThermalWall::temperature];
    const double beta = temperature > 0 ? gamma_less_one / temperature : -g[energy];
    for (int k = 0; k < components; ++k) wall[momentum + k] *= beta;
    wall[energy] = -beta;
    return wall;
  }
  /// The flux of momentum is τ = μ (∇u + ∇uᵀ − ⅔ (∇·u) I), and that of energy is τ · u + μ (γ/Pr) ∇e, where
  /// the internal energy e is 1/β.
  template <class Real>
  BILLOW_INLINE Vec<State<Real>, components> viscous_flux(
      const Viscosity& viscosity, Real density, const State<Real>& g,
      const Vec<State<Real>, components>& gradient) const {
    const Real mu = viscosity.dynamic + viscosity.kinematic * density;
    const Real heat = -reciprocal(g[energy]);
    Vec<Vec<Real, components>, components> strain;
    Real expansion = -Real{};
    for (int a = 0; a < components; ++a) {
      for (int b = 0; b < components; ++b)
        strain[a][b] = mu * heat * (gradient[a][momentum + b] + g[momentum + b] * heat * gradient[a][energy]);
      expansion += strain[a][a];
    }
    Vec<State<Real>, components> result{};
    for (int a = 0; a < components; ++a) {
      for (int b = 0; b < components; ++b) result[a][momentum + b] = strain[a][b] + strain[b][a];
      result[a][momentum + a] -= (2.0 / 3) * expansion;
      result[a][energy] = heat * (momentum_dot<components>(result[a], g) +
                                  gamma * viscosity.inverse_prandtl * mu * heat * gradient[a][energy]);
    }
    return result;
  }
  [[nodiscard]] double diffusion_factor(const Viscosity& viscosity) const {
    return std::max(4.0 / 3, gamma * viscosity.inverse_prandtl);
  }
};

}  // namespace billow
