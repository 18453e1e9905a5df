#pragma once

// An isothermal gas, as a flow of one's own with viscosity, tracers, a limiter and curved meshes.
// docs/equations.md explains each member.

#include "kernels/physics/equation.hpp"

namespace billow {

template <class Flat>
struct IsothermalCurved;

/// A gas whose pressure is P = c² ρ. Its state is (ρ, ρu), and its primitive variables are (ρ, u).
/// One class is the equation, its split form and its limited form.
template <class SpaceType>
struct Isothermal {
  using Space = SpaceType;
  static constexpr Features features{
      .flow = true, .viscosity = true, .tracers = true, .limiter = true, .curved_meshes = true};
  static constexpr int axes = Space::axes;
  /// These are the indices of ρ and u among the primitive variables. Billow names those in the state.
  static constexpr int density = mass, velocity = momentum;
  static constexpr int variables = 1 + axes, stored = variables, forces = 0, energy = no_energy;
  static constexpr bool stores_roots = false;
  using Vectors = VectorsAt<momentum>;
  using Boundaries = TypeList<SlipWall, NoSlipWall, Outflow, GivenState, CopiedState>;
  using SplitForm = Isothermal;
  using LimitedForm = Isothermal;
  using FluxForms = TypeList<>;
  template <class Flat>
  using Curved = IsothermalCurved<Flat>;
  template <class Real>
  using State = Vec<Real, variables>;

  double sound;

  explicit Isothermal(const EquationSettings& settings) : sound(settings.parameters[0]) {}

  static Description description() {
    return {.name = "isothermal",
            .parameters =
                {{.name = "sound_speed", .default_value = 1, .above = 0, .meaning = "The speed of sound"}},
            .variables = flow_variables<Space>(
                {.name = "density", .source = "mass", .total = "mass", .positive = true}),
            .has_dynamic_viscosity = true};
  }
  static std::vector<std::string> state_names() { return conserved_names(description()); }

  template <class Real>
  BILLOW_INLINE State<Real> primitives(State<Real> state) const {
    const Real volume = reciprocal(state[mass]);
    for (int i = 0; i < axes; ++i) state[momentum + i] *= volume;
    return state;
  }
  BILLOW_INLINE State<double> conserved(State<double> q) const {
    for (int i = 0; i < axes; ++i) q[velocity + i] *= q[density];
    return q;
  }
  BILLOW_INLINE State<double> state(const State<double>& q) const { return conserved(q); }

  /// The entropy is the free energy ρ|u|²/2 + c² ρ (ln ρ − 1).
  BILLOW_INLINE double entropy(const State<double>& q) const {
    return q[density] * (momentum_dot<axes>(q, q) / 2 + sound * sound * (::log(q[density]) - 1));
  }
  template <class Real, class Direction>
  BILLOW_INLINE State<Real> flux(const State<Real>& q, const Direction& normal) const {
    const Real mass_flux = q[density] * dot<velocity>(normal, q);
    State<Real> result{mass_flux};
    for (int i = 0; i < axes; ++i) result[momentum + i] = mass_flux * q[velocity + i];
    add_along<momentum>(result, normal, sound * sound * q[density]);
    return result;
  }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& state) const {
    return state[mass];
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, axes> waves(const State<Real>& state) const {
    return flow_waves<axes>(primitives(state), splat<Real>(sound));
  }
  /// Returns ρ and |ρu|.
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> magnitudes(const State<Real>& state) const {
    return {state[mass], sqrt(momentum_dot<axes>(state, state))};
  }
  /// A gas at rest measures its momentum against ρ c.
  [[nodiscard]] State<double> sizes(const Vec<double, 2>& largest, double /*least_speed*/) const {
    auto result = filled<double, variables>(std::max(largest[0] * sound, largest[1]));
    result[mass] = largest[0];
    return result;
  }

  // These members serve an outflow.

  /// Returns how much a wave that multiplies the density by exp(jump) changes the velocity. It is a shock
  /// if the jump is above 0, and otherwise a rarefaction.
  BILLOW_INLINE double velocity_change(double jump) const {
    return sound * (jump > 0 ? 2 * ::sinh(jump / 2) : jump);
  }
  /// Returns ln ρ between the two waves of a Riemann problem, whose sides approach each other at `closing`.
  /// Newton's method starts from the answer for two rarefactions, and falls steadily from there.
  BILLOW_INLINE double log_density_between(double log_left, double log_right, double closing) const {
    constexpr int most_steps = 100;
    constexpr double tolerance = 1e-12;
    double middle = (log_left + log_right + closing / sound) / 2;
    for (int count = 0; count < most_steps; ++count) {
      const double left = middle - log_left, right = middle - log_right;
      const double slope = sound * (::cosh(max(left, 0.0) / 2) + ::cosh(max(right, 0.0) / 2));
      const double step = (velocity_change(left) + velocity_change(right) - closing) / slope;
      middle -= step;
      if (step < tolerance) break;
    }
    return middle;
  }
  /// Returns the exact solution, on the boundary, of the Riemann problem between the inside and the far
  /// field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, axes>& outward) const {
    const double inner_speed = dot<velocity>(outward, inner), far_speed = dot<velocity>(outward, far);
    const double log_inner = ::log(inner[density]), log_far = ::log(far[density]);
    const double log_middle = log_density_between(log_inner, log_far, inner_speed - far_speed);
    const double middle_speed = inner_speed - velocity_change(log_middle - log_inner);

    // Only the wave on the upstream side matters. From here on, speeds count downstream.
    const bool leaves = middle_speed >= 0;
    const double sign = leaves ? 1 : -1;
    State<double> q = leaves ? inner : far;
    const double upstream_speed = leaves ? inner_speed : -far_speed;
    const double jump = log_middle - (leaves ? log_inner : log_far);
    const double front_speed = upstream_speed - sound * ::exp(max(jump, 0.0) / 2);
    if (front_speed >= 0) return q;  // The flow sweeps the whole wave past the boundary.

    // A rarefaction that straddles the boundary makes the flow there sonic.
    const bool is_sonic = jump < 0 && abs(middle_speed) > sound;
    q[density] *= ::exp(is_sonic ? upstream_speed / sound - 1 : jump);
    return with_normal_component<velocity>(q, outward, is_sonic ? sign * sound : middle_speed);
  }

  // These members serve viscosity.

  template <class Real>
  BILLOW_INLINE State<Real> viscous_variables(const State<Real>& q) const {
    return q;
  }
  BILLOW_INLINE State<double> viscous_variables_on_wall(const State<double>& /*inner*/,
                                                        const State<double>& wall) const {
    return wall;
  }
  /// Returns the stress μ (∇u + ∇uᵀ − ⅔ (∇·u) I).
  template <class Real>
  BILLOW_INLINE Vec<State<Real>, axes> viscous_flux(const Viscosity& viscosity, Real rho,
                                                    const State<Real>& /*g*/,
                                                    const Vec<State<Real>, axes>& gradient) const {
    const Real mu = viscosity.dynamic + rho * viscosity.kinematic;
    Real expansion{};
    for (int i = 0; i < axes; ++i) expansion += gradient[i][velocity + i];
    Vec<State<Real>, axes> stress{};
    for (int i = 0; i < axes; ++i) {
      for (int j = 0; j < axes; ++j) {
        stress[i][momentum + j] = mu * (gradient[i][velocity + j] + gradient[j][velocity + i]);
      }
      stress[i][momentum + i] -= 2.0 / 3 * mu * expansion;
    }
    return stress;
  }
  [[nodiscard]] double diffusion_factor(const Viscosity& /*viscosity*/) const { return 4.0 / 3; }

  // These members are the form. Along an axis n, with m = ρuₙ, it takes
  //   F_ρ = ∂m  and  F_ρu = ∂(m u/2 + P eₙ) + (u ∂m + m ∂u)/2.
  // That conserves the mass and the momentum exactly, and the entropy to the truncation error.

  using Variables = Isothermal;
  /// Along each axis, the scheme differentiates m, the vector m u/2 + P eₙ, and the vector u. These
  /// constants say where each one starts.
  static constexpr int of_mass_flux = 0, of_momentum_flux = 1, of_velocity = 1 + axes;
  static constexpr int quantities = 1 + 2 * axes;

  template <class Real>
  struct Point {
    State<Real> q;
    /// This is the entropy variable of the mass, c² ln ρ − |u|²/2. Those of the momentum are u.
    Real potential;
    /// For each axis, this holds m and then m u/2 + P eₙ.
    Vec<State<Real>, axes> split_flux;
  };
  template <class Real>
  BILLOW_INLINE Point<Real> point(const State<Real>& state) const {
    Point<Real> p{};
    p.q = primitives(state);
    const Logarithm<Real> logarithm(state[mass]);
    const Real log_density = logarithm.finish(logarithm.numerator / logarithm.denominator);
    p.potential = sound * sound * log_density - 0.5 * momentum_dot<axes>(p.q, p.q);
    for (int axis = 0; axis < axes; ++axis) {
      p.split_flux[axis] = carried_by(state[momentum + axis], p.q);
      p.split_flux[axis][momentum + axis] += pressure(p);
    }
    return p;
  }
  template <class Real>
  BILLOW_INLINE Real pressure(const Point<Real>& p) const {
    return sound * sound * p.q[density];
  }
  /// Returns m and m u/2, which are the split flux without its pressure.
  template <class Real>
  BILLOW_INLINE State<Real> carried_by(Real mass_flux, const State<Real>& q) const {
    State<Real> result{mass_flux};
    for (int i = 0; i < axes; ++i) result[momentum + i] = 0.5 * mass_flux * q[velocity + i];
    return result;
  }

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    Refs<Real, quantities> f{};
    f[of_mass_flux] = &p.split_flux[Axis][mass];
    for (int i = 0; i < axes; ++i) {
      f[of_momentum_flux + i] = &p.split_flux[Axis][momentum + i];
      f[of_velocity + i] = &p.q[velocity + i];
    }
    return f;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Point<Real>& p) const {
    auto g = refer_to<variables>(p.q);
    g[mass] = &p.potential;
    return g;
  }
  template <int Axis, class Real>
  BILLOW_INLINE State<Real> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    const Real mass_flux = p.split_flux[Axis][mass];
    State<Real> result{d[of_mass_flux]};
    for (int i = 0; i < axes; ++i) {
      result[momentum + i] = d[of_momentum_flux + i] +
                             0.5 * (p.q[velocity + i] * d[of_mass_flux] + mass_flux * d[of_velocity + i]);
    }
    return result;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    return scaled_dissipation(flow_speeds<axes>(p.q, splat<Real>(sound)), dissipation_scales(p));
  }
  /// Returns ρ (1/(c² + |u|²), 1, …), which estimates ∂U/∂g.
  template <class Real>
  BILLOW_INLINE State<Real> dissipation_scales(const Point<Real>& p) const {
    auto scales = filled<Real, variables>(p.q[density]);
    scales[mass] *= reciprocal(sound * sound + momentum_dot<axes>(p.q, p.q));
    return scales;
  }
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Point<Real>& /*p*/, const State<Real>& divergence,
                                 const State<Real>& forcing) const {
    return difference(forcing, divergence);
  }

  /// Tracers ride on this flux of mass.
  template <class Real, class Direction>
  BILLOW_INLINE Real carrying_flow(const Point<Real>& p, const Direction& normal) const {
    return p.q[density] * normal_velocity(p, normal);
  }

  // The rest serves the limiter, which has only the density to bound. It does not damp slow shocks, so a
  // strong one that barely moves sheds waves of several per cent.

  static constexpr LimiterOptions limiter{.shock_damping = 0.3, .free_expansion = 0.2};

  template <class Real, class Direction>
  BILLOW_INLINE Real normal_velocity(const Point<Real>& p, const Direction& normal) const {
    return dot<velocity>(normal, p.q);
  }
  template <class Real>
  BILLOW_INLINE Real sound_speed(const Point<Real>& /*p*/) const {
    return splat<Real>(sound);
  }
  template <class Real>
  BILLOW_INLINE Real shock_sensor(const Point<Real>& p) const {
    return p.q[density] * pressure(p);
  }

  template <class Real>
  using Cell = RusanovCell<Real, variables>;
  template <class Real, class Direction>
  BILLOW_INLINE Cell<Real> cell(const Point<Real>& p, const State<Real>& state,
                                const Direction& normal) const {
    return {state, flux(p.q, normal), abs(normal_velocity(p, normal)) + normal.length * sound};
  }
  template <class Real, class Direction, class Sign>
  BILLOW_INLINE auto low_order_flux(const Cell<Real>& from, const Cell<Real>& to, const Direction& /*normal*/,
                                    Sign direction) const {
    return rusanov_flux(from, to, direction);
  }
  /// A sink that would take over half of the mass takes half of the gas instead.
  template <class Real>
  BILLOW_INLINE void take_sources(State<Real>& low, const State<Real>& gain, double /*least_speed*/) const {
    const auto takes_too_much = gain[mass] < -0.5 * low[mass];
    for (int k = 0; k < variables; ++k) low[k] = takes_too_much ? 0.5 * low[k] : low[k] + gain[k];
  }

  /// These are the places of ρ and −ρ among the extremes. The third place is not used.
  static constexpr int highest = 0, negated_lowest = 1;
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Point<Real>& /*p*/, const State<Real>& low) const {
    return {low[mass], -low[mass], Real{}};
  }
  template <class Real>
  BILLOW_INLINE Extremes<Real> extremes(const Point<Real>& p) const {
    return {p.q[density], -p.q[density], Real{}};
  }
  template <class Real>
  BILLOW_INLINE auto is_admissible(const Extremes<Real>& own) const {
    return own[highest] > 0;
  }

  template <class Real>
  using Bounds = PositiveBounds<Real>;
  template <class Real>
  BILLOW_INLINE Bounds<Real> bounds(const State<Real>& low, const Extremes<Real>& /*own*/,
                                    const Extremes<Real>& around, Real roughness) const {
    return Bounds<Real>::of(low[mass], -around[negated_lowest], around[highest], roughness);
  }
  template <class Real>
  BILLOW_INLINE auto breaks_bounds(const Bounds<Real>& bounds, const State<Real>& /*low*/,
                                   const State<Real>& change) const {
    return bounds.are_broken_by(change[mass]);
  }
  template <class Real>
  BILLOW_INLINE Real allowed_fraction(const Bounds<Real>& bounds, const State<Real>& /*low*/,
                                      const State<Real>& change) const {
    return bounds.allowed_fraction(change[mass]);
  }
};

/// On a curved mesh, the form takes its fluxes and speeds along each axis' normal a: m is a · ρu, and a
/// stands for eₙ. The members that use those fluxes need no change.
template <class Flat>
struct IsothermalCurved : Flat {
  using Flat::Flat;
  using Space = typename Flat::Space;
  static constexpr int axes = Flat::axes, variables = Flat::variables;
  static constexpr bool has_directional_penalty = false;

  template <class Real>
  struct Point : Flat::template Point<Real> {
    Metric<Real, Space> metric;
  };
  template <class Real, int Inputs>
  BILLOW_INLINE Point<Real> point(const Vec<Real, Inputs>& inputs) const {
    Point<Real> p{Flat::point(slice<variables, 0>(inputs)), Metric<Real, Space>::from_end_of(inputs)};
    for (int axis = 0; axis < axes; ++axis) {
      const auto& normal = p.metric.normal[axis];
      p.split_flux[axis] = Flat::carried_by(Flat::carrying_flow(p, normal), p.q);
      add_along<momentum>(p.split_flux[axis], normal, Flat::pressure(p));
    }
    return p;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    Vec<Real, axes> speeds{};
    for (int axis = 0; axis < axes; ++axis) {
      const auto& normal = p.metric.normal[axis];
      speeds[axis] = abs(Flat::normal_velocity(p, normal)) + normal.length * Flat::sound;
    }
    return scaled_dissipation(speeds, Flat::dissipation_scales(p));
  }
};

}  // namespace billow
