#pragma once

// Linear acoustics, as an equation of one's own: see "Adding an equation" in docs/architecture.md.

#include <algorithm>

#include "kernels/equations/common.hpp"

namespace billow {

/// ∂p/∂t + c² ∇·u = 0 and ∂u/∂t + ∇p = 0, whose entropy is the energy (p²/c² + |u|²)/2.
/// It has one form, so one class is both the equation and the form.
template <int Dim>
struct Acoustics {
  using Variables = Acoustics;
  static constexpr int dimension = Dim, variables = Dim + 1, stored = variables, terms = 2;
  static constexpr bool is_flow = false;
  template <class Real>
  using State = Vec<Real, variables>;

  double sound;

  static EquationDescription description() {
    return {.name = "acoustics",
            .parameters = {{"sound_speed", 1, 0, "The speed of sound"}},
            .variables = flow_variables({"pressure", "pressure", "total_pressure"}, Dim),
            .fixed_fields = {},
            .schemes = {Scheme::dp, Scheme::sbp, Scheme::central},
            .has_velocity = true};
  }
  static std::vector<std::string> state_names() { return conserved_names(description()); }
  template <class Visitor>
  static auto with_form(const std::vector<double>& parameters, Scheme /*scheme*/, Visitor visit) {
    return visit(Acoustics{parameters[0]});
  }

  template <class Real>
  BILLOW_INLINE State<Real> primitives(const State<Real>& state) const {
    return state;
  }
  BILLOW_INLINE State<double> state(const State<double>& q) const { return q; }
  BILLOW_INLINE State<double> conserved(const State<double>& q) const { return q; }
  BILLOW_INLINE double entropy(const State<double>& q) const {
    return (q[0] * q[0] / (sound * sound) + vector_dot<Dim>(q, q)) / 2;
  }
  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& /*state*/) const {
    return splat<Real>(1);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, Dim> waves(const State<Real>& /*state*/) const {
    return {{}, splat<Real>(sound)};
  }
  [[nodiscard]] State<double> sizes(double pressure, double velocity, double least_speed) const {
    auto result = filled<double, variables>(std::max({pressure / sound, velocity, 1e-9 * least_speed}));
    result[0] *= sound;
    return result;
  }

  /// The wave p + c uₙ leaves, and p − c uₙ comes from the far field.
  BILLOW_INLINE State<double> outflow(State<double> inner, const State<double>& far,
                                      const Normal<double, Dim>& outward) const {
    const double leaving = inner[0] + sound * along(outward, inner);
    const double entering = far[0] - sound * along(outward, far);
    inner[0] = (leaving + entering) / 2;
    return with_flow(inner, outward, (leaving - entering) / (2 * sound));
  }

  /// g = (p/c², u), which is also all that is differentiated.
  template <class Real>
  using Point = State<Real>;
  template <class Real>
  BILLOW_INLINE Point<Real> point(State<Real> state) const {
    state[0] *= 1 / (sound * sound);
    return state;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& g) const {
    return {&g[0], &g[1 + Axis]};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Point<Real>& g) const {
    return refer_to<variables>(g);
  }
  template <int Axis, class Real>
  BILLOW_INLINE State<Real> divergence(const Point<Real>& /*g*/, const Vec<Real, terms>& d) const {
    State<Real> flux{};
    flux[0] = sound * sound * d[1];
    flux[1 + Axis] = sound * sound * d[0];
    return flux;
  }
  /// c = λ (c², 1).
  template <class Real>
  BILLOW_INLINE Dissipation<Real, Dim, variables> dissipation(const Point<Real>& /*g*/) const {
    auto scale = filled<Real, variables>(splat<Real>(1));
    scale[0] *= sound * sound;
    return scaled_dissipation(filled<Real, Dim>(splat<Real>(sound)), scale);
  }
  template <class Real>
  BILLOW_INLINE State<Real> rate(const Point<Real>& /*g*/, const State<Real>& split,
                                 const State<Real>& forcing) const {
    return difference(forcing, split);
  }
};

}  // namespace billow
