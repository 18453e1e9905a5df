#pragma once

#include "kernels/physics/equation.hpp"

namespace billow {

template <class Space, bool IsSplit>
struct BurgersForm;
template <class Flat>
struct BurgersCurved;

/// Burgers' equation, ∂u/∂t + Σ ∂(u²/2) = 0 with a sum over the axes. Its entropy is u²/2.
template <class SpaceType>
struct Burgers {
  using Space = SpaceType;
  using Variables = Burgers;
  static constexpr Features features{.curved_meshes = true};
  static constexpr int axes = Space::axes, variables = 1, stored = 1, forces = 0;
  using Vectors = VectorsAt<>;
  using Boundaries = TypeList<Outflow, GivenState, CopiedState>;
  using SplitForm = BurgersForm<Space, true>;
  using FluxForms = TypeList<BurgersForm<Space, false>>;
  template <class Flat>
  using Curved = BurgersCurved<Flat>;
  template <class Real>
  using State = Vec<Real, stored>;

  explicit Burgers(const EquationSettings& /*settings*/) {}

  static Description description() { return {.name = "burgers", .variables = {{"u", "u", "mass"}}}; }
  static std::vector<std::string> state_names() { return {"u"}; }

  template <class Real>
  BILLOW_INLINE State<Real> primitives(const State<Real>& state) const {
    return state;
  }
  BILLOW_INLINE State<double> state(const State<double>& q) const { return q; }
  BILLOW_INLINE State<double> conserved(const State<double>& q) const { return q; }
  BILLOW_INLINE double entropy(const State<double>& q) const { return q[0] * q[0] / 2; }
  BILLOW_INLINE State<double> flux(const State<double>& q, const Normal<double, axes>& normal) const {
    return {dot(normal, filled<double, axes>(q[0] * q[0] / 2))};
  }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& /*state*/) const {
    return splat<Real>(1);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, axes> waves(const State<Real>& state) const {
    return {filled<Real, axes>(state[0]), Real{}};
  }
  template <class Real>
  BILLOW_INLINE Vec<Real, 2> magnitudes(const State<Real>& state) const {
    return {abs(state[0]), state[0]};
  }
  [[nodiscard]] State<double> sizes(const Vec<double, 2>& largest, double least_speed) const {
    return {std::max(largest[0], least_speed)};
  }

  /// Returns the state on the boundary, in the Riemann problem between the inner state and the far field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, axes>& normal) const {
    const double outward = dot(normal, filled<double, axes>(1)) < 0 ? -1 : 1;
    const double leaving = max(0.0, outward * inner[0]);
    const double entering = min(0.0, outward * far[0]);
    return {outward * (leaving >= -entering ? leaving : entering)};
  }
};

/// The split form has F = (u ∂u + ∂u²)/3, and that of Lax and Friedrichs has F = ∂u²/2.
template <class Space, bool IsSplit>
struct BurgersForm : Burgers<Space> {
  using Burgers<Space>::Burgers;
  static constexpr Scheme scheme = IsSplit ? Scheme::dp : Scheme::lax_friedrichs;
  static constexpr int axes = Space::axes, quantities = 2;

  template <class Real>
  struct Point {
    Real u, square;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const Vec<Real, 1>& state) const {
    return {state[0], state[0] * state[0]};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    return {&p.u, &p.square};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, 1> entropy_variables(const Point<Real>& p) const {
    return {&p.u};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, 1> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    return {IsSplit ? (p.u * d[0] + d[1]) * (1.0 / 3) : d[1] * 0.5};
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, 1> dissipation(const Point<Real>& p) const {
    return scaled_dissipation(filled<Real, axes>(abs(p.u)), Vec<Real, 1>{splat<Real>(1)});
  }
  template <class Real>
  BILLOW_INLINE Vec<Real, 1> rate(const Point<Real>& /*p*/, const Vec<Real, 1>& divergence,
                                  const Vec<Real, 1>& forcing) const {
    return difference(forcing, divergence);
  }
};

/// On a curved block F = [ā u ∂u + ā ∂u² + u ∂(ā u) + ∂(ā u²)]/6, where ā is the sum of a's components. All
/// four parts are needed to conserve both u and its entropy.
template <class Flat>
struct BurgersCurved : Flat {
  using Flat::Flat;
  using Space = typename Flat::Space;
  static constexpr int axes = Space::axes, quantities = 4;
  static constexpr bool has_directional_penalty = false;

  template <class Real>
  struct Point : Flat::template Point<Real> {
    Metric<Real, Space> metric;
    Vec<Real, axes> speed, flux;  ///< These are ā u and ā u².
  };

  template <class Real>
  BILLOW_INLINE static Real component_sum(const Normal<Real, axes>& normal) {
    Real sum = normal[0];
    for (int k = 1; k < axes; ++k) sum += normal[k];
    return sum;
  }

  template <class Real, int N>
  BILLOW_INLINE Point<Real> point(const Vec<Real, N>& inputs) const {
    Point<Real> p{Flat::point(slice<1>(inputs)), Metric<Real, Space>::from_end_of(inputs), {}, {}};
    for (int axis = 0; axis < axes; ++axis) {
      p.speed[axis] = component_sum(p.metric.normal[axis]) * p.u;
      p.flux[axis] = p.speed[axis] * p.u;
    }
    return p;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    return {&p.u, &p.square, &p.speed[Axis], &p.flux[Axis]};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, 1> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    const Real drift = component_sum(p.metric.normal[Axis]);
    return {(p.speed[Axis] * d[0] + drift * d[1] + p.u * d[2] + d[3]) * (1.0 / 6)};
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, 1> dissipation(const Point<Real>& p) const {
    Vec<Real, axes> speeds;
    for (int axis = 0; axis < axes; ++axis) speeds[axis] = abs(p.speed[axis]);
    return scaled_dissipation(speeds, Vec<Real, 1>{splat<Real>(1)});
  }
};

}  // namespace billow
