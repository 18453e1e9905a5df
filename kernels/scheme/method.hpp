#pragma once

// The terms of the scheme, for any equation:
//
//   (∂f)ᵢ = (D f)ᵢ + σ (f_out − fᵢ)/(2wᵢ)
//   Zᵢ    = Γ (S g)ᵢ/(2wᵢ) + |σ| max(cᵢ, c_out) (g_out − gᵢ)/(2wᵢ)
//   d(state)/dt = Σ over directions (−F + J Z) + J · sources
//
// σ is −1 at the first node of a line, 1 at its last and 0 between; Γ is the block's largest c.

#include "kernels/equations/common.hpp"

namespace billow {

template <class Real, int N>
BILLOW_INLINE void add_to(Vec<Real, N>& sum, const Vec<Real, N>& term) {
  for (int k = 0; k < N; ++k) sum[k] += term[k];
}

template <class Real, int N>
BILLOW_INLINE void accumulate(Vec<Real, N>& sum, double factor, const Refs<Real, N>& terms) {
  for (int k = 0; k < N; ++k) sum[k] += factor * *terms[k];
}

/// Adding to −0 changes no number, so unlike 0 it lets the compiler drop the first addition of a sum.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> empty_sum() {
  return filled<Real, N>(splat<Real>(-0.0));
}

/// factor · max(a, b).
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> scaled_maximum(double factor, const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = factor * max(a[k], b[k]);
  return result;
}

/// The σ terms of d(state)/dt at the node `own`, for lift = σ/(2w) and penalty = max(c, c_out)/(2w).
template <int Axis, class Form, class Point, class Lift, class Real, int N>
BILLOW_INLINE Vec<Real, N> interface_rate(const Form& form, const Point& own, const Point& out, Lift lift,
                                          const Vec<Real, N>& penalty) {
  auto split =
      form.template divergence<Axis>(own, difference(values_of(form.template differentiated<Axis>(out)),
                                                     values_of(form.template differentiated<Axis>(own))));
  auto forcing = difference(values_of(form.template entropy_variables<Axis>(out)),
                            values_of(form.template entropy_variables<Axis>(own)));
  for (int k = 0; k < N; ++k) {
    split[k] *= lift;
    forcing[k] *= penalty[k];
  }
  return form.rate(own, split, forcing);
}

}  // namespace billow
