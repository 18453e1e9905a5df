#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace billow {

/// Starts Kokkos and ends it, unless the program has started it already. Takes the --kokkos-* flags out of
/// the arguments, and gives each rank of a node its own GPU. Start MPI first.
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
  std::string backend;  ///< Kokkos' name: Serial, OpenMP, Cuda or HIP.
  std::string kokkos_version;
  std::string name;      ///< Of the processor or GPU.
  std::string identity;  ///< A GPU's bus address, equal for ranks of a node that share it; empty for a CPU.
  bool is_gpu{false};
  int threads{1};                ///< On the host.
  int vector_width{1};           ///< Doubles per SIMD pack.
  std::uint64_t gpu_memory{0};   ///< Free bytes; 0 for a CPU.
  std::int64_t team_scratch{0};  ///< The bytes of fast memory that Kokkos grants a team.
};
DeviceInfo device_info();

/// The GPU for a rank, as Kokkos counts them: among those that KOKKOS_VISIBLE_DEVICES lists, if `visible`
/// holds its value, and otherwise among all `devices`.
int device_for_rank(int rank_on_node, int devices, const char* visible);

/// Device memory that a GPU-aware MPI can take. Kokkos 4.2 to 4.4 allocate from the pool of cudaMallocAsync,
/// which many cannot. Its values are 0.
std::shared_ptr<double> allocate_for_messages(const std::string& label, std::size_t count);

/// A labelled phase for Kokkos Tools.
class ProfilingRegion {
 public:
  explicit ProfilingRegion(const std::string& label);
  ProfilingRegion(const ProfilingRegion&) = delete;
  ProfilingRegion& operator=(const ProfilingRegion&) = delete;
  ~ProfilingRegion();
};

}  // namespace billow
