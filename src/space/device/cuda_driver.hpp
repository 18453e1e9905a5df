#pragma once

// Kokkos calls three functions of NVIDIA's driver. A program that is linked to the driver cannot start on a
// login node that lacks it, even for --help. These definitions take their place, and open the driver when
// they are first called. Only device.cpp includes them.

#include <Kokkos_Core.hpp>

#ifdef KOKKOS_ENABLE_CUDA

#include <cuda.h>
#include <dlfcn.h>

namespace billow {

template <class... Arguments>
CUresult call_driver(const char* name, Arguments... arguments) {
  static void* const driver = dlopen("libcuda.so.1", RTLD_NOW);
  void* const function = driver != nullptr ? dlsym(driver, name) : nullptr;
  if (function == nullptr) return CUDA_ERROR_NOT_INITIALIZED;
  return reinterpret_cast<CUresult (*)(Arguments...)>(function)(arguments...);
}

}  // namespace billow

// They are hidden, so that other libraries, such as MPI's, still call the driver itself.
__asm__(".hidden cuStreamGetCtx\n.hidden cuCtxPushCurrent_v2\n.hidden cuCtxGetDevice");

extern "C" {
CUresult cuStreamGetCtx(CUstream stream, CUcontext* context) {
  return billow::call_driver("cuStreamGetCtx", stream, context);
}
CUresult cuCtxPushCurrent_v2(CUcontext context) {
  return billow::call_driver("cuCtxPushCurrent_v2", context);
}
CUresult cuCtxGetDevice(CUdevice* device) { return billow::call_driver("cuCtxGetDevice", device); }
}

#endif
