#pragma once

#include <string>
#include <vector>

#include "kernels/traverse/mesh_views.hpp"

namespace billow {

template <class T>
using HostArray = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

/// Host memory that a GPU copies to and from at full speed.
#if BILLOW_GPU
using PinnedArray = Kokkos::View<double*, Kokkos::SharedHostPinnedSpace>;
#else
using PinnedArray = Kokkos::View<double*, Kokkos::HostSpace>;
#endif

template <class T>
Kokkos::View<T*> to_device(const std::string& label, const std::vector<T>& values) {
  Kokkos::View<T*> view(Kokkos::ViewAllocateWithoutInitializing(label), values.size());
  Kokkos::deep_copy(view, HostArray<const T>(values.data(), values.size()));
  return view;
}

}  // namespace billow
