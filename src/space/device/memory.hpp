#pragma once

// Memory on the device, which on a CPU is the host's. The code that uses it need not see Kokkos.

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "kernels/core/array.hpp"

namespace billow {

enum class Memory {
  device,         ///< Its bytes start as 0.
  uninitialised,  ///< It is device memory that will be written before it is read.
  /// It is device memory that a GPU-aware MPI can take. Kokkos 4.2 to 4.4 allocate from the pool of
  /// cudaMallocAsync, which many cannot. Its bytes start as 0.
  messages,
  pinned_host,  ///< It is host memory that a GPU copies to and from at full speed.
};
/// Returns null for 0 bytes. Profilers show the label.
std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes, Memory kind);

/// These two wait for the kernels that have been launched.
void copy_bytes_to_device(void* device, const void* host, std::size_t bytes);
void copy_bytes_to_host(void* host, const void* device, std::size_t bytes);
/// This takes its turn among the kernels, and the host does not wait for it.
void fill_on_device(Array<double> values, double value);

template <class T>
void copy_to_device(Array<T> device, const T* host) {
  copy_bytes_to_device(device.data(), host, device.size_bytes());
}
template <class T>
std::vector<T> copy_to_host(Array<T> device) {
  std::vector<T> values(device.size());
  copy_bytes_to_host(values.data(), device.data(), device.size_bytes());
  return values;
}

/// An Array that owns its memory.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(const std::string& label, std::size_t size, Memory kind = Memory::device)
      : memory_(allocate(label, size * sizeof(T), kind)), size_(size) {}
  DeviceArray(const std::string& label, const std::vector<T>& values)
      : DeviceArray(label, values.size(), Memory::uninitialised) {
    copy_to_device(view(), values.data());
  }

  [[nodiscard]] T* data() const { return static_cast<T*>(memory_.get()); }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Array<T> view() const { return {data(), size_}; }

 private:
  std::shared_ptr<void> memory_;
  std::size_t size_{0};
};

/// The host's copy of a device array. On a CPU it is that array itself.
class HostMirror {
 public:
  explicit HostMirror(Array<double> device);

  [[nodiscard]] std::span<double> values() { return copy_.empty() ? device_ : copy_; }
  void send() { copy_to_device(device_, values().data()); }
  void fetch() { copy_bytes_to_host(values().data(), device_.data(), device_.size_bytes()); }

 private:
  Array<double> device_;
  std::vector<double> copy_;
};

}  // namespace billow
