#pragma once

#include "kernels/equations/common.hpp"
#include "kernels/equations/riemann.hpp"
#include "kernels/simd/logarithm.hpp"

namespace billow {

template <int Dim>
struct EulerSplit;
template <int Dim, Scheme Splitting>
struct EulerFluxForm;
template <int Dim>
struct EulerLimited;
template <class Flat>
struct EulerCurved;

/// The Euler equations of an ideal gas, in the conserved state U = (ρ, ρu, E).
template <int Dim>
struct Euler {
  using Variables = Euler;
  static constexpr int dimension = Dim, variables = Dim + 2, stored = variables;
  static constexpr int last = Dim + 1;
  static constexpr bool is_flow = true, has_forces = true, has_temperature = true;
  template <class Real>
  using State = Vec<Real, stored>;

  // Kept here so that no kernel divides or takes a root of a constant.
  double gamma, root_gamma, gamma_less_one, inverse_gamma_less_one;

  static Euler with_gamma(double ratio) { return {ratio, std::sqrt(ratio), ratio - 1, 1 / (ratio - 1)}; }

  static EquationDescription description() {
    auto names = flow_variables({"density", "mass", "mass", true}, Dim);
    names.push_back({"pressure", "energy", "energy", true});
    std::vector<EquationDescription::Force> forces{{"acceleration_x", "Gravity along x"}};
    if (Dim > 1) forces.push_back({"acceleration_y", "Gravity along y"});
    return {.name = "euler",
            .parameters = {{"gamma", 1.4, 1, "Ratio of specific heats"}},
            .variables = names,
            .fixed_fields = {},
            .schemes = {Scheme::dp, Scheme::sbp, Scheme::central, Scheme::lax_friedrichs,
                        Scheme::van_leer_haenel},
            .forces = forces,
            .has_velocity = true};
  }
  static std::vector<std::string> state_names() { return conserved_names(description()); }

  template <class Flat>
  using Curved = EulerCurved<Flat>;
  static EulerSplit<Dim> split_form(const std::vector<double>& parameters) {
    return {with_gamma(parameters[0])};
  }
  static EulerLimited<Dim> limited_form(const std::vector<double>& parameters, bool /*fields_vary*/) {
    return {{with_gamma(parameters[0])}};
  }
  template <class Visitor>
  static auto with_form(const std::vector<double>& parameters, Scheme scheme, Visitor visit) {
    const Euler equation = with_gamma(parameters[0]);
    if (scheme == Scheme::lax_friedrichs) return visit(EulerFluxForm<Dim, Scheme::lax_friedrichs>{equation});
    if (scheme == Scheme::van_leer_haenel)
      return visit(EulerFluxForm<Dim, Scheme::van_leer_haenel>{equation});
    return visit(EulerSplit<Dim>{equation});
  }

  template <class Real>
  BILLOW_INLINE State<Real> primitives(const State<Real>& state) const {
    const Real inverse = reciprocal(state[0]);
    State<Real> q = state;
    for (int k = 1; k <= Dim; ++k) q[k] *= inverse;
    q[last] = gamma_less_one * (state[last] - 0.5 * vector_dot<Dim>(state, q));
    return q;
  }
  BILLOW_INLINE State<double> conserved(const State<double>& q) const {
    State<double> state = q;
    for (int k = 1; k <= Dim; ++k) state[k] *= q[0];
    state[last] = q[last] / gamma_less_one + 0.5 * vector_dot<Dim>(state, q);
    return state;
  }
  BILLOW_INLINE State<double> state(const State<double>& primitives) const { return conserved(primitives); }
  BILLOW_INLINE double entropy(const State<double>& q) const {
    return q[0] * (gamma * ::log(q[0]) - ::log(q[last]));
  }
  BILLOW_INLINE double background_vorticity(const Vec<double, max_forces>& /*forces*/) const { return 0; }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& state) const {
    return min(primitives(state)[last], state[0]);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, Dim> waves(const State<Real>& state) const {
    const auto q = primitives(state);
    return waves_in<Dim>(q, sqrt(gamma * q[last] * reciprocal(q[0])));
  }

  /// The size of each component, from the largest density and energy.
  [[nodiscard]] Vec<double, variables> sizes(double density, double energy, double /*least_speed*/) const {
    auto result = filled<double, variables>(std::sqrt(density) * std::sqrt(energy));
    result[0] = density;
    result[last] = energy;
    return result;
  }

  /// The state on the side, in the Riemann problem between the inner state and the far field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, Dim>& outward) const {
    const auto [gas, is_inner] = solve_at_side(Gas{gamma, inner[0], along(outward, inner), inner[last]},
                                               Gas{gamma, far[0], -along(outward, far), far[last]},
                                               1e-20 * min(inner[last], far[last]));
    State<double> out = with_flow(is_inner ? inner : far, outward, gas.speed);
    out[0] = gas.density;
    out[last] = gas.load;
    return out;
  }

  /// The given flux of mass and temperature, at the inner pressure. A fixed velocity would amplify each wave
  /// of sound that it reflects.
  BILLOW_INLINE State<double> inflow(const State<double>& inner, State<double> given) const {
    const double compression = inner[last] / given[last];
    for (int k = 1; k <= Dim; ++k) given[k] /= compression;
    given[0] *= compression;
    given[last] = inner[last];
    return given;
  }

  BILLOW_INLINE double pressure(const State<double>& q) const { return q[last]; }

  /// (0, ρA, ρu · A) for an acceleration A.
  template <class Point, class Real>
  BILLOW_INLINE void add_forces(const Point& /*p*/, const State<Real>& state,
                                const Vec<Real, max_forces>& acceleration, State<Real>& sum) const {
    for (int a = 0; a < Dim; ++a) {
      sum[1 + a] += state[0] * acceleration[a];
      sum[last] += state[1 + a] * acceleration[a];
    }
  }

  /// The entropy variables that diffuse, β u and −β, from the primitive ones.
  template <class Real>
  BILLOW_INLINE State<Real> diffusing(State<Real> q) const {
    const Real beta = gamma_less_one * q[0] * reciprocal(q[last]);
    for (int k = 1; k <= Dim; ++k) q[k] *= beta;
    q[last] = -beta;
    return q;
  }
  /// The flux along each coordinate, from the gradients of those: τ = μ (∇u + ∇uᵀ − ⅔ (∇·u) I) for the
  /// momentum, and τ · u + μ (γ/Pr) ∇e for the energy, where e = 1/β.
  template <class Real>
  BILLOW_INLINE Vec<State<Real>, Dim> viscous_flux(const Viscosity& viscosity, Real density,
                                                   const State<Real>& g,
                                                   const Vec<State<Real>, Dim>& gradient) const {
    const Real mu = viscosity.dynamic + viscosity.kinematic * density;
    const Real heat = -reciprocal(g[last]);
    Vec<Vec<Real, Dim>, Dim> strain;
    Real expansion = -Real{};
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b < Dim; ++b)
        strain[a][b] = mu * heat * (gradient[a][1 + b] + g[1 + b] * heat * gradient[a][last]);
      expansion += strain[a][a];
    }
    Vec<State<Real>, Dim> flux{};
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b < Dim; ++b) flux[a][1 + b] = strain[a][b] + strain[b][a];
      flux[a][1 + a] -= (2.0 / 3) * expansion;
      flux[a][last] = heat * (vector_dot<Dim>(flux[a], g) +
                              gamma * viscosity.inverse_prandtl * mu * heat * gradient[a][last]);
    }
    return flux;
  }
  /// The fastest of its diffusivities, over the kinematic viscosity.
  [[nodiscard]] double diffusion_factor(const Viscosity& viscosity) const {
    return std::max(4.0 / 3, gamma * viscosity.inverse_prandtl);
  }
};

/// The skew-symmetric form in V = (r, m, s) = (√ρ, √ρ u, √p):
///   F_r = (uₙ ∂r + ∂mₙ)/2,  F_m = (∂(m uₙ) + uₙ ∂m)/2 + 2 (s/r) ∂s eₙ,  F_s = (γ ∂(s uₙ) + (2 − γ) uₙ ∂s)/2.
template <int Dim>
struct EulerSplit : Euler<Dim> {
  using Variables = EulerSplit;
  using Base = Euler<Dim>;
  using Base::gamma;
  using Base::gamma_less_one;
  static constexpr int variables = Base::variables, last = Base::last, terms = variables + Dim + 1;
  static constexpr bool is_split = true;
  template <class Real>
  using State = Vec<Real, variables>;

  static std::vector<std::string> state_names() {
    std::vector<std::string> names;
    for (const auto& variable : Base::description().variables) {
      names.push_back((variable.positive ? "root_" : "root_density_") + variable.name);
    }
    return names;
  }

  [[nodiscard]] State<double> sizes(double r, double s, double /*least_speed*/) const {
    auto result = filled<double, variables>(s);
    result[0] = r;
    return result;
  }

  /// A negative root shows as a negative density or pressure.
  template <class Real>
  BILLOW_INLINE State<Real> primitives(State<Real> v) const {
    for (int k = 1; k <= Dim; ++k) v[k] /= v[0];
    v[0] *= abs(v[0]);
    v[last] *= abs(v[last]);
    return v;
  }
  BILLOW_INLINE State<double> state(State<double> q) const {
    q[0] = sqrt(q[0]);
    for (int k = 1; k <= Dim; ++k) q[k] *= q[0];
    q[last] = sqrt(q[last]);
    return q;
  }
  /// (∂U/∂V) · rate.
  template <class Real>
  BILLOW_INLINE State<Real> conserved_rate(const State<Real>& v, const State<Real>& rate) const {
    State<Real> result;
    result[0] = 2 * v[0] * rate[0];
    for (int k = 1; k <= Dim; ++k) result[k] = v[0] * rate[k] + v[k] * rate[0];
    result[last] = 2 * Base::inverse_gamma_less_one * v[last] * rate[last] + vector_dot<Dim>(v, rate);
    return result;
  }
  template <class Point, class Real>
  BILLOW_INLINE void add_forces(const Point& p, State<Real> v, const Vec<Real, max_forces>& acceleration,
                                State<Real>& sum) const {
    for (int k = Dim; k >= 0; --k) v[k] *= v[0];
    Base::add_forces(p, v, acceleration, sum);
  }
  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& v) const {
    return min(v[0], v[last]);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, Dim> waves(State<Real> v) const {
    const Real inverse = reciprocal(v[0]);
    for (int k = 1; k <= last; ++k) v[k] *= inverse;
    return waves_in<Dim>(v, Base::root_gamma * v[last]);
  }

  /// What a Point has on any mesh.
  template <class Real>
  struct Core {
    State<Real> v;
    State<Real> g;  ///< (γ − ln p + γ ln ρ − β|u|²/2, β u, −β) for β = (γ − 1) ρ/p
    Vec<Real, Dim> pressure_flux;  ///< s u
    Vec<Real, Dim> u;
    Real inverse_r, inverse_s;
  };
  template <class Real>
  struct Point : Core<Real> {
    Symmetric<Real, Dim> momentum_flux;  ///< m ⊗ u
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const State<Real>& v) const {
    const Logarithm<Real> log_r(v[0]);
    const Logarithm<Real> log_s(v[last]);
    const Real one = 1 - Real{};
    const auto q = quotients(Vec<Real, 4>{one, one, log_r.numerator, log_s.numerator},
                             Vec<Real, 4>{v[0], v[last], log_r.denominator, log_s.denominator});
    return point(v, q[0], q[1], 2 * (gamma * log_r.finish(q[2]) - log_s.finish(q[3])));
  }
  /// `specific_entropy` is γ ln ρ − ln p.
  template <class Real>
  BILLOW_INLINE Point<Real> point(const State<Real>& v, Real inverse_r, Real inverse_s,
                                  Real specific_entropy) const {
    Point<Real> p;
    assign(p.v, v);
    p.inverse_r = inverse_r;
    p.inverse_s = inverse_s;
    const Real ratio = v[0] * inverse_s;
    const Real beta = gamma_less_one * ratio * ratio;
    for (int a = 0; a < Dim; ++a) {
      p.u[a] = v[1 + a] * p.inverse_r;
      p.pressure_flux[a] = v[last] * p.u[a];
      p.g[1 + a] = beta * p.u[a];
      for (int b = 0; b <= a; ++b) p.momentum_flux(a, b) = v[1 + b] * p.u[a];
    }
    p.g[0] = gamma + specific_entropy - kinetic_ratio(p);
    p.g[last] = -beta;
    return p;
  }

  /// V, then m uₙ, then s uₙ.
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    Refs<Real, terms> refs;
    for (int k = 0; k < variables; ++k) refs[k] = &p.v[k];
    for (int a = 0; a < Dim; ++a) refs[variables + a] = &p.momentum_flux(a, Axis);
    refs[terms - 1] = &p.pressure_flux[Axis];
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Core<Real>& p) const {
    return refer_to<variables>(p.g);
  }
  template <int Axis, class Real>
  BILLOW_INLINE State<Real> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    const Real normal = p.u[Axis];
    State<Real> split;
    split[0] = 0.5 * (normal * d[0] + d[1 + Axis]);
    for (int a = 0; a < Dim; ++a) split[1 + a] = 0.5 * (d[variables + a] + normal * d[1 + a]);
    split[1 + Axis] += 2 * p.v[last] * p.inverse_r * d[last];
    split[last] = 0.5 * gamma * d[terms - 1] + (1 - 0.5 * gamma) * normal * d[last];
    return split;
  }

  /// c = λ ρ (1/(γ + β²|u|⁴/4), 1/(β + β²uᵢ²), 2M²/((1 + M²) β²)), where M² = β uₙ²/(γ (γ − 1)).
  /// The denominators are scaled to be pure numbers, which keeps their product in range in any units.
  template <class Real>
  BILLOW_INLINE Dissipation<Real, Dim, variables> dissipation(const Point<Real>& p) const {
    return dissipation(p, p.u, filled<double, Dim>(1));
  }
  /// From each axis' a · u and |a|.
  template <class Real, class Length>
  BILLOW_INLINE Dissipation<Real, Dim, variables> dissipation(const Core<Real>& p, const Vec<Real, Dim>& flow,
                                                              const Vec<Length, Dim>& length) const {
    const Real density_over_beta = Base::inverse_gamma_less_one * p.v[last] * p.v[last];
    Vec<Real, 2 * Dim + 1> numerators, denominators;
    for (int a = 0; a < Dim; ++a) {
      numerators[2 * a] = density_over_beta;
      denominators[2 * a] = 1 + p.g[1 + a] * p.u[a];
      numerators[2 * a + 1] = -p.g[last] * flow[a] * flow[a];
      denominators[2 * a + 1] =
          0.5 * gamma * gamma_less_one * length[a] * length[a] + 0.5 * numerators[2 * a + 1];
    }
    numerators[2 * Dim] = p.v[0] * p.v[0];
    denominators[2 * Dim] = gamma + kinetic_ratio(p) * kinetic_ratio(p);
    const auto q = quotients(numerators, denominators);

    const Real root_temperature = p.v[last] * p.inverse_r;
    State<Real> scale;
    Vec<Real, Dim> speed;
    scale[0] = q[2 * Dim];
    for (int a = 0; a < Dim; ++a) {
      scale[1 + a] = q[2 * a];
      speed[a] = abs(flow[a]) + length[a] * Base::root_gamma * abs(root_temperature);
    }
    scale[last] = density_over_beta * Base::inverse_gamma_less_one * root_temperature * root_temperature;
    auto result = scaled_dissipation(speed, scale);
    for (int a = 0; a < Dim; ++a) result.coefficient[a][last] *= q[2 * a + 1];
    return result;
  }

  /// −F + J Z, where J = ∂V/∂U.
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Core<Real>& p, const State<Real>& split,
                                 const State<Real>& forcing) const {
    const Real half_mass = 0.5 * forcing[0];
    Real internal_energy = forcing[last];
    State<Real> result;
    result[0] = half_mass * p.inverse_r - split[0];
    for (int a = 0; a < Dim; ++a) {
      const Real momentum = forcing[1 + a] - p.u[a] * half_mass;
      result[1 + a] = momentum * p.inverse_r - split[1 + a];
      internal_energy -= p.u[a] * momentum;
    }
    result[last] = 0.5 * gamma_less_one * p.inverse_s * internal_energy - split[last];
    return result;
  }

  /// What a tracer's F is built on, U, and the density.
  template <class Real, class Direction>
  BILLOW_INLINE Vec<Real, 2> carrier(const Core<Real>& p, const Direction& normal) const {
    return {along<0>(normal, p.u), p.v[0] * p.v[0]};
  }

  /// β |u|²/2: kinetic over internal energy.
  template <class Real>
  BILLOW_INLINE static Real kinetic_ratio(const Core<Real>& p) {
    Real sum = p.g[1] * p.u[0];
    for (int a = 1; a < Dim; ++a) sum += p.g[1 + a] * p.u[a];
    return 0.5 * sum;
  }
};

}  // namespace billow

#include "kernels/equations/euler_curved.hpp"
#include "kernels/equations/euler_flux_form.hpp"
#include "kernels/equations/euler_limited.hpp"
