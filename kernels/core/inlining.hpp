#pragma once

// A kernel is compiled as one function, so that its structs dissolve into registers. To that end its
// functions are marked BILLOW_INLINE and its lambdas INLINED. A build with sanitizers leaves inlining to the
// compiler, since forcing it takes many times as long. So does an unoptimised build, which would gain
// nothing.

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

// One copy of such a function's instructions serves all of its callers.
#if defined(__clang__) || BILLOW_GPU
#define BILLOW_ONE_COPY __attribute__((noinline))
#else
#define BILLOW_ONE_COPY __attribute__((noinline, noclone))
#endif

// These tell nvcc how far to unroll the next loop. Left alone it would load many values at once, into
// registers that other threads could have.
#ifdef __CUDA_ARCH__
#define BILLOW_PRAGMA(text) _Pragma(#text)
#define BILLOW_UNROLL_ON_GPU(rounds) BILLOW_PRAGMA(unroll(rounds))
#else
#define BILLOW_UNROLL_ON_GPU(rounds)
#endif
#define BILLOW_ROLLED_ON_GPU BILLOW_UNROLL_ON_GPU(1)

namespace billow {

/// nvcc loads values as early as it can, and so runs out of registers. No load moves up past this call.
BILLOW_INLINE void hold_back_loads() {
#ifdef __CUDA_ARCH__
  __threadfence_block();
#endif
}

}  // namespace billow
