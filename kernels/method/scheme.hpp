#pragma once

// The method of Stewart, Lee and Duru, for any equation. Along each line of a block,
//
//   (∂f)ᵢ = (D f)ᵢ + σ (f_out − fᵢ)/2wᵢ
//   Zᵢ    = Γ (S g)ᵢ/2wᵢ + |σ| max(cᵢ, c_out) (g_out − gᵢ)/2wᵢ
//   d(state)/dt = Σ over axes (J Z − F(∂f))/𝒥 + J · sources
//
// σ is −1 at the line's first node, 1 at its last and 0 between. "out" is the neighbour's trace: the node at
// the same place in the next block. Γ is the block's largest c, and 𝒥 is 1 unless the block is curved. A form
// gives f, g, c, F and J from a node's Point. The kernels of traversal/ find the Points, and every one of
// them comes here with them.

#include "kernels/geometry/metric.hpp"

namespace billow {

/// F and Z at a node, summed over the axes.
template <class Real, int N>
struct NodeSums {
  Vec<Real, N> divergence = empty_sum<Real, N>(), forcing = empty_sum<Real, N>();
};

/// ∂f and Z at a node, along one axis.
template <int Axis, class Form, class Real>
struct AxisSums {
  using Point = typename Form::template Point<Real>;
  using Values = Vec<Real, Form::variables>;

  Vec<Real, Form::quantities> derivative = empty_sum<Real, Form::quantities>();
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
  /// Adds F(∂f) to a node's sums, and the dissipation times `strength`, which is Γ.
  template <class Strength>
  BILLOW_INLINE void add_to(NodeSums<Real, Form::variables>& sums, const Form& form, const Point& own,
                            const Strength& strength) const {
    const Values divergence = form.template divergence<Axis>(own, derivative);
    for (int k = 0; k < Form::variables; ++k) {
      sums.divergence[k] += divergence[k];
      sums.forcing[k] += strength[k] * dissipation[k];
    }
  }
};

/// Returns the σ parts of ∂f, without their factor σ/2w, and those of Z, for penalty = max(c, c_out)/2w. DG's
/// D has σ/2w on its diagonal and nothing else there. So a kernel may leave out the diagonal, and with
/// WithOwn = false the −fᵢ that would cancel it.
template <int Axis, bool WithOwn = true, class Form, class Point, class Real, int N>
BILLOW_INLINE auto interface_sums(const Form& form, const Point& own, const Point& out,
                                  const Vec<Real, N>& penalty) {
  AxisSums<Axis, Form, Real> jump;
  jump.dissipate(form, 1.0, out);
  jump.dissipate(form, -1.0, own);
  for (int k = 0; k < N; ++k) jump.dissipation[k] *= penalty[k];
  jump.differentiate(form, 1.0, out);
  if constexpr (WithOwn) jump.differentiate(form, -1.0, own);
  return jump;
}

/// Returns what an interface adds to 𝒥 · d(state)/dt, for lift = σ/2w.
template <int Axis, bool WithOwn = true, class Form, class Point, class Lift, class Real, int N>
BILLOW_INLINE Vec<Real, N> interface_rate(const Form& form, const Point& own, const Point& out, Lift lift,
                                          const Vec<Real, N>& penalty) {
  const auto jump = interface_sums<Axis, WithOwn>(form, own, out, penalty);
  NodeSums<Real, N> sums{form.template divergence<Axis>(own, jump.derivative), jump.dissipation};
  for (int k = 0; k < N; ++k) sums.divergence[k] *= lift;
  return form.rate(own, sums.divergence, sums.forcing);
}

}  // namespace billow
