#pragma once

// Pointwise functions are long chains of divisions and polynomials, and a core looks too few instructions
// ahead to overlap two calls of them. Called on `Several` nodes at once, their chains run side by side.

#include "kernels/core/logarithm.hpp"
#include "kernels/core/vec.hpp"

namespace billow {

template <class Real, int N>
struct Several {
  Real part[N];

  // It is copied part by part, since GCC leaves whole copies of a struct on the stack.
  Several() = default;
  BILLOW_INLINE Several(const Several& other) { *this = other; }
  BILLOW_INLINE Several& operator=(const Several& other) {
    unrolled<N>([&](int k) INLINED { part[k] = other.part[k]; });
    return *this;
  }

  template <class Value>
  BILLOW_INLINE static Several from_parts(const Value& value) {
    Several result;
    unrolled<N>([&](int k) INLINED { result.part[k] = value(k); });
    return result;
  }

#define BILLOW_BY_PARTS(expression) return from_parts([&](int k) INLINED { return expression; })
#define BILLOW_OPERATOR(op)                                                                                 \
  friend BILLOW_INLINE Several operator op(const Several& a, const Several& b) {                            \
    BILLOW_BY_PARTS(a.part[k] op b.part[k]);                                                                \
  }                                                                                                         \
  friend BILLOW_INLINE Several operator op(const Several& a, double b) { BILLOW_BY_PARTS(a.part[k] op b); } \
  friend BILLOW_INLINE Several operator op(double a, const Several& b) { BILLOW_BY_PARTS(a op b.part[k]); } \
  template <class Other>                                                                                    \
  BILLOW_INLINE void operator op##=(Other other) {                                                          \
    *this = *this op other;                                                                                 \
  }
  BILLOW_OPERATOR(+)
  BILLOW_OPERATOR(-)
  BILLOW_OPERATOR(*)
  BILLOW_OPERATOR(/)
  friend BILLOW_INLINE Several operator-(const Several& a) { BILLOW_BY_PARTS(-a.part[k]); }
  friend BILLOW_INLINE Several reciprocal(const Several& a) { BILLOW_BY_PARTS(reciprocal(a.part[k])); }
  friend BILLOW_INLINE Several inverse_root(const Several& a) { BILLOW_BY_PARTS(inverse_root(a.part[k])); }
  friend BILLOW_INLINE Several abs(const Several& a) { BILLOW_BY_PARTS(abs(a.part[k])); }
  friend BILLOW_INLINE Several sqrt(const Several& a) { BILLOW_BY_PARTS(sqrt(a.part[k])); }
  friend BILLOW_INLINE Several max(const Several& a, const Several& b) {
    BILLOW_BY_PARTS(max(a.part[k], b.part[k]));
  }
  friend BILLOW_INLINE Several min(const Several& a, const Several& b) {
    BILLOW_BY_PARTS(min(a.part[k], b.part[k]));
  }
  friend BILLOW_INLINE Several exponent_of(const Several& a) { BILLOW_BY_PARTS(exponent_of(a.part[k])); }
  friend BILLOW_INLINE Several mantissa_of(const Several& a) { BILLOW_BY_PARTS(mantissa_of(a.part[k])); }
  friend BILLOW_INLINE Several zero_below(Several size, double limit, Several a) {
    BILLOW_BY_PARTS(zero_below(size.part[k], limit, a.part[k]));
  }
#undef BILLOW_OPERATOR
#undef BILLOW_BY_PARTS
};

/// Returns, lane by lane, the largest of the parts of a Several. Any other Real is its own only part.
template <class Real>
BILLOW_INLINE Real largest_part(Real value) {
  return value;
}
template <class Real, int N>
BILLOW_INLINE Real largest_part(const Several<Real, N>& value) {
  Real largest = value.part[0];
  for (int k = 1; k < N; ++k) largest = max(largest, value.part[k]);
  return largest;
}

/// Converts between N structs of Real, such as Points, and the same struct of Several<Real, N>.
template <class Real, int N>
struct Together {
  using Wide = std::conditional_t<N == 1, Real, Several<Real, N>>;

  template <class Struct, class PartOf>
  BILLOW_INLINE static Struct join(const PartOf& part_of) {
    Struct whole;
    unrolled<N>([&](int index) INLINED {
      const auto& part = part_of(index);
      unrolled<sizeof(Struct) / sizeof(Wide)>([&](int k) INLINED {
        reinterpret_cast<Real*>(&whole)[k * N + index] = reinterpret_cast<const Real*>(&part)[k];
      });
    });
    return whole;
  }

  template <class Struct, class Part>
  BILLOW_INLINE static void split(const Struct& whole, int index, Part& part) {
    static_assert(sizeof(Struct) == N * sizeof(Part));
    unrolled<sizeof(Struct) / sizeof(Wide)>([&](int k) INLINED {
      reinterpret_cast<Real*>(&part)[k] = reinterpret_cast<const Real*>(&whole)[k * N + index];
    });
  }
};

}  // namespace billow
