#pragma once

// A flow is an equation whose state begins with a mass and the momentum of that mass, and whose primitive
// variables begin with a density and a velocity. Any other variables and vectors may follow. Only flows have
// a kinetic energy and a vorticity, and can take a viscosity, tracers or a friction.

#include "kernels/physics/description.hpp"
#include "kernels/physics/waves.hpp"

namespace billow {

/// These are the indices of a flow's mass and of the first component of its momentum.
constexpr int mass = 0, momentum = 1;
/// This is the `energy` of a flow that has no equation for its energy.
constexpr int no_energy = -1;

/// Returns the product of the momenta, or the velocities, of two states.
template <int Components, class Real, int N>
BILLOW_INLINE Real momentum_dot(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Real sum = a[momentum] * b[momentum];
  for (int k = 1; k < Components; ++k) sum += a[momentum + k] * b[momentum + k];
  return sum;
}

/// Returns the waves in a flow, from values that hold its velocity.
template <int Components, class Real, int N>
BILLOW_INLINE Waves<Real, Components> flow_waves(const Vec<Real, N>& primitives, Real sound) {
  return {slice<Components, momentum>(primitives), sound};
}

/// Returns |u| + sound along each axis of a box, from values that hold the velocity.
template <int Axes, class Real, int N>
BILLOW_INLINE Vec<Real, Axes> flow_speeds(const Vec<Real, N>& primitives, Real sound) {
  Vec<Real, Axes> speeds;
  for (int axis = 0; axis < Axes; ++axis) speeds[axis] = abs(primitives[momentum + axis]) + sound;
  return speeds;
}

/// Returns a tracer φ, which is stored times the state's entry for the mass. Where that is 0, so is φ.
template <class Real>
BILLOW_INLINE Real concentration(Real stored, Real stored_mass) {
  return stored_mass > 0 ? stored * reciprocal(stored_mass) : Real{};
}

/// Returns the density, from the state's entry for the mass. A state that `stores_roots` has √ρ there.
template <class Real>
BILLOW_INLINE Real density_from(Real stored_mass, bool stores_roots) {
  return stores_roots ? stored_mass * stored_mass : stored_mass;
}

/// What makes a flow viscous. Its dynamic viscosity is `dynamic` + ρ · `kinematic`.
struct Viscosity {
  double dynamic, kinematic, inverse_prandtl;
};

/// Returns the variables that a flow begins with: the given density, and then the velocity.
template <class Space>
std::vector<Description::Variable> flow_variables(const Description::Variable& density) {
  std::vector<Description::Variable> variables{density};
  for (int axis = 0; axis < Space::axes; ++axis) {
    const std::string suffix = component_suffix<Space>(axis);
    variables.push_back({.name = "velocity_" + suffix,
                         .source = "momentum_" + suffix,
                         .total = "momentum_" + suffix,
                         .is_per_mass = true});
  }
  return variables;
}

}  // namespace billow
