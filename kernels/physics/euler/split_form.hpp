#pragma once

#include "kernels/physics/euler/gas.hpp"

namespace billow {

/// The skew-symmetric form of Stewart, Lee and Duru. Its state is V = (r, m, s) = (√ρ, √ρ u, √p), and along
/// an axis n it has
///
///     F_r = (uₙ ∂r + ∂mₙ)/2
///     F_m = (∂(m uₙ) + uₙ ∂m)/2 + 2 (s/r) ∂s eₙ
///     F_s = (γ ∂(s uₙ) + (2 − γ) uₙ ∂s)/2
template <class Space>
struct EulerSplit : Euler<Space> {
  using Gas = Euler<Space>;
  using Gas::Gas, Gas::gamma, Gas::gamma_less_one, Gas::inverse_gamma_less_one, Gas::root_gamma;
  using Variables = EulerSplit;
  static constexpr int axes = Space::axes, components = Space::components, energy = Gas::energy;
  static constexpr int variables = Gas::variables, quantities = variables + components + 1;
  static constexpr bool stores_roots = true;
  template <class Real>
  using State = Vec<Real, variables>;

  // These functions take the place of the gas's own, since the state is another.

  static std::vector<std::string> state_names() {
    std::vector<std::string> names;
    for (const auto& variable : Gas::description().variables)
      names.push_back((variable.positive ? "root_" : "root_density_") + variable.name);
    return names;
  }

  /// A negative root shows as a negative density or pressure.
  template <class Real>
  BILLOW_INLINE State<Real> primitives(State<Real> v) const {
    for (int k = 0; k < components; ++k) v[momentum + k] /= v[mass];
    v[mass] *= abs(v[mass]);
    v[energy] *= abs(v[energy]);
    return v;
  }
  BILLOW_INLINE State<double> state(State<double> q) const {
    q[mass] = sqrt(q[mass]);
    for (int k = 0; k < components; ++k) q[momentum + k] *= q[mass];
    q[energy] = sqrt(q[energy]);
    return q;
  }
  template <class Real>
  BILLOW_INLINE State<Real> conserved_rate(const State<Real>& v, const State<Real>& rate) const {
    State<Real> result;
    result[mass] = 2 * v[mass] * rate[mass];
    for (int k = momentum; k < energy; ++k) result[k] = v[mass] * rate[k] + v[k] * rate[mass];
    result[energy] =
        2 * inverse_gamma_less_one * v[energy] * rate[energy] + momentum_dot<components>(v, rate);
    return result;
  }
  template <class Point, class Real>
  BILLOW_INLINE void add_forces(const Point& p, State<Real> v, const Vec<Real, components>& acceleration,
                                State<Real>& sum) const {
    for (int k = components; k >= mass; --k) v[k] *= v[mass];
    Gas::add_forces(p, v, acceleration, sum);
  }
  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& v) const {
    return min(v[mass], v[energy]);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, components> waves(State<Real> v) const {
    const Real inverse = reciprocal(v[mass]);
    for (int k = momentum; k <= energy; ++k) v[k] *= inverse;
    return flow_waves<components>(v, root_gamma * v[energy]);
  }
  [[nodiscard]] State<double> sizes(const Vec<double, 2>& largest, double /*least_speed*/) const {
    auto result = filled<double, variables>(largest[1]);
    result[mass] = largest[0];
    return result;
  }

  /// This gives viscous_variables() without the divisions of primitives().
  template <class Real>
  BILLOW_INLINE State<Real> viscous_variables_of_state(State<Real> v) const {
    const Real beta_over_r = gamma_less_one * v[mass] * reciprocal(v[energy] * v[energy]);
    for (int k = momentum; k < energy; ++k) v[k] *= beta_over_r;
    v[energy] = -beta_over_r * v[mass];
    return v;
  }

  // These make it a form.

  /// What a Point has on any mesh.
  template <class Real>
  struct Core {
    State<Real> v;
    State<Real> g;  ///< This is (γ − ln p + γ ln ρ − β|u|²/2, β u, −β), for β = (γ − 1) ρ/p.
    Vec<Real, components> pressure_flux;  ///< This is s u.
    Vec<Real, components> u;
    Real inverse_r, inverse_s;
  };
  template <class Real>
  struct Point : Core<Real> {
    Symmetric<Real, components> momentum_flux;  ///< This is m ⊗ u.
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const State<Real>& v) const {
    const Logarithm<Real> log_r(v[mass]);
    const Logarithm<Real> log_s(v[energy]);
    const Real one = 1 - Real{};
    const auto q = quotients(Vec<Real, 4>{one, one, log_r.numerator, log_s.numerator},
                             Vec<Real, 4>{v[mass], v[energy], log_r.denominator, log_s.denominator});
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
    const Real ratio = v[mass] * inverse_s;
    const Real beta = gamma_less_one * ratio * ratio;
    for (int a = 0; a < components; ++a) {
      p.u[a] = v[momentum + a] * p.inverse_r;
      p.pressure_flux[a] = v[energy] * p.u[a];
      p.g[momentum + a] = beta * p.u[a];
      for (int b = 0; b <= a; ++b) p.momentum_flux(a, b) = v[momentum + b] * p.u[a];
    }
    p.g[mass] = gamma + specific_entropy - kinetic_ratio(p);
    p.g[energy] = -beta;
    return p;
  }

  /// The quantities that are differentiated are V, then m uₙ, and last s uₙ.
  static constexpr int first_momentum_flux = variables, pressure_flux = quantities - 1;

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    Refs<Real, quantities> refs;
    for (int k = 0; k < variables; ++k) refs[k] = &p.v[k];
    for (int a = 0; a < components; ++a) refs[first_momentum_flux + a] = &p.momentum_flux(a, Axis);
    refs[pressure_flux] = &p.pressure_flux[Axis];
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Core<Real>& p) const {
    return refer_to<variables>(p.g);
  }
  template <int Axis, class Real>
  BILLOW_INLINE State<Real> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    const Real speed = p.u[Axis];
    State<Real> result;
    result[mass] = 0.5 * (speed * d[mass] + d[momentum + Axis]);
    for (int a = 0; a < components; ++a)
      result[momentum + a] = 0.5 * (d[first_momentum_flux + a] + speed * d[momentum + a]);
    result[momentum + Axis] += 2 * p.v[energy] * p.inverse_r * d[energy];
    result[energy] = 0.5 * gamma * d[pressure_flux] + (1 - 0.5 * gamma) * speed * d[energy];
    return result;
  }

  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    return dissipation(p, p.u, filled<double, axes>(1));
  }
  /// Returns c = λ ρ (1/(γ + β²|u|⁴/4), 1/(β + β²uᵢ²), 2M²/((1 + M²) β²)), where M² = β uₙ²/(γ (γ − 1)), from
  /// each axis' a · u and |a|. The denominators are scaled to be pure numbers, which keeps their product in
  /// range in any units.
  template <class Real, class Length>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Core<Real>& p,
                                                               const Vec<Real, axes>& normal_speed,
                                                               const Vec<Length, axes>& length) const {
    // Each axis has a quotient for its momentum and one for its Mach number. The last is for the mass.
    constexpr int of_mass = 2 * axes;
    const Real density_over_beta = inverse_gamma_less_one * p.v[energy] * p.v[energy];
    Vec<Real, of_mass + 1> numerators, denominators;
    for (int a = 0; a < axes; ++a) {
      numerators[2 * a] = density_over_beta;
      denominators[2 * a] = 1 + p.g[momentum + a] * p.u[a];
      numerators[2 * a + 1] = -p.g[energy] * normal_speed[a] * normal_speed[a];
      denominators[2 * a + 1] =
          0.5 * gamma * gamma_less_one * length[a] * length[a] + 0.5 * numerators[2 * a + 1];
    }
    numerators[of_mass] = p.v[mass] * p.v[mass];
    denominators[of_mass] = gamma + kinetic_ratio(p) * kinetic_ratio(p);
    const auto q = quotients(numerators, denominators);

    const Real root_temperature = p.v[energy] * p.inverse_r;
    State<Real> scale;
    Vec<Real, axes> speed;
    scale[mass] = q[of_mass];
    for (int a = 0; a < axes; ++a) {
      scale[momentum + a] = q[2 * a];
      speed[a] = abs(normal_speed[a]) + length[a] * root_gamma * abs(root_temperature);
    }
    scale[energy] = density_over_beta * inverse_gamma_less_one * root_temperature * root_temperature;
    auto result = scaled_dissipation(speed, scale);
    for (int a = 0; a < axes; ++a) result.coefficient[a][energy] *= q[2 * a + 1];
    return result;
  }

  /// Returns J Z − F, where J = ∂V/∂U.
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Core<Real>& p, const State<Real>& divergence,
                                 const State<Real>& forcing) const {
    const Real half_mass = 0.5 * forcing[mass];
    Real heating = forcing[energy];
    State<Real> result;
    result[mass] = half_mass * p.inverse_r - divergence[mass];
    for (int a = 0; a < components; ++a) {
      const Real force = forcing[momentum + a] - p.u[a] * half_mass;
      result[momentum + a] = force * p.inverse_r - divergence[momentum + a];
      heating -= p.u[a] * force;
    }
    result[energy] = 0.5 * gamma_less_one * p.inverse_s * heating - divergence[energy];
    return result;
  }

  /// With roots, tracers are carried by a · u.
  template <class Real, class Direction>
  BILLOW_INLINE Real carrying_flow(const Core<Real>& p, const Direction& normal) const {
    return dot(normal, p.u);
  }

  /// Returns β |u|²/2, the kinetic over the internal energy.
  template <class Real>
  BILLOW_INLINE static Real kinetic_ratio(const Core<Real>& p) {
    Real sum = p.g[momentum] * p.u[0];
    for (int a = 1; a < components; ++a) sum += p.g[momentum + a] * p.u[a];
    return 0.5 * sum;
  }
};

}  // namespace billow
