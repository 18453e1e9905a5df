#pragma once

#include <cstdint>
#include <string>

namespace billow {

/// A team asks a GPU for at most so much scratch memory. It is the least that any Kokkos grants: 48 KiB, less
/// the 1027 doubles that it keeps for reductions. `billow selftest` asks the device.
constexpr std::int64_t team_scratch_bytes = 40'936;

/// Starts Kokkos and ends it, unless the program has started it already. It takes the --kokkos-* flags out of
/// the arguments, and gives each rank of a node its own GPU. MPI must have been started.
class KokkosScope {
 public:
  KokkosScope(int& argc, char** argv);
  KokkosScope(const KokkosScope&) = delete;
  KokkosScope& operator=(const KokkosScope&) = delete;
  ~KokkosScope();

 private:
  bool owner_{false};
};

struct DeviceInfo {
  std::string backend;  ///< This is Kokkos' name for it: Serial, OpenMP, Cuda or HIP.
  std::string kokkos_version;
  std::string name;      ///< This names the processor or the GPU.
  std::string identity;  ///< This is a GPU's bus address, which is the same for the ranks that use it.
  bool is_gpu{false};
  int threads{1};                ///< The host has so many threads.
  int vector_width{1};           ///< A SIMD pack has so many doubles.
  std::uint64_t gpu_memory{0};   ///< So many bytes of a GPU are free.
  std::int64_t team_scratch{0};  ///< Kokkos grants a team so many bytes of fast memory.
};
DeviceInfo device_info();

/// These three are quick, which device_info() is not.
bool device_is_gpu();
const char* device_backend();
int device_threads();
/// Returns when all kernels that have been launched are done.
void wait_for_device();

/// Returns the GPU for a rank, as Kokkos counts them. It is one of those that KOKKOS_VISIBLE_DEVICES lists,
/// if `visible` holds that variable's value, and otherwise one of all `devices`.
int device_for_rank(int rank_on_node, int devices, const char* visible);

/// Kokkos Tools show the lifetime of this object as a phase with this label.
class ProfilingRegion {
 public:
  explicit ProfilingRegion(const std::string& label);
  ProfilingRegion(const ProfilingRegion&) = delete;
  ProfilingRegion& operator=(const ProfilingRegion&) = delete;
  ~ProfilingRegion();
};

}  // namespace billow
