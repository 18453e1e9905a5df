#pragma once

// This is the SIMD half of real.hpp. It is built on the vector extension of GCC and Clang, because the
// Kokkos versions that Billow supports have no SIMD type in common.

#if !BILLOW_GPU && defined(__SSE2__)
#include <immintrin.h>
#endif

namespace billow {

#if BILLOW_GPU

using NativeReal = double;
using NativeBits = std::uint64_t;

#else

#if defined(__AVX512F__)
#define BILLOW_PACK_BYTES 64
#define BILLOW_X86(name) _mm512_##name##_pd
#elif defined(__AVX__)
#define BILLOW_PACK_BYTES 32
#define BILLOW_X86(name) _mm256_##name##_pd
#else
#define BILLOW_PACK_BYTES 16
#ifdef __SSE2__
#define BILLOW_X86(name) _mm_##name##_pd
#endif
#endif

using Pack = double __attribute__((vector_size(BILLOW_PACK_BYTES)));
using PackMask = decltype(Pack{} < Pack{});
using NativeReal = Pack;
using NativeBits = std::uint64_t __attribute__((vector_size(BILLOW_PACK_BYTES)));

BILLOW_INLINE double lane(const Pack& value, int index) { return value[index]; }

BILLOW_INLINE Pack abs(Pack x) { return bits_as<Pack>(bits_as<PackMask>(x) & INT64_MAX); }

BILLOW_INLINE bool any(PackMask mask) {
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask(bits_as<__m512i>(mask), bits_as<__m512i>(mask)) != 0;
#elif defined(BILLOW_X86)
  return BILLOW_X86(movemask)(bits_as<Pack>(mask)) != 0;
#else
  return (mask[0] | mask[1]) != 0;
#endif
}

#if defined(__AVX512F__)
// The masked forms give the same instructions; GCC 12 warns falsely inside the plain ones.
BILLOW_INLINE Pack sqrt(Pack x) { return _mm512_maskz_sqrt_pd(0xFF, x); }
BILLOW_INLINE Pack max(Pack a, Pack b) { return _mm512_maskz_max_pd(0xFF, a, b); }
BILLOW_INLINE Pack min(Pack a, Pack b) { return _mm512_maskz_min_pd(0xFF, a, b); }
#elif defined(BILLOW_X86)
BILLOW_INLINE Pack sqrt(Pack x) { return BILLOW_X86(sqrt)(x); }
BILLOW_INLINE Pack max(Pack a, Pack b) { return BILLOW_X86(max)(a, b); }
BILLOW_INLINE Pack min(Pack a, Pack b) { return BILLOW_X86(min)(a, b); }
#else
BILLOW_INLINE Pack sqrt(Pack x) { return Pack{::sqrt(x[0]), ::sqrt(x[1])}; }
BILLOW_INLINE Pack max(Pack a, Pack b) { return a > b ? a : b; }
BILLOW_INLINE Pack min(Pack a, Pack b) { return a < b ? a : b; }
#endif

#if defined(__AVX512F__)
/// Returns 1/x to a rounding, for x that is neither 0 nor infinite. Unlike a division, it does not hold up
/// the next.
BILLOW_INLINE Pack reciprocal(Pack x) {
  const Pack guess = _mm512_maskz_rcp14_pd(0xFF, x);
  const Pack error = 1 - x * guess;
  const Pack better = guess + guess * error;
  return better + better * (error * error);
}
/// Returns 1/√x to a rounding, from the series of 1/√(1 − error).
BILLOW_INLINE Pack inverse_root(Pack x) {
  const Pack guess = _mm512_maskz_rsqrt14_pd(0xFF, x);
  const Pack error = 1 - x * guess * guess;
  return guess + guess * error * (0.5 + error * (0.375 + error * 0.3125));
}
#else
BILLOW_INLINE Pack reciprocal(Pack x) { return 1 / x; }
BILLOW_INLINE Pack inverse_root(Pack x) { return 1 / sqrt(x); }
#endif

#undef BILLOW_X86
#undef BILLOW_PACK_BYTES

#endif

}  // namespace billow
