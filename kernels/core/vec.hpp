#pragma once

// Small arrays that live in registers.

#include "kernels/core/real.hpp"

namespace billow {

template <class T, int N>
struct Vec {
  static constexpr int size = N;
  T values[N];
  BILLOW_INLINE T& operator[](int k) { return values[k]; }
  BILLOW_INLINE const T& operator[](int k) const { return values[k]; }
};

/// Some members of a struct, picked by address so that a kernel may load them whole or one lane at a time.
template <class Real, int N>
using Refs = Vec<const Real*, N>;

template <class Real, int N>
BILLOW_INLINE Vec<Real, N> filled(Real value) {
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = value;
  return result;
}

/// Returns the start of a sum, which is −0. Adding to that changes no number, so unlike 0 it lets the
/// compiler drop the first addition.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> empty_sum() {
  return filled<Real, N>(-Real{});
}

/// Copies value by value, because GCC takes a whole struct through the stack.
template <class Real, int N>
BILLOW_INLINE void assign(Vec<Real, N>& to, const Vec<Real, N>& from) {
  for (int k = 0; k < N; ++k) to[k] = from[k];
}

/// Returns N of the values, from index `First` on.
template <int N, int First = 0, class Real, int M>
BILLOW_INLINE Vec<Real, N> slice(const Vec<Real, M>& values) {
  static_assert(First + N <= M);
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = values[First + k];
  return result;
}

/// Returns the addresses of the first N values.
template <int N, class Real, int M>
BILLOW_INLINE Refs<Real, N> refer_to(const Vec<Real, M>& values) {
  static_assert(N <= M);
  Refs<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = &values[k];
  return result;
}

/// Reads a value where its address says.
struct InPlace {
  template <class Real>
  BILLOW_INLINE const Real& operator()(const Real* value) const {
    return *value;
  }
};

/// Adds factor · values to a sum. `read` may take each value from somewhere else than its address.
template <class Real, int N, class Factor, class Read = InPlace>
BILLOW_INLINE void accumulate(Vec<Real, N>& sum, Factor factor, const Refs<Real, N>& values,
                              const Read& read = {}) {
  for (int k = 0; k < N; ++k) sum[k] += factor * read(values[k]);
}
template <class Real, int N, class Factor>
BILLOW_INLINE void accumulate(Vec<Real, N>& sum, Factor factor, const Vec<Real, N>& values) {
  for (int k = 0; k < N; ++k) sum[k] += factor * values[k];
}

template <class Real, int N>
BILLOW_INLINE void add_to(Vec<Real, N>& sum, const Vec<Real, N>& values) {
  for (int k = 0; k < N; ++k) sum[k] += values[k];
}

template <class Real, int N>
BILLOW_INLINE Vec<Real, N> difference(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) result[k] = a[k] - b[k];
  return result;
}

/// Returns the reciprocals of N numbers for the price of one division. Their product must stay in range.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> reciprocals(const Vec<Real, N>& x) {
  if constexpr (N == 1) {
    return {reciprocal(x[0])};
  } else {
    Vec<Real, (N + 1) / 2> pairs;
    for (int k = 0; k < N / 2; ++k) pairs[k] = x[2 * k] * x[2 * k + 1];
    if constexpr (N % 2 == 1) pairs[N / 2] = x[N - 1];
    const auto inverse = reciprocals(pairs);
    Vec<Real, N> result;
    for (int k = 0; k < N / 2 * 2; ++k) result[k] = inverse[k / 2] * x[k ^ 1];
    if constexpr (N % 2 == 1) result[N - 1] = inverse[N / 2];
    return result;
  }
}

/// Returns each numerator over its denominator. The product of the denominators must stay in range.
template <class Real, int N>
BILLOW_INLINE Vec<Real, N> quotients(Vec<Real, N> numerators, const Vec<Real, N>& denominators) {
  if constexpr (divides_quickly) {
    for (int k = 0; k < N; ++k) numerators[k] /= denominators[k];
  } else {
    const auto inverse = reciprocals(denominators);
    for (int k = 0; k < N; ++k) numerators[k] *= inverse[k];
  }
  return numerators;
}

/// A symmetric tensor, such as the flux of momentum, with each entry stored once.
template <class Real, int N>
struct Symmetric {
  Vec<Real, N*(N + 1) / 2> entries;

  BILLOW_INLINE static constexpr int place(int a, int b) {
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
  }
  BILLOW_INLINE Real& operator()(int a, int b) { return entries[place(a, b)]; }
  BILLOW_INLINE const Real& operator()(int a, int b) const { return entries[place(a, b)]; }
};

}  // namespace billow
