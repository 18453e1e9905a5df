#pragma once

// The number types of the kernels. Pointwise code is written once on a type `Real`, which is `double` on a
// GPU and `Pack`, one SIMD register of doubles, on a CPU. Comparisons give masks, which `?:` takes.

#include <cmath>
#include <cstdint>
#include <type_traits>
#include <utility>

// A kernel is compiled as one function, so that its structs dissolve into registers: its functions are
// BILLOW_INLINE and its lambdas INLINED. With sanitizers that takes many times as long, and unoptimised it
// gains nothing.
#if defined(__SANITIZE_ADDRESS__)
#define BILLOW_SANITIZED 1
#else
#define BILLOW_SANITIZED 0
#endif
#if BILLOW_SANITIZED || !(defined(__OPTIMIZE__) || defined(__CUDACC__))
#define INLINED
#define BILLOW_TUNED 0
#else
#define INLINED __attribute__((always_inline))
#define BILLOW_TUNED 1
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define BILLOW_GPU 1
#define BILLOW_INLINE __host__ __device__ inline INLINED
#else
#define BILLOW_GPU 0
#define BILLOW_INLINE inline INLINED
#endif

// One copy of a function's instructions serves all of its callers.
#if defined(__clang__) || BILLOW_GPU
#define BILLOW_ONE_COPY __attribute__((noinline))
#else
#define BILLOW_ONE_COPY __attribute__((noinline, noclone))
#endif

// Unrolled, a loop would load all its values at once, into registers that other threads could have.
#ifdef __CUDA_ARCH__
#define BILLOW_ROLLED_ON_GPU _Pragma("unroll 1")
#else
#define BILLOW_ROLLED_ON_GPU
#endif

namespace billow {

using Index = std::int64_t;

template <class Real>
inline constexpr int width = sizeof(Real) / sizeof(double);

/// Whether a division takes less time than the three products that would share one. A CPU's divider works
/// beside its multipliers, and keeps up with them but for Intel's with AVX-512. Only AMD's have SSE4a.
#if BILLOW_GPU || (defined(__AVX512F__) && !defined(__SSE4A__))
constexpr bool divides_quickly = false;
#else
constexpr bool divides_quickly = true;
#endif

template <int N>
using Constant = std::integral_constant<int, N>;

/// A small array that lives in registers.
template <class T, int N>
struct Vec {
  static constexpr int size = N;
  T values[N];
  BILLOW_INLINE T& operator[](int k) { return values[k]; }
  BILLOW_INLINE const T& operator[](int k) const { return values[k]; }
};

/// Members of a struct, picked by address so that a kernel may load them whole or one lane at a time.
template <class Real, int N>
using Refs = Vec<const Real*, N>;

/// Calls body(axis) with each axis as a compile-time constant.
template <int Dim, int Axis = 0, class Body>
BILLOW_INLINE void for_each_axis(const Body& body) {
  body(Constant<Axis>{});
  if constexpr (Axis + 1 < Dim) for_each_axis<Dim, Axis + 1>(body);
}

/// Calls body(0) … body(N − 1) with no loop, so that what they index can stay in registers.
template <int N, class Body>
BILLOW_INLINE void unrolled(const Body& body) {
  [&]<int... K>(std::integer_sequence<int, K...>) INLINED { (body(K), ...); }
  (std::make_integer_sequence<int, N>{});
}

/// nvcc loads values as early as it can, and so runs out of registers. No load moves up past this.
BILLOW_INLINE void hold_back_loads() {
#ifdef __CUDA_ARCH__
  __threadfence_block();
#endif
}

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

/// `address` must be aligned for Real.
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
/// To a rounding, for x that is neither 0 nor infinite. CUDA's division is a call, which costs registers.
BILLOW_INLINE double reciprocal(double x) {
#ifdef __CUDA_ARCH__
  double guess;
  asm("rcp.approx.ftz.f64 %0, %1;" : "=d"(guess) : "d"(x));
  const double error = 1 - x * guess;
  const double better = guess + guess * (error + error * error);
  return better + better * (1 - x * better);
#else
  return 1 / x;
#endif
}
BILLOW_INLINE double inverse_root(double x) { return 1 / sqrt(x); }
BILLOW_INLINE double abs(double x) { return ::fabs(x); }

/// If either is not a number, these give `b`.
BILLOW_INLINE double max(double a, double b) { return a > b ? a : b; }
BILLOW_INLINE double min(double a, double b) { return a < b ? a : b; }

template <class Real>
BILLOW_INLINE auto is_number(Real value) {
  return value >= -HUGE_VAL;
}

/// 0 where size < limit, and elsewhere `value`.
template <class Real>
BILLOW_INLINE Real zero_below(Real size, double limit, Real value) {
  return size < limit ? Real{} : value;
}

/// Builds a Real from value(lane).
template <class Real, class Value>
BILLOW_INLINE Real from_lanes(const Value& value) {
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) INLINED { return Real{value(Lane)...}; }
  (std::make_integer_sequence<int, width<Real>>{});
}

/// The mask of one lane.
template <class Real>
BILLOW_INLINE auto is_lane(int index) {
  return from_lanes<Real>([](int k) INLINED { return static_cast<double>(k); }) == static_cast<double>(index);
}

}  // namespace billow

#include "kernels/simd/pack.hpp"
