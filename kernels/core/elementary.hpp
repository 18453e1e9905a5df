#pragma once

// The functions that sources use most, for whole packs and to about a rounding. Lanes beyond their range take
// the C library's value, so no lane's result depends on the others.

#include "kernels/core/vec.hpp"

namespace billow {

#if !BILLOW_GPU

/// Returns Σ xᵏ/(First + k · Step)! for k from 0 to Count − 1, times First!.
template <int First, int Step, int Count>
BILLOW_INLINE Pack taylor(Pack x) {
  Pack sum = splat<Pack>(1);
  unrolled<Count - 1>([&](int k) INLINED {
    const int order = First + Step * (Count - 1 - k);
    sum = 1 + x * (1.0 / (Step == 1 ? order : order * (order - 1))) * sum;
  });
  return sum;
}

/// Adding this rounds to a whole number, which the lowest bits of the sum then hold.
constexpr double rounder = 0x1.8p52;

BILLOW_INLINE Pack exp(Pack x) {
  const Pack shifted = x * 1.4426950408889634 + rounder;
  const Pack twos = shifted - rounder;
  const Pack rest = x - twos * 0x1.62e42feep-1 - twos * 0x1.a39ef35793c76p-33;
  const Pack power = bits_as<Pack>((((bits_as<PackMask>(shifted) & 0x7FF) + 1023) & 0x7FF) << 52);
  const Pack result = x < -746 ? Pack{} : taylor<0, 1, 14>(rest) * power;
  const auto is_beyond = ~((abs(x) < 700) | (x < -746));
  if (!any(is_beyond)) return result;
  return is_beyond ? from_lanes<Pack>([&](int k) { return ::exp(x[k]); }) : result;
}

/// Returns sin(x + shift · π), for a shift of 0 or ½.
BILLOW_INLINE Pack sine(Pack x, double shift) {
  const Pack shifted = (x * 0.3183098861837907 + shift) + rounder;
  const Pack turns = (shifted - rounder) - shift;
  const Pack rest = x - turns * 0x1.921fb544p+1 - turns * 0x1.0b4611a6p-33 - turns * 0x1.3198a2e037073p-68;
  const Pack value = rest * taylor<1, 2, 11>(-rest * rest);
  const Pack result = (bits_as<PackMask>(shifted) & 1) != 0 ? -value : value;
  const auto is_beyond = ~(abs(x) < 1e5);
  if (!any(is_beyond)) return result;
  return is_beyond ? from_lanes<Pack>([&](int k) { return shift == 0 ? ::sin(x[k]) : ::cos(x[k]); }) : result;
}
BILLOW_INLINE Pack sin(Pack x) { return sine(x, 0); }
BILLOW_INLINE Pack cos(Pack x) { return sine(x, 0.5); }

#endif

}  // namespace billow
