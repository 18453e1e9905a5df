#pragma once

#include "kernels/equations/common.hpp"
#include "kernels/equations/riemann.hpp"

namespace billow {

template <int Dim, bool Drying = false>
struct ShallowWaterSplit;
template <int Dim>
struct ShallowWaterLaxFriedrichs;
template <int Dim>
struct ShallowWaterLimited;
template <class Flat>
struct ShallowWaterCurved;

/// Rotating shallow water over a bed. The state is (h, hu, b); the bed b rides along and never changes.
template <int Dim>
struct ShallowWater {
  using Variables = ShallowWater;
  static constexpr int dimension = Dim, variables = Dim + 1, stored = Dim + 2;
  static constexpr int bed = Dim + 1;
  static constexpr int manning = Dim > 1 ? 1 : 0;  ///< Its place among the forces.
  static constexpr bool is_flow = true, suits_sphere = true, has_forces = true, has_temperature = false;
  /// Water thinner than this is dry: far below any depth in any units, and far above underflow.
  static constexpr double dry_depth = 1e-60;
  template <class Real>
  using State = Vec<Real, stored>;

  double gravity;

  static EquationDescription description() {
    EquationDescription result{.name = "shallow-water",
                               .parameters = {{"gravity", 9.81, 0, "Gravitational acceleration"}},
                               .variables = flow_variables({"depth", "mass", "mass", true, true}, Dim),
                               .fixed_fields = {"topography"},
                               .schemes = {Scheme::dp, Scheme::sbp, Scheme::central, Scheme::lax_friedrichs},
                               .has_velocity = true,
                               .entropy_is_energy = true,
                               .has_surface = true};
    if (Dim > 1)
      result.forces.push_back({.name = "coriolis",
                               .meaning = "Coriolis parameter",
                               .is_always_written = true,
                               .is_frequency = true});
    result.forces.push_back(
        {.name = "manning", .meaning = "Manning's n, of the bed's friction", .is_friction = true});
    return result;
  }
  static std::vector<std::string> state_names() {
    if (Dim == on_sphere) return {"mass", "momentum_x", "momentum_y", "momentum_z"};
    return conserved_names(description());
  }

  static ShallowWater with(const std::vector<double>& parameters) { return {parameters[0]}; }
  template <class Flat>
  using Curved = ShallowWaterCurved<Flat>;
  static ShallowWaterSplit<Dim> split_form(const std::vector<double>& parameters) {
    return {with(parameters)};
  }
  static ShallowWaterLimited<Dim> limited_form(const std::vector<double>& parameters, bool fields_vary) {
    return {{with(parameters)}, fields_vary};
  }
  template <class Visitor>
  static auto with_form(const std::vector<double>& parameters, Scheme scheme, Visitor visit) {
    const ShallowWater equation = with(parameters);
    if (scheme == Scheme::lax_friedrichs) return visit(ShallowWaterLaxFriedrichs<Dim>{equation});
    return visit(ShallowWaterSplit<Dim>{equation});
  }

  template <bool Drying = true, class Real>
  BILLOW_INLINE State<Real> primitives(State<Real> state) const {
    Real inverse = 1 / state[0];
    if constexpr (Drying) inverse = zero_below(abs(state[0]), dry_depth, inverse);
    for (int k = 1; k <= Dim; ++k) state[k] *= inverse;
    return state;
  }
  BILLOW_INLINE State<double> state(State<double> primitives) const {
    for (int k = 1; k <= Dim; ++k) primitives[k] *= primitives[0];
    return primitives;
  }
  BILLOW_INLINE State<double> conserved(const State<double>& primitives) const { return state(primitives); }
  BILLOW_INLINE double entropy(const State<double>& q) const {
    return q[0] * (vector_dot<Dim>(q, q) / 2 + gravity * (q[0] / 2 + q[bed]));
  }
  BILLOW_INLINE double background_vorticity(const Vec<double, max_forces>& forces) const { return forces[0]; }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& state) const {
    return state[0];
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, Dim> waves(const State<Real>& state) const {
    return waves_in<Dim>(primitives(state), sqrt(gravity * state[0]));
  }

  /// The size of each component, from the largest depth.
  [[nodiscard]] Vec<double, variables> sizes(double depth, double /*last*/, double least_speed) const {
    if (depth == 0) depth = least_speed * least_speed / gravity;
    auto result = filled<double, variables>(depth * std::sqrt(gravity * depth));
    result[0] = depth;
    return result;
  }

  /// The state on the side, in the Riemann problem between the inner state and the far field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, Dim>& outward) const {
    const auto [water, is_inner] = solve_at_side(facing(inner, outward, 1), facing(far, outward, -1), 0);
    return with_water(is_inner ? inner : far, water, outward);
  }

  /// The state on a side that holds the discharge or the level. What enters does so at a right angle.
  BILLOW_INLINE State<double> held(BoundaryKind kind, double value, State<double> inner,
                                   const Normal<double, Dim>& outward) const {
    const Water own = facing(inner, outward, 1);
    const Water water =
        kind == BoundaryKind::level ? own.at_depth(max(0.0, value - inner[bed])) : own.at_discharge(value);
    for (int k = 1; k <= Dim && water.speed < -least_inflow * water.sound(); ++k) inner[k] = 0;
    return with_water(inner, water, outward);
  }

  /// `out`, with the velocity for which Rusanov's flux from `inner` carries exactly the discharge of `out`.
  BILLOW_INLINE State<double> metered(const State<double>& inner, const State<double>& out,
                                      const Normal<double, Dim>& outward) const {
    const double speed = along(outward, inner);
    const double discharge = out[0] * along(outward, out);
    const double own_wave = abs(speed) + sqrt(gravity * inner[0]);
    const double celerity = sqrt(gravity * out[0]);
    const double rise = out[0] - inner[0];
    const double owed = 2 * discharge - inner[0] * speed;
    double needed = (owed + own_wave * rise) / out[0];
    if (abs(needed) + celerity > own_wave) {  // Then the flux takes the out state's wave speed.
      const double rest = owed + celerity * rise;
      needed = rest / (rest < 0 ? out[0] + rise : inner[0]);
    }
    const bool is_mild = abs(needed) <= 2 * (own_wave + celerity) && 2 * out[0] > inner[0];
    return is_mild ? with_flow(out, outward, needed) : out;
  }

  BILLOW_INLINE Water facing(const State<double>& q, const Normal<double, Dim>& normal, double sign) const {
    return {gravity, sign * along(normal, q), q[0] < dry_depth ? 0 : q[0]};
  }
  BILLOW_INLINE State<double> with_water(State<double> q, const Water& water,
                                         const Normal<double, Dim>& outward) const {
    q[0] = water.load;
    return with_flow(q, outward, water.speed);
  }

  BILLOW_INLINE double pressure(const State<double>& q) const { return gravity * q[0] * q[0] / 2; }

  /// What diffuses is the velocity.
  template <class Real>
  BILLOW_INLINE Vec<Real, variables> diffusing(const State<Real>& q) const {
    return slice<variables>(q);
  }
  /// ν h (∇u + ∇uᵀ − (∇·u) I) along each coordinate, which leaves a rigid rotation alone.
  template <class Real>
  BILLOW_INLINE auto viscous_flux(const Viscosity& viscosity, Real depth, const Vec<Real, variables>& /*g*/,
                                  const Vec<Vec<Real, variables>, Dim>& gradient) const {
    const Real mu = viscosity.kinematic * depth;
    Real expansion = -Real{};
    for (int a = 0; a < Dim; ++a) expansion += gradient[a][1 + a];
    Vec<Vec<Real, variables>, Dim> flux{};
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b < Dim; ++b) flux[a][1 + b] = mu * (gradient[a][1 + b] + gradient[b][1 + a]);
      flux[a][1 + a] -= mu * expansion;
    }
    return flux;
  }
  [[nodiscard]] double diffusion_factor(const Viscosity& /*viscosity*/) const { return 1; }

  /// −f N × hu.
  template <class Point, class Real>
  BILLOW_INLINE void add_forces(const Point& p, const Vec<Real, variables>& /*state*/,
                                const Vec<Real, max_forces>& forces, Vec<Real, variables>& sum) const {
    if constexpr (Dim == on_sphere) {
      const auto turned = cross(upward(p.metric).vector, slice<3, 1>(p.state));
      for (int k = 0; k < 3; ++k) sum[1 + k] -= forces[0] * turned[k];
    } else if constexpr (Dim > 1) {
      sum[1] += forces[0] * p.state[2];
      sum[2] -= forces[0] * p.state[1];
    }
  }
  template <class Point, class Real>
  BILLOW_INLINE Vec<Real, variables> rate(const Point& /*p*/, const Vec<Real, variables>& split,
                                          const Vec<Real, variables>& forcing) const {
    return difference(forcing, split);
  }
};

/// F_h = ∂(h uₙ) and F_hu = [∂(h u uₙ) + u ∂(h uₙ) + h uₙ ∂u]/2 + G h ∂(h + b) eₙ.
template <int Dim, bool Drying>
struct ShallowWaterSplit : ShallowWater<Dim> {
  using Base = ShallowWater<Dim>;
  using Base::gravity;
  static constexpr int variables = Base::variables, terms = 2 * Dim + 2;
  static constexpr bool is_split = true;

  /// What a Point has on any mesh.
  template <class Real>
  struct Core {
    Vec<Real, variables> state;
    Vec<Real, variables> g;  ///< (G (h + b) − |u|²/2, u)
    Real level;
  };
  template <class Real>
  struct Point : Core<Real> {
    Symmetric<Real, Dim> momentum_flux;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const Vec<Real, Base::stored>& state) const {
    const auto q = Base::template primitives<Drying>(state);
    Point<Real> p;
    p.level = q[0] + q[Base::bed];
    p.state[0] = q[0];
    p.g[0] = gravity * p.level - 0.5 * vector_dot<Dim>(q, q);
    for (int a = 0; a < Dim; ++a) {
      p.state[1 + a] = state[1 + a];
      p.g[1 + a] = q[1 + a];
      for (int b = 0; b <= a; ++b) p.momentum_flux(a, b) = state[1 + a] * q[1 + b];
    }
    return p;
  }

  /// h uₙ, h + b, then u, then h u uₙ.
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    Refs<Real, terms> refs{&p.state[1 + Axis], &p.level};
    for (int a = 0; a < Dim; ++a) {
      refs[2 + a] = &p.g[1 + a];
      refs[2 + Dim + a] = &p.momentum_flux(a, Axis);
    }
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Core<Real>& p) const {
    return refer_to<variables>(p.g);
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    Vec<Real, variables> split{d[0]};
    for (int a = 0; a < Dim; ++a) {
      split[1 + a] = 0.5 * (d[2 + Dim + a] + p.g[1 + a] * d[0] + p.state[1 + Axis] * d[2 + a]);
    }
    split[1 + Axis] += gravity * p.state[0] * d[1];
    return split;
  }

  /// What a tracer's F is built on, h U, and the depth.
  template <class Real, class Direction>
  BILLOW_INLINE Vec<Real, 2> carrier(const Core<Real>& p, const Direction& normal) const {
    return {along(normal, p.state), p.state[0]};
  }

  /// c = λ h (1/(G h + |u|²), 1, 1).
  template <class Real>
  BILLOW_INLINE Dissipation<Real, Dim, variables> dissipation(const Point<Real>& p) const {
    return scaled_dissipation(flow_speeds<Dim>(p.g, sqrt(gravity * p.state[0])), scales(p));
  }
  template <class Real>
  BILLOW_INLINE Vec<Real, variables> scales(const Core<Real>& p) const {
    const Real depth = p.state[0];
    auto scale = filled<Real, variables>(depth);
    scale[0] = depth / (gravity * depth + vector_dot<Dim>(p.g, p.g));
    if constexpr (Drying) scale[0] = zero_below(depth, Base::dry_depth, scale[0]);
    return scale;
  }
};

/// F = ∂(flux), with the pressure G (h² − b²)/2 and the force G (h + b) ∂b, which balance in a lake at rest.
template <int Dim>
struct ShallowWaterLaxFriedrichs : ShallowWater<Dim> {
  using Base = ShallowWater<Dim>;
  using Base::gravity;
  static constexpr int variables = Base::variables, terms = Dim + 2;

  template <class Real>
  struct Point {
    Vec<Real, Base::stored> state;
    Symmetric<Real, Dim> momentum_flux;
    Real level;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const Vec<Real, Base::stored>& state) const {
    const auto q = Base::template primitives<false>(state);
    Point<Real> p{state, {}, q[0] + q[Base::bed]};
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b <= a; ++b) p.momentum_flux(a, b) = state[1 + a] * q[1 + b];
      p.momentum_flux(a, a) += 0.5 * gravity * p.level * (q[0] - q[Base::bed]);
    }
    return p;
  }

  /// The flux, then b.
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    Refs<Real, terms> refs{&p.state[1 + Axis]};
    for (int a = 0; a < Dim; ++a) refs[1 + a] = &p.momentum_flux(a, Axis);
    refs[variables] = &p.state[Base::bed];
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Point<Real>& p) const {
    auto refs = refer_to<variables>(p.state);
    refs[0] = &p.level;
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, variables> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    Vec<Real, variables> split;
    for (int k = 0; k < variables; ++k) split[k] = d[k];
    split[1 + Axis] += gravity * p.level * d[variables];
    return split;
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, Dim, variables> dissipation(const Point<Real>& p) const {
    const auto speeds = flow_speeds<Dim>(Base::primitives(p.state), sqrt(gravity * p.state[0]));
    return scaled_dissipation(speeds, filled<Real, variables>(splat<Real>(1)));
  }
};

}  // namespace billow

#include "kernels/equations/shallow_water_curved.hpp"
#include "kernels/equations/shallow_water_limited.hpp"
