#pragma once

// Linear acoustics, as an equation of one's own. docs/equations.md explains each member.

#include "kernels/physics/equation.hpp"

namespace billow {

/// ∂p/∂t + c² ∇·u = 0 and ∂u/∂t + ∇p = 0, whose entropy is the energy (p²/c² + |u|²)/2. Its state is (p, u).
/// It has one form, so one class is both the equation and the form.
template <class SpaceType>
struct Acoustics {
  using Space = SpaceType;
  static constexpr Features features{};
  static constexpr int axes = Space::axes;
  /// These are the indices of p and of the first component of u.
  static constexpr int pressure = 0, velocity = 1;
  static constexpr int variables = 1 + axes, stored = variables, forces = 0;
  using Vectors = VectorsAt<velocity>;
  using Boundaries = TypeList<SlipWall, Outflow, GivenState, CopiedState>;
  using SplitForm = Acoustics;
  using FluxForms = TypeList<>;
  template <class Real>
  using State = Vec<Real, variables>;

  double sound;

  explicit Acoustics(const EquationSettings& settings) : sound(settings.parameters[0]) {}

  static Description description() {
    Description acoustics{
        .name = "acoustics",
        .parameters =
            {{.name = "sound_speed", .default_value = 1, .above = 0, .meaning = "The speed of sound"}},
        .variables = {{.name = "pressure", .source = "pressure", .total = "total_pressure"}}};
    for (int axis = 0; axis < axes; ++axis) {
      const std::string suffix = component_suffix<Space>(axis);
      acoustics.variables.push_back(
          {.name = "velocity_" + suffix, .source = "momentum_" + suffix, .total = "momentum_" + suffix});
    }
    return acoustics;
  }
  static std::vector<std::string> state_names() { return conserved_names(description()); }

  // The primitive variables, the state and the conserved quantities are all the same.
  template <class Real>
  BILLOW_INLINE State<Real> primitives(const State<Real>& state) const {
    return state;
  }
  BILLOW_INLINE State<double> state(const State<double>& q) const { return q; }
  BILLOW_INLINE State<double> conserved(const State<double>& q) const { return q; }

  BILLOW_INLINE double entropy(const State<double>& q) const {
    double twice = q[pressure] * q[pressure] / (sound * sound);
    for (int k = velocity; k < variables; ++k) twice += q[k] * q[k];
    return twice / 2;
  }
  BILLOW_INLINE State<double> flux(const State<double>& q, const Normal<double, axes>& normal) const {
    State<double> result{sound * sound * dot<velocity>(normal, q)};
    add_along<velocity>(result, normal, q[pressure]);
    return result;
  }

  /// Every state is admissible.
  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& /*state*/) const {
    return splat<Real>(1);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, axes> waves(const State<Real>& /*state*/) const {
    return {{}, splat<Real>(sound)};
  }
  /// Returns |p|, and the largest component of u in size.
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> magnitudes(const State<Real>& state) const {
    Real speed{};
    for (int k = velocity; k < variables; ++k) speed = max(speed, abs(state[k]));
    return {abs(state[pressure]), speed};
  }
  [[nodiscard]] State<double> sizes(const Vec<double, 2>& largest, double least_speed) const {
    constexpr double faintest = 1e-9;  // Silence still needs a size above 0.
    auto result =
        filled<double, variables>(std::max({largest[0] / sound, largest[1], faintest * least_speed}));
    result[pressure] *= sound;
    return result;
  }

  /// The wave p + c uₙ leaves, and p − c uₙ comes from the far field.
  BILLOW_INLINE State<double> outflow(State<double> inner, const State<double>& far,
                                      const Normal<double, axes>& outward) const {
    const double leaving = inner[pressure] + sound * dot<velocity>(outward, inner);
    const double entering = far[pressure] - sound * dot<velocity>(outward, far);
    inner[pressure] = (leaving + entering) / 2;
    return with_normal_component<velocity>(inner, outward, (leaving - entering) / (2 * sound));
  }

  // The rest is the form.

  using Variables = Acoustics;
  /// Along each axis, the scheme differentiates p/c² and that axis' component of u.
  static constexpr int quantities = 2;

  /// A Point holds the entropy variables g = (p/c², u).
  template <class Real>
  using Point = State<Real>;
  template <class Real>
  BILLOW_INLINE Point<Real> point(State<Real> state) const {
    state[pressure] *= 1 / (sound * sound);
    return state;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& g) const {
    return {&g[pressure], &g[velocity + Axis]};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Point<Real>& g) const {
    return refer_to<variables>(g);
  }
  template <int Axis, class Real>
  BILLOW_INLINE State<Real> divergence(const Point<Real>& /*g*/, const Vec<Real, quantities>& d) const {
    State<Real> result{};
    result[pressure] = sound * sound * d[1];
    result[velocity + Axis] = sound * sound * d[0];
    return result;
  }
  /// The coefficients are λ ∂(state)/∂g = λ (c², 1), where λ is the speed of sound.
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& /*g*/) const {
    auto scale = filled<Real, variables>(splat<Real>(1));
    scale[pressure] *= sound * sound;
    return scaled_dissipation(filled<Real, axes>(splat<Real>(sound)), scale);
  }
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Point<Real>& /*g*/, const State<Real>& divergence,
                                 const State<Real>& forcing) const {
    return difference(forcing, divergence);
  }
};

}  // namespace billow
