#pragma once

// The atomic operations that kernels use. Their results do not depend on the order in which threads arrive.
// They call a GPU's own functions, because Kokkos would give it compare-and-swap loops, which take
// milliseconds where thousands of threads meet. NVIDIA's GPUs have such loops for 64 bits of scratch memory
// all the same.

#include "kernels/core/real.hpp"

#if BILLOW_GPU
#include <Kokkos_Core.hpp>
#endif

namespace billow {

/// The integer type that every GPU has native atomics for.
using Word = unsigned long long;  // NOLINT(google-runtime-int)

/// Maps doubles to words in the same order. The word 0 lies below them all.
BILLOW_INLINE Word ordered_word(double value) {
  const auto bits = bits_as<Word>(value);
  return bits >> 63 != 0 ? ~bits : bits | Word{1} << 63;
}
inline double from_ordered_word(Word word) {
  return bits_as<double>(word >> 63 != 0 ? word << 1 >> 1 : ~word);
}

/// Replaces `known` by the larger of itself and `value`, or if `lowers` by the smaller.
BILLOW_INLINE void raise_atomically(Word& known, Word value, bool lowers = false) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  lowers ? atomicMin(&known, value) : atomicMax(&known, value);
#else
  Word seen = __atomic_load_n(&known, __ATOMIC_RELAXED);
  while ((lowers ? value < seen : value > seen) &&
         !__atomic_compare_exchange_n(&known, &seen, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
  }
#endif
}

/// Raises a maximum to a value of the maximum's own sign. The bits of such numbers have their order or its
/// reverse. A value that is not a number is ignored.
BILLOW_INLINE void raise_atomically(double& maximum, double value) {
  const auto bits = bits_as<Word>(value);
  if (value > -HUGE_VAL) raise_atomically(reinterpret_cast<Word&>(maximum), bits, bits >> 63 != 0);
}

/// Returns the sum as it was before.
template <class Integer>
BILLOW_INLINE Integer add_atomically(Integer& sum, std::type_identity_t<Integer> value) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  return atomicAdd(&sum, value);
#else
  return __atomic_fetch_add(&sum, value, __ATOMIC_RELAXED);
#endif
}

/// Sets a flag to 1.
BILLOW_INLINE void set_atomically(unsigned& flag) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  atomicOr(&flag, 1U);
#else
  __atomic_store_n(&flag, 1U, __ATOMIC_RELAXED);
#endif
}

}  // namespace billow
