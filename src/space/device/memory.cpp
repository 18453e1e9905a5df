#include "src/space/device/memory.hpp"

#include <Kokkos_Core.hpp>

#include "kernels/core/inlining.hpp"
#include "src/space/device/runtime.hpp"

namespace billow {
namespace {

template <class Value, class MemorySpace>
using Borrowed = Kokkos::View<Value*, MemorySpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;
using DeviceMemory = Kokkos::DefaultExecutionSpace::memory_space;

template <class MemorySpace, class Label>
std::shared_ptr<void> allocate_doubles(const Label& label, std::size_t count) {
  const auto view = std::make_shared<Kokkos::View<double*, MemorySpace>>(label, count);
  return {view, view->data()};
}

}  // namespace

std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes, Memory kind) {
  const std::size_t count = (bytes + sizeof(double) - 1) / sizeof(double);
  if (count == 0) return nullptr;
#ifdef BILLOW_RUNTIME
  if (kind == Memory::pinned_host) return allocate_doubles<Kokkos::SharedHostPinnedSpace>(label, count);
  if (kind == Memory::messages) {
    void* address = nullptr;
    if (BILLOW_RUNTIME(Malloc)(&address, count * sizeof(double)) != 0) throw std::bad_alloc();
    std::shared_ptr<void> memory(address, [](void* own) { static_cast<void>(BILLOW_RUNTIME(Free)(own)); });
    Kokkos::deep_copy(Borrowed<double, DeviceMemory>(static_cast<double*>(address), count), 0.0);
    return memory;
  }
#endif
  if (kind == Memory::uninitialised)
    return allocate_doubles<DeviceMemory>(Kokkos::ViewAllocateWithoutInitializing(label), count);
  return allocate_doubles<DeviceMemory>(label, count);
}

void copy_bytes_to_device(void* device, const void* host, std::size_t bytes) {
  if (bytes == 0) return;
  Kokkos::deep_copy(Borrowed<char, DeviceMemory>(static_cast<char*>(device), bytes),
                    Borrowed<const char, Kokkos::HostSpace>(static_cast<const char*>(host), bytes));
}

void copy_bytes_to_host(void* host, const void* device, std::size_t bytes) {
  if (bytes == 0) return;
  Kokkos::deep_copy(Borrowed<char, Kokkos::HostSpace>(static_cast<char*>(host), bytes),
                    Borrowed<const char, DeviceMemory>(static_cast<const char*>(device), bytes));
}

void fill_on_device(Array<double> values, double value) {
  if (values.empty()) return;
  Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(),
                    Borrowed<double, DeviceMemory>(values.data(), values.size()), value);
}

HostMirror::HostMirror(Array<double> device) : device_(device), copy_(BILLOW_GPU ? device.size() : 0) {}

}  // namespace billow
