#pragma once

// The number types of the kernels. Pointwise code is written once, on a type `Real`. That is `double` on a
// GPU, and on a CPU it is `Pack`, one SIMD register of doubles. Comparisons give masks, which `?:` takes.

#include <cmath>
#include <cstdint>

#include "kernels/core/loops.hpp"

namespace billow {

using Index = std::int64_t;

/// The number of doubles, or lanes, in a Real.
template <class Real>
inline constexpr int width = sizeof(Real) / sizeof(double);

/// Whether a division takes less time than the three products with which two quotients can use one. A CPU's
/// divider works beside its multipliers and keeps up with them, except on Intel's processors with AVX-512.
/// Only AMD's have SSE4a.
#if BILLOW_GPU || (defined(__AVX512F__) && !defined(__SSE4A__))
constexpr bool divides_quickly = false;
#else
constexpr bool divides_quickly = true;
#endif

/// Returns a Real with the value in every lane.
template <class Real>
BILLOW_INLINE Real splat(double value) {
  return value - Real{};
}

template <class To, class From>
BILLOW_INLINE To bits_as(const From& from) {
  To to;
  __builtin_memcpy(&to, &from, sizeof(To));
  return to;
}

/// Returns the Real that starts at a double, which must be aligned for it.
template <class Real>
BILLOW_INLINE Real& as(double& address) {
  return reinterpret_cast<Real&>(address);
}
template <class Real>
BILLOW_INLINE const Real& as(const double& address) {
  return reinterpret_cast<const Real&>(address);
}

template <class Real>
BILLOW_INLINE Real load_unaligned(const double* address) {
  Real value;
  __builtin_memcpy(&value, address, sizeof value);
  return value;
}

BILLOW_INLINE double lane(double value, int /*index*/) { return value; }
BILLOW_INLINE bool any(bool mask) { return mask; }
BILLOW_INLINE double sqrt(double x) { return ::sqrt(x); }
/// Returns 1/x to a rounding, for x that is neither 0 nor infinite. CUDA's own division is a call, which
/// costs registers.
BILLOW_INLINE double reciprocal(double x) {
#ifdef __CUDA_ARCH__
  double guess;
  asm("rcp.approx.ftz.f64 %0, %1;" : "=d"(guess) : "d"(x));
  const double error = 1 - x * guess;  // It is under 2⁻¹⁹, so its cube is lost in the rounding.
  return guess + guess * (error + error * error);
#else
  return 1 / x;
#endif
}
BILLOW_INLINE double inverse_root(double x) {
#ifdef __CUDA_ARCH__
  return ::rsqrt(x);
#else
  return 1 / sqrt(x);
#endif
}
BILLOW_INLINE double abs(double x) { return ::fabs(x); }

/// If either argument is not a number, max and min give `b`.
BILLOW_INLINE double max(double a, double b) { return a > b ? a : b; }
BILLOW_INLINE double min(double a, double b) { return a < b ? a : b; }

template <class Real>
BILLOW_INLINE auto is_number(Real value) {
  return value >= -HUGE_VAL;
}

/// Returns 0 where size < limit, and elsewhere `value`.
template <class Real>
BILLOW_INLINE Real zero_below(Real size, double limit, Real value) {
  return size < limit ? Real{} : value;
}

template <class Real, class Value, int... Lane>
BILLOW_INLINE Real from_lanes(const Value& value, std::integer_sequence<int, Lane...> /*lanes*/) {
  return Real{value(Lane)...};
}
/// Builds a Real from value(lane).
template <class Real, class Value>
BILLOW_INLINE Real from_lanes(const Value& value) {
  return from_lanes<Real>(value, std::make_integer_sequence<int, width<Real>>{});
}

template <class Real, int... Lane>
BILLOW_INLINE Real lane_numbers(std::integer_sequence<int, Lane...> /*lanes*/) {
  return Real{static_cast<double>(Lane)...};
}
/// Returns the mask that holds in one lane alone.
template <class Real>
BILLOW_INLINE auto is_lane(int index) {
  return lane_numbers<Real>(std::make_integer_sequence<int, width<Real>>{}) == static_cast<double>(index);
}

}  // namespace billow

#include "kernels/core/pack.hpp"
