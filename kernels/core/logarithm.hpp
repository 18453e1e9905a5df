#pragma once

#include "kernels/core/real.hpp"

namespace billow {

template <class Real>
using BitsOf = std::conditional_t<width<Real> == 1, std::uint64_t, NativeBits>;

constexpr std::uint64_t root_half_bits = 0x3FE6A09E667F3BCD, one_bits = 0x3FF0000000000000;

/// Returns the bits of |x|, moved so that their exponent steps at √½ and not at 1.
template <class Real>
BILLOW_INLINE BitsOf<Real> centred_bits(Real x) {
  return bits_as<BitsOf<Real>>(abs(x)) + (one_bits - root_half_bits);
}

/// These two return e and m of |x| = 2ᵉ m, with m in [√½, √2).
template <class Real>
BILLOW_INLINE Real exponent_of(Real x) {
  constexpr std::uint64_t two_to_52_bits = 0x4330000000000000;
  return bits_as<Real>(centred_bits(x) >> 52 | two_to_52_bits) - (0x1p52 + 1023);
}
template <class Real>
BILLOW_INLINE Real mantissa_of(Real x) {
  constexpr std::uint64_t fraction_bits = 0x000FFFFFFFFFFFFF;
  return bits_as<Real>((centred_bits(x) & fraction_bits) + root_half_bits);
}

/// Finds ln |x| of a normal number, to about two roundings. The caller divides the numerator by the
/// denominator and passes that to finish(), so that one division can serve several quotients.
///
/// With |x| = 2ᵉ m and m in [√½, √2), ln |x| = e ln 2 + 2 atanh z for z = (m − 1)/(m + 1).
template <class Real>
struct Logarithm {
  Real exponent, numerator, denominator;

  BILLOW_INLINE explicit Logarithm(Real x)
      : exponent(exponent_of(x)), numerator(mantissa_of(x) - 1), denominator(mantissa_of(x) + 1) {}

  [[nodiscard]] BILLOW_INLINE Real finish(Real z) const {
    const Real z2 = z * z;
    const Real z4 = z2 * z2;
    // This is 2 (atanh z − z)/z³ as a polynomial in z², interpolated at the Chebyshev points of its range.
    const Real even = 0.666666666666667 +
                      z4 * (0.28571428625975487 + z4 * (0.18182889125261723 + z4 * 0.14616449685043406));
    const Real odd = 0.39999999999899505 + z4 * (0.2222221113479508 + z4 * 0.15331721600556042);
    return exponent * 0.6931471805599453 + z * (2 + z2 * (even + z2 * odd));
  }
};

}  // namespace billow
