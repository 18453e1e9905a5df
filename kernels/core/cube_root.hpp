#pragma once

#include "kernels/core/logarithm.hpp"

namespace billow {

/// Returns x^(−1/3) of a positive normal number, to a few roundings, without a division.
template <class Real>
BILLOW_INLINE Real inverse_cube_root(Real x) {
  // The upper bits of a number are nearly linear in its logarithm, which gives a guess to 4%. They become a
  // number, and bits again, as the fraction of 2⁵².
  constexpr std::int64_t two_to_52_bits = 0x4330000000000000;
  const Real upper = bits_as<Real>((bits_as<BitsOf<Real>>(x) >> 32) | two_to_52_bits) - 0x1p52;
  const Real guess = (0x553EF0FF - upper * (1.0 / 3)) + 0x1p52;
  Real root = bits_as<Real>((bits_as<BitsOf<Real>>(guess) - two_to_52_bits) << 32);
  unrolled<2>([&](int /*round*/) INLINED {  // Each round sums the series of (1 − error)^(−1/3).
    const Real error = 1 - (x * root) * (root * root);
    root += (root * error) *
            ((1.0 / 3 + error * (2.0 / 9)) + (error * error) * (14.0 / 81 + error * (35.0 / 243)));
  });
  return root;
}

}  // namespace billow
