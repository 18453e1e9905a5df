#pragma once

// What the equations and the scheme share.

#include <limits>

#include "kernels/equations/description.hpp"
#include "kernels/geometry/sphere.hpp"

namespace billow {

/// The strength of the dissipation at a node.
template <class Real, int Dim, int N>
struct Dissipation {
  Vec<Vec<Real, N>, Dim> coefficient;  ///< c, for each direction and equation.
  Vec<Real, Dim> speed;                ///< λ, for each direction.
  Vec<Real, N> scale;                  ///< c/λ without any factor that vanishes at rest.
};

/// c = λ · scale.
template <class Real, int Dim, int N>
BILLOW_INLINE Dissipation<Real, Dim, N> scaled_dissipation(const Vec<Real, Dim>& speed,
                                                           const Vec<Real, N>& scale) {
  Dissipation<Real, Dim, N> result{{}, speed, scale};
  for (int axis = 0; axis < Dim; ++axis) {
    for (int k = 0; k < N; ++k) result.coefficient[axis][k] = speed[axis] * scale[k];
  }
  return result;
}

template <class Real, int N>
BILLOW_INLINE Vec<Real, N> filled(Real value) {
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = value;
  return result;
}

/// Adding to −0 changes no number, so unlike 0 it lets the compiler drop the first addition of a sum.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> empty_sum() {
  return filled<Real, N>(-Real{});
}

struct InPlace {
  template <class Real>
  BILLOW_INLINE const Real& operator()(const Real* value) const {
    return *value;
  }
};

/// sum += factor · terms. `read` may take each value from somewhere else than its address.
template <class Real, int N, class Factor, class Read = InPlace>
BILLOW_INLINE void accumulate(Vec<Real, N>& sum, Factor factor, const Refs<Real, N>& terms,
                              const Read& read = {}) {
  for (int k = 0; k < N; ++k) sum[k] += factor * read(terms[k]);
}

template <class Real, int N>
BILLOW_INLINE void add_to(Vec<Real, N>& sum, const Vec<Real, N>& term) {
  for (int k = 0; k < N; ++k) sum[k] += term[k];
}

/// The reciprocals of N numbers for the price of one division. Their product must stay in range.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> reciprocals(const Vec<Real, N>& x) {
  if constexpr (N == 1) {
    return {reciprocal(x[0])};
  } else {
    Vec<Real, (N + 1) / 2> pairs;
    for (int k = 0; k < N / 2; ++k) pairs[k] = x[2 * k] * x[2 * k + 1];
    if constexpr (N % 2 == 1) pairs[N / 2] = x[N - 1];
    const auto inverse = reciprocals(pairs);
    Vec<Real, N> result;
    for (int k = 0; k < N / 2 * 2; ++k) result[k] = inverse[k / 2] * x[k ^ 1];
    if constexpr (N % 2 == 1) result[N - 1] = inverse[N / 2];
    return result;
  }
}

/// Each numerator over its denominator. The product of the denominators must stay in range.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> quotients(Vec<Real, N> numerators, const Vec<Real, N>& denominators) {
  if constexpr (divides_quickly) {
    for (int k = 0; k < N; ++k) numerators[k] /= denominators[k];
  } else {
    const auto inverse = reciprocals(denominators);
    for (int k = 0; k < N; ++k) numerators[k] *= inverse[k];
  }
  return numerators;
}

/// Copies value by value: GCC takes a whole struct through the stack.
template <class Real, int N>
BILLOW_INLINE void assign(Vec<Real, N>& to, const Vec<Real, N>& from) {
  for (int k = 0; k < N; ++k) to[k] = from[k];
}

/// N of `values`, from `From` on.
template <int N, int From = 0, class Real, int M>
BILLOW_INLINE Vec<Real, N> slice(const Vec<Real, M>& values) {
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = values[From + k];
  return result;
}

/// The first N of `values`.
template <int N, class Real, int M>
BILLOW_INLINE Refs<Real, N> refer_to(const Vec<Real, M>& values) {
  Refs<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = &values[k];
  return result;
}

/// Where some members lie in their struct, counted in Reals.
template <class Real, int N, class Struct>
BILLOW_INLINE Vec<int, N> member_offsets(const Refs<Real, N>& members, const Struct& whole) {
  Vec<int, N> offsets;
  for (int k = 0; k < N; ++k)
    offsets[k] = static_cast<int>(members[k] - reinterpret_cast<const Real*>(&whole));
  return offsets;
}

template <class Real, int N>
BILLOW_INLINE Vec<Real, N> difference(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = a[k] - b[k];
  return result;
}

/// Σ a[k] b[k] over the components 1 … Dim of two states: their velocities or momenta.
template <int Dim, class Real, int N>
BILLOW_INLINE Real vector_dot(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Real sum = a[1] * b[1];
  for (int k = 2; k <= Dim; ++k) sum += a[k] * b[k];
  return sum;
}

/// |uₙ| + the speed of sound, for each direction, from variables whose components 1 … Dim are the velocity.
template <int Dim, class Real, int N>
BILLOW_INLINE Vec<Real, Dim> flow_speeds(const Vec<Real, N>& variables, Real sound) {
  Vec<Real, Dim> speeds;
  for (int axis = 0; axis < Dim; ++axis) speeds[axis] = abs(variables[1 + axis]) + sound;
  return speeds;
}

/// Waves drift with a velocity, and spread from it at the speed of sound.
template <class Real, int Dim>
struct Waves {
  Vec<Real, Dim> velocity;
  Real sound;
};
template <int Dim, class Real, int N>
BILLOW_INLINE Waves<Real, Dim> waves_in(const Vec<Real, N>& variables, Real sound) {
  return {slice<Dim, 1>(variables), sound};
}
/// λ = |a · u| + |a| · sound.
template <class Direction, class Real, int Dim>
BILLOW_INLINE Real wave_speed(const Waves<Real, Dim>& waves, const Direction& normal) {
  return abs(along<0>(normal, waves.velocity)) + normal.length * waves.sound;
}
/// Σ λ/𝒥w, from each axis' 1/w.
template <class Real, int Dim>
BILLOW_INLINE Real wave_rate(const Waves<Real, Dim>& waves, const Metric<Real, Dim>& metric, Real across,
                             Real down) {
  Real sum = wave_speed(waves, metric.normal[0]) * across;
  if (Dim > 1) sum += wave_speed(waves, metric.normal[1]) * down;
  return sum * metric.inverse_volume;
}

/// A tracer φ is stored times the first component of the state, which is ρ, √ρ or h. Where that is 0, so is
/// φ.
template <class Real>
BILLOW_INLINE Real concentration(Real stored, Real carrier) {
  return carrier > 0 ? stored * reciprocal(carrier) : Real{};
}

/// What makes a flow viscous. Its dynamic viscosity is `dynamic` + ρ · `kinematic`.
struct Viscosity {
  double dynamic, kinematic, inverse_prandtl;
  [[nodiscard]] BILLOW_INLINE bool is_present() const { return dynamic > 0 || kinematic > 0; }
};

/// A symmetric tensor, such as the flux of momentum, stored once.
template <class Real, int Dim>
struct Symmetric {
  Vec<Real, Dim*(Dim + 1) / 2> entries;
  BILLOW_INLINE static constexpr int place(int a, int b) {
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
  }
  BILLOW_INLINE Real& operator()(int a, int b) { return entries[place(a, b)]; }
  BILLOW_INLINE const Real& operator()(int a, int b) const { return entries[place(a, b)]; }
};

/// The variables of a flow: one that is carried along, then the velocity.
inline std::vector<EquationDescription::Variable> flow_variables(const EquationDescription::Variable& carried,
                                                                 int dimension) {
  std::vector<EquationDescription::Variable> variables{carried};
  const std::vector<std::string> suffixes{"x", "y", "east", "north"};
  for (int axis = 0; axis < std::min(dimension, max_dimension); ++axis) {
    const std::string& suffix = suffixes[axis + (dimension == on_sphere ? 2 : 0)];
    variables.push_back({"velocity_" + suffix, "momentum_" + suffix, "momentum_" + suffix});
  }
  return variables;
}

inline std::vector<std::string> conserved_names(const EquationDescription& equation) {
  std::vector<std::string> names;
  for (const auto& variable : equation.variables) names.push_back(variable.source);
  return names;
}

}  // namespace billow
