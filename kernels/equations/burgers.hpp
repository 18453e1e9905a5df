#pragma once

#include "kernels/equations/common.hpp"

namespace billow {

template <int Dim, bool Split>
struct BurgersForm;
template <class Flat>
struct BurgersCurved;

/// ∂u/∂t + Σ ∂(u²/2) = 0, with the entropy u²/2.
template <int Dim>
struct Burgers {
  using Variables = Burgers;
  static constexpr int dimension = Dim, variables = 1, stored = 1;
  static constexpr bool is_flow = false;
  template <class Real>
  using State = Vec<Real, stored>;

  static EquationDescription description() {
    return {.name = "burgers",
            .parameters = {},
            .variables = {{"u", "u", "mass"}},
            .fixed_fields = {},
            .schemes = {Scheme::dp, Scheme::sbp, Scheme::central, Scheme::lax_friedrichs}};
  }
  static std::vector<std::string> state_names() { return {"u"}; }

  template <class Flat>
  using Curved = BurgersCurved<Flat>;
  static BurgersForm<Dim, true> split_form(const std::vector<double>& /*parameters*/) { return {}; }
  template <class Visitor>
  static auto with_form(const std::vector<double>& /*parameters*/, Scheme scheme, Visitor visit) {
    return scheme == Scheme::lax_friedrichs ? visit(BurgersForm<Dim, false>{})
                                            : visit(BurgersForm<Dim, true>{});
  }

  template <class Real>
  BILLOW_INLINE State<Real> primitives(const State<Real>& state) const {
    return state;
  }
  BILLOW_INLINE State<double> state(const State<double>& primitives) const { return primitives; }
  BILLOW_INLINE State<double> conserved(const State<double>& primitives) const { return primitives; }
  BILLOW_INLINE double entropy(const State<double>& primitives) const {
    return primitives[0] * primitives[0] / 2;
  }

  template <class Real>
  BILLOW_INLINE Real least_positive(const State<Real>& /*state*/) const {
    return splat<Real>(1);
  }
  template <class Real>
  BILLOW_INLINE Waves<Real, Dim> waves(const State<Real>& state) const {
    return {filled<Real, Dim>(state[0]), Real{}};
  }

  [[nodiscard]] State<double> sizes(double largest, double /*the_same*/, double least_speed) const {
    return {std::max(largest, least_speed)};
  }

  [[nodiscard]] BILLOW_INLINE double mass_flux(const State<double>& q,
                                               const Normal<double, Dim>& normal) const {
    return along<0>(normal, filled<double, Dim>(q[0] * q[0] / 2));
  }

  /// The state on the side, in the Riemann problem between the inner state and the far field.
  BILLOW_INLINE State<double> outflow(const State<double>& inner, const State<double>& far,
                                      const Normal<double, Dim>& normal) const {
    const double outward = along<0>(normal, filled<double, Dim>(1)) < 0 ? -1 : 1;
    const double leaving = max(0.0, outward * inner[0]);
    const double entering = min(0.0, outward * far[0]);
    return {outward * (leaving >= -entering ? leaving : entering)};
  }
};

/// F = (u ∂u + ∂u²)/3 if Split, else ∂u²/2.
template <int Dim, bool Split>
struct BurgersForm : Burgers<Dim> {
  static constexpr int terms = 2;

  template <class Real>
  struct Point {
    Real u, square;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const Vec<Real, 1>& state) const {
    return {state[0], state[0] * state[0]};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    return {&p.u, &p.square};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, 1> entropy_variables(const Point<Real>& p) const {
    return {&p.u};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, 1> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    return {Split ? (p.u * d[0] + d[1]) * (1.0 / 3) : d[1] * 0.5};
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, Dim, 1> dissipation(const Point<Real>& p) const {
    return scaled_dissipation(filled<Real, Dim>(abs(p.u)), Vec<Real, 1>{splat<Real>(1)});
  }
  template <class Real>
  BILLOW_INLINE Vec<Real, 1> rate(const Point<Real>& /*p*/, const Vec<Real, 1>& split,
                                  const Vec<Real, 1>& forcing) const {
    return difference(forcing, split);
  }
};

/// With ā the sum of a's components, F = [ā u ∂u + ā ∂u² + u ∂(ā u) + ∂(ā u²)]/6. All four terms are needed
/// to conserve both u and its entropy.
template <class Flat>
struct BurgersCurved : Flat {
  static constexpr int terms = 4;

  template <class Real>
  struct Point : Flat::template Point<Real> {
    Metric<Real, 2> metric;
    Vec<Real, 2> flow, flux;  ///< ā u and ā u²
  };

  template <class Real, int N>
  BILLOW_INLINE Point<Real> point(const Vec<Real, N>& inputs) const {
    Point<Real> p{Flat::point(slice<1>(inputs)), Metric<Real, 2>::from_end_of(inputs), {}, {}};
    for (int axis = 0; axis < 2; ++axis) {
      p.flow[axis] = (p.metric.normal[axis][0] + p.metric.normal[axis][1]) * p.u;
      p.flux[axis] = p.flow[axis] * p.u;
    }
    return p;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, terms> differentiated(const Point<Real>& p) const {
    return {&p.u, &p.square, &p.flow[Axis], &p.flux[Axis]};
  }
  template <int Axis, class Real>
  BILLOW_INLINE Vec<Real, 1> divergence(const Point<Real>& p, const Vec<Real, terms>& d) const {
    const Real drift = p.metric.normal[Axis][0] + p.metric.normal[Axis][1];
    return {(p.flow[Axis] * d[0] + drift * d[1] + p.u * d[2] + d[3]) * (1.0 / 6)};
  }
  template <class Real>
  BILLOW_INLINE Dissipation<Real, 2, 1> dissipation(const Point<Real>& p) const {
    return scaled_dissipation(Vec<Real, 2>{abs(p.flow[0]), abs(p.flow[1])}, Vec<Real, 1>{splat<Real>(1)});
  }
};

}  // namespace billow
