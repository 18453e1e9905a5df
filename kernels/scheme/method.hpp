#pragma once

// The method of Stewart, Lee and Duru, for any equation. Along each line of a block,
//
//   (∂f)ᵢ = (D f)ᵢ + σ (f_out − fᵢ)/2wᵢ
//   Zᵢ    = Γ (S g)ᵢ/2wᵢ + |σ| max(cᵢ, c_out) (g_out − gᵢ)/2wᵢ
//   d(state)/dt = Σ over axes (J Z − F(∂f))/𝒥 + J · sources
//
// σ is −1 at the line's first node, 1 at its last and 0 between. "out" is the twin: the node at the same
// place in the next block. Γ is the block's largest c, and 𝒥 is 1 unless the block is curved. A form
// (equations/concepts.hpp) gives f, g, c, F and J from a node's Point. The kernels of traverse/ find the
// Points, and every one of them comes here with them.

#include "kernels/equations/common.hpp"

namespace billow {

/// F and Z at a node, summed over the axes.
template <class Real, int N>
struct Rate {
  Vec<Real, N> split = empty_sum<Real, N>(), forcing = empty_sum<Real, N>();
};

/// ∂f and Z at a node, along one axis.
template <int Axis, class Form, class Real>
struct Along {
  using Point = typename Form::template Point<Real>;
  using Values = Vec<Real, Form::variables>;
  Vec<Real, Form::terms> derivative = empty_sum<Real, Form::terms>();
  Values dissipation = empty_sum<Real, Form::variables>();

  /// Adds Dᵢⱼ fⱼ.
  template <class Entry, class Read = InPlace>
  BILLOW_INLINE void differentiate(const Form& form, Entry entry, const Point& node, const Read& read = {}) {
    accumulate(derivative, entry, form.template differentiated<Axis>(node), read);
  }
  /// Adds Sᵢⱼ gⱼ/2wᵢ.
  template <class Entry, class Read = InPlace>
  BILLOW_INLINE void dissipate(const Form& form, Entry entry, const Point& node, const Read& read = {}) {
    accumulate(dissipation, entry, form.template entropy_variables<Axis>(node), read);
  }
  /// Adds F(∂f), and the dissipation times `factor`: Γ inside a block.
  template <class Factors>
  BILLOW_INLINE void add_to(Rate<Real, Form::variables>& rate, const Form& form, const Point& own,
                            const Factors& factor) const {
    const Values split = form.template divergence<Axis>(own, derivative);
    for (int k = 0; k < Form::variables; ++k) {
      rate.split[k] += split[k];
      rate.forcing[k] += factor[k] * dissipation[k];
    }
  }
};

/// The σ terms of ∂f, but for their factor σ/2w, and of Z, for penalty = max(c, c_out)/2w. DG's D has σ/2w on
/// its diagonal and nothing else, so a kernel may leave out both that and the −fᵢ here.
template <int Axis, bool WithOwn = true, class Form, class Point, class Real, int N>
BILLOW_INLINE auto interface_terms(const Form& form, const Point& own, const Point& out,
                                   const Vec<Real, N>& penalty) {
  Along<Axis, Form, Real> jump;
  jump.dissipate(form, 1.0, out);
  jump.dissipate(form, -1.0, own);
  for (int k = 0; k < N; ++k) jump.dissipation[k] *= penalty[k];
  hold_back_loads();
  jump.differentiate(form, 1.0, out);
  if constexpr (WithOwn) jump.differentiate(form, -1.0, own);
  return jump;
}

/// What they add to d(state)/dt, for lift = σ/2w.
template <int Axis, bool WithOwn = true, class Form, class Point, class Lift, class Real, int N>
BILLOW_INLINE Vec<Real, N> interface_rate(const Form& form, const Point& own, const Point& out, Lift lift,
                                          const Vec<Real, N>& penalty) {
  const auto jump = interface_terms<Axis, WithOwn>(form, own, out, penalty);
  Rate<Real, N> rate{form.template divergence<Axis>(own, jump.derivative), jump.dissipation};
  for (int k = 0; k < N; ++k) rate.split[k] *= lift;
  return form.rate(own, rate.split, rate.forcing);
}

template <class Form>
concept LevelsAtWalls = Form::levels_at_walls;

/// The value of `is_wall` where periodic faces are joined by a turn that is no multiple of a right angle.
constexpr double oblique_join = -1;

/// The two nodes of an oblique join split their momentum along different axes, so a penalty for each
/// component would not be the same from both, and could make entropy. There both components get the harmonic
/// mean of their c, which for the gas does not depend on the axes: it is the c of a flow along the diagonal.
template <class Real, int N>
BILLOW_INLINE void level_at_oblique_joins(Vec<Real, N>& inner, Vec<Real, N>& outer, const Real& is_wall) {
  const auto is_oblique = is_wall == oblique_join;
  if (!any(is_oblique)) return;
  const auto level = [&](Vec<Real, N>& c) INLINED {
    const Real mean = 2 * c[1] * (c[2] * reciprocal(c[1] + c[2]));
    for (int k = 1; k <= 2; ++k) c[k] = is_oblique ? mean : c[k];
  };
  level(inner);
  level(outer);
}

/// factor · max(c, c_out). A slanted wall could make entropy unless all components of the momentum have one
/// penalty, so where `is_wall` is 1 they get Σ nᵢ² cᵢ of the inner node.
template <int Axis, class Form, class Point, class Real, int N>
BILLOW_INLINE Vec<Real, N> interface_penalty(double factor, Vec<Real, N> inner, Vec<Real, N> outer,
                                             const Point& point, const Real& is_wall) {
  if constexpr (LevelsAtWalls<Form>) level_at_oblique_joins(inner, outer, is_wall);
  for (int k = 0; k < N; ++k) outer[k] = factor * max(inner[k], outer[k]);
  if constexpr (LevelsAtWalls<Form>) {
    const auto& a = point.metric.normal[Axis];
    const Real common =
        factor * (a[0] * a[0] * inner[1] + a[1] * a[1] * inner[2]) * reciprocal(a.length * a.length);
    for (int k = 1; k <= 2; ++k) outer[k] += max(is_wall, Real{}) * (common - outer[k]);
  }
  return outer;
}

}  // namespace billow
