#pragma once

// CUDA's and HIP's runtime calls differ only in their prefix. A CPU build has neither macro.

#include <Kokkos_Core.hpp>

#if defined(KOKKOS_ENABLE_CUDA)
#define BILLOW_RUNTIME(name) cuda##name
#define BILLOW_GPU_PROPERTIES cudaDeviceProp
#elif defined(KOKKOS_ENABLE_HIP)
#define BILLOW_RUNTIME(name) hip##name
#define BILLOW_GPU_PROPERTIES hipDeviceProp_t
#endif
