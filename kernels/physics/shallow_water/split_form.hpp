#pragma once

#include "kernels/physics/shallow_water/water.hpp"

namespace billow {

/// The skew-symmetric form of Stewart, Lee and Duru. Along an axis n it has
///
///     F_h  = ∂(h uₙ)
///     F_hu = [∂(h u uₙ) + u ∂(h uₙ) + h uₙ ∂u]/2 + G h ∂(h + b) eₙ
template <class Space, bool MayDry>
struct ShallowWaterSplit : ShallowWater<Space> {
  using Water = ShallowWater<Space>;
  using Water::Water, Water::gravity;
  static constexpr int axes = Space::axes, components = Space::components, variables = Water::variables;
  /// The quantities that are differentiated are h uₙ, h + b, u and h u uₙ.
  static constexpr int mass_flux = 0, level = 1, first_velocity = 2, first_momentum_flux = 2 + components,
                       quantities = 2 + 2 * components;
  template <class Real>
  using Values = Vec<Real, variables>;

  /// What a Point has on any mesh.
  template <class Real>
  struct Core {
    Values<Real> state;
    Values<Real> g;  ///< This is (G (h + b) − |u|²/2, u).
    Real level;
  };
  template <class Real>
  struct Point : Core<Real> {
    Symmetric<Real, components> momentum_flux;
  };

  template <class Real>
  BILLOW_INLINE Point<Real> point(const Vec<Real, Water::stored>& state) const {
    const auto q = Water::template primitives<MayDry>(state);
    Point<Real> p;
    p.level = q[mass] + q[Water::bed];
    p.state[mass] = q[mass];
    p.g[mass] = gravity * p.level - 0.5 * momentum_dot<components>(q, q);
    for (int a = 0; a < components; ++a) {
      p.state[momentum + a] = state[momentum + a];
      p.g[momentum + a] = q[momentum + a];
      for (int b = 0; b <= a; ++b) p.momentum_flux(a, b) = state[momentum + a] * q[momentum + b];
    }
    return p;
  }

  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, quantities> differentiated(const Point<Real>& p) const {
    Refs<Real, quantities> refs{&p.state[momentum + Axis], &p.level};
    for (int a = 0; a < components; ++a) {
      refs[first_velocity + a] = &p.g[momentum + a];
      refs[first_momentum_flux + a] = &p.momentum_flux(a, Axis);
    }
    return refs;
  }
  template <int Axis, class Real>
  BILLOW_INLINE Refs<Real, variables> entropy_variables(const Core<Real>& p) const {
    return refer_to<variables>(p.g);
  }
  template <int Axis, class Real>
  BILLOW_INLINE Values<Real> divergence(const Point<Real>& p, const Vec<Real, quantities>& d) const {
    Values<Real> result{d[mass_flux]};
    for (int a = 0; a < components; ++a) {
      result[momentum + a] = 0.5 * (d[first_momentum_flux + a] + p.g[momentum + a] * d[mass_flux] +
                                    p.state[momentum + Axis] * d[first_velocity + a]);
    }
    result[momentum + Axis] += gravity * p.state[mass] * d[level];
    return result;
  }

  template <class Real>
  BILLOW_INLINE Dissipation<Real, axes, variables> dissipation(const Point<Real>& p) const {
    return scaled_dissipation(flow_speeds<axes>(p.g, sqrt(gravity * p.state[mass])), dissipation_scales(p));
  }
  /// Returns c/λ = h (1/(G h + |u|²), 1, 1).
  template <class Real>
  BILLOW_INLINE Values<Real> dissipation_scales(const Core<Real>& p) const {
    const Real depth = p.state[mass];
    auto scale = filled<Real, variables>(depth);
    scale[mass] = depth / (gravity * depth + momentum_dot<components>(p.g, p.g));
    if constexpr (MayDry) scale[mass] = zero_below(depth, Water::dry_depth, scale[mass]);
    return scale;
  }

  /// Tracers are carried by h a · u.
  template <class Real, class Direction>
  BILLOW_INLINE Real carrying_flow(const Core<Real>& p, const Direction& normal) const {
    return dot<momentum>(normal, p.state);
  }
};

}  // namespace billow
