#pragma once

// A tracer's scheme without a limiter. Its F is that of a velocity without the pressure. With U = a · u,
//
//     in a state of roots, with q = √ρ φ    F = [U ∂q + ∂(q U)]/2
//     in a conserved state                  F = [∂(φ ρU) + φ ∂(ρU) + ρU ∂φ]/2
//
// Besides its own Z, with g = φ and c = λρ, the tracer goes where the dissipation moves mass. With g₁, Γ₁ and
// the interface's penalty P₁ those of the mass, that adds Γ₁ [φ S g₁ + S(φ g₁) − g₁ S φ]/4w + P₁ (φ +
// φ_out)/2. Then ∫ρφ is conserved, a constant φ stays constant, and ∫ρφ² never grows. In a state of roots, J
// takes φ/2 times the mass's own Z off that, which cancels the first part of both terms.

#include "kernels/method/stage.hpp"

namespace billow {

/// What carries the tracers at a node, along one axis.
template <class Real>
struct Carrier {
  Real flow;           ///< This is the form's carrying_flow().
  Real mass_variable;  ///< This is g₁.

  template <int Axis, class Form, class Point>
  BILLOW_INLINE static Carrier of(const Form& form, const Point& point) {
    return {form.carrying_flow(point, normal_of<Axis>(point)),
            *form.template entropy_variables<Axis>(point)[mass]};
  }
};

/// Returns the tracers' c along an axis. `stored_mass` is that of the Point's state.
template <class Form, class Point, class Real>
BILLOW_INLINE Real tracer_coefficient(const Form& form, int axis, const Point& point, Real stored_mass) {
  return form.dissipation(point).speed[axis] * density_from(stored_mass, stores_roots<Form>);
}

template <class Real, bool StoresRoots>
struct TracerScheme {
  static constexpr int quantities = StoresRoots ? 2 : 3;
  using Sums = Vec<Real, quantities>;

  /// Returns what F differentiates. `value` is q in a state of roots, and else φ.
  BILLOW_INLINE static Sums differentiated(Real value, Real flow) {
    return slice<quantities>(Vec<Real, 3>{value * flow, value, flow});
  }
  /// Returns F, from ∂ of those.
  BILLOW_INLINE static Real divergence(Real phi, Real flow, const Sums& d) {
    Real twice = d[0] + flow * d[1];
    if constexpr (!StoresRoots) twice += phi * d[2];
    return 0.5 * twice;
  }

  /// Returns what S is applied to.
  BILLOW_INLINE static Sums damped(Real phi, Real mass_variable) {
    return slice<quantities>(Vec<Real, 3>{phi, phi * mass_variable, mass_variable});
  }
  /// Z inside the block is linear in a node's own g₁ and φ. This returns its constant and those two factors,
  /// from S/2w of what is damped, and the tracers' and the mass's Γ.
  BILLOW_INLINE static Sums damping(const Sums& s, Real strength, Real mass_strength) {
    const Real half = 0.5 * mass_strength;
    return slice<quantities>(
        Vec<Real, 3>{strength * s[0] + half * s[1], -half * s[0], half * s[quantities - 1]});
  }
  BILLOW_INLINE static Real dissipation(Real phi, Real mass_variable, const Sums& factors) {
    Real sum = factors[0] + mass_variable * factors[1];
    if constexpr (!StoresRoots) sum += phi * factors[2];
    return sum;
  }
  /// Returns Z at an interface, where the mass has the Z `moved_mass`.
  BILLOW_INLINE static Real interface_dissipation(Real phi, Real out_phi, Real penalty, Real moved_mass) {
    return penalty * (out_phi - phi) + 0.5 * moved_mass * (StoresRoots ? out_phi : phi + out_phi);
  }

  /// Returns J Z − F. `inverse_mass` is one over the state's entry for the mass.
  BILLOW_INLINE static Real rate(Real divergence, Real forcing, Real inverse_mass) {
    return (StoresRoots ? forcing * inverse_mass : forcing) - divergence;
  }

  /// Writes a tracer's plane of the output, from its stored value and its rate without the sources.
  template <class Step>
  BILLOW_INLINE static void update(const Stage& stage, Index position, int plane, Real stored,
                                   Real inverse_mass, Real found, Step node_step) {
    if (const FieldView& sources = stage.sources.values; sources.is_present()) {
      Real source = sources.at<Real>(position, plane);
      if constexpr (StoresRoots) source -= 0.5 * stored * inverse_mass * sources.at<Real>(position, mass);
      found += rate(Real{}, source, inverse_mass);
    }
    Vec<Real, 1> sum{node_step * found};
    stage.add_bases(position, Vec<Real, 1>{stored}, sum, stage.base_count, 1, plane);
    stage.output.at<Real>(position, plane) = sum[0] + stage.input_weight * stored;
  }
};

}  // namespace billow
