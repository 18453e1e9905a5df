#include <fmt/format.h>
#include <sched.h>

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string_view>
#include <thread>

#include "kernels/core/real.hpp"
#include "src/base/communicator.hpp"
#include "src/base/errors.hpp"
#include "src/space/device/cuda_driver.hpp"
#include "src/space/device/device.hpp"
#include "src/space/device/runtime.hpp"

namespace billow {
namespace {

/// Sets a default for Kokkos, unless the user has chosen by any of these flags or variables.
void choose_default(const char* variable, int value, std::span<char*> arguments,
                    std::initializer_list<const char*> choices) {
  for (const char* choice : choices) {
    const auto is_flag = [&](std::string_view argument) { return argument.starts_with(choice); };
    if (std::getenv(choice) != nullptr || std::any_of(arguments.begin(), arguments.end(), is_flag)) return;
  }
  setenv(variable, std::to_string(value).c_str(), 0);
}

/// Returns a rank's threads. Ranks that nobody has bound to their own cores divide the node's among them.
int fair_threads(const NodeRank& place) {
  const auto cores = static_cast<int>(std::thread::hardware_concurrency());
  cpu_set_t allowed;
  const int own = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : cores;
  return std::max(1, std::min(own, cores / place.size));
}

#ifdef BILLOW_RUNTIME
void describe_processor(DeviceInfo& info) {
  int device = 0;
  BILLOW_GPU_PROPERTIES properties{};
  std::size_t free_bytes = 0;
  std::size_t total_bytes = 0;
  if (BILLOW_RUNTIME(GetDevice)(&device) != 0 ||
      BILLOW_RUNTIME(GetDeviceProperties)(&properties, device) != 0 ||
      BILLOW_RUNTIME(MemGetInfo)(&free_bytes, &total_bytes) != 0) {
    throw std::runtime_error("the GPU does not answer");
  }
  info.is_gpu = true;
  info.name = properties.name;
  info.identity = fmt::format("{:04x}:{:02x}:{:02x}", properties.pciDomainID, properties.pciBusID,
                              properties.pciDeviceID);
  info.gpu_memory = free_bytes;
}
#else
void describe_processor(DeviceInfo& info) {
  info.name = "CPU";
  std::ifstream processors("/proc/cpuinfo");
  for (std::string line; std::getline(processors, line);) {
    if (const auto colon = line.find(": "); line.starts_with("model name") && colon != std::string::npos) {
      info.name = line.substr(colon + 2);
      return;
    }
  }
}
#endif

}  // namespace

KokkosScope::KokkosScope(int& argc, char** argv) {
  if (Kokkos::is_initialized()) return;
  const NodeRank place = node_rank();
  const std::span arguments(argv, argc);
#ifdef BILLOW_RUNTIME
  int devices = 0;
  if (const auto status = BILLOW_RUNTIME(GetDeviceCount)(&devices); status != 0 || devices == 0) {
    throw InputError(fmt::format(
        "this Billow was built for a GPU, and finds none here ({}); run this command on a node that has one",
        status != 0 ? BILLOW_RUNTIME(GetErrorString)(status) : "no device is visible"));
  }
  // Where Slurm shows each rank only its own device, this picks that one.
  choose_default("KOKKOS_DEVICE_ID",
                 device_for_rank(place.rank, devices, std::getenv("KOKKOS_VISIBLE_DEVICES")), arguments,
                 {"--kokkos-device", "--kokkos-map-device", "--kokkos-num-devices", "KOKKOS_MAP_DEVICE_ID_BY",
                  "KOKKOS_NUM_DEVICES", "KOKKOS_SKIP_DEVICE", "KOKKOS_RAND_DEVICES"});
#endif
  if (place.size > 1) {
    choose_default("KOKKOS_NUM_THREADS", fair_threads(place), arguments,
                   {"--kokkos-num-threads", "--kokkos-threads", "OMP_NUM_THREADS"});
  }
  // Billow gives its own warnings about shared cores and devices.
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  Kokkos::initialize(argc, argv);
  owner_ = true;
}

KokkosScope::~KokkosScope() {
  if (owner_) Kokkos::finalize();
}

DeviceInfo device_info() {
  DeviceInfo info;
  info.backend = Kokkos::DefaultExecutionSpace::name();
  info.kokkos_version =
      fmt::format("{}.{}.{}", KOKKOS_VERSION / 10000, KOKKOS_VERSION / 100 % 100, KOKKOS_VERSION % 100);
  info.threads = static_cast<int>(Kokkos::DefaultHostExecutionSpace().concurrency());
  info.vector_width = width<NativeReal>;
  info.team_scratch = Kokkos::TeamPolicy<>::scratch_size_max(0);
  describe_processor(info);
  return info;
}

int device_for_rank(int rank_on_node, int devices, const char* visible) {
  const std::string_view list = visible != nullptr ? visible : "";
  if (list.empty()) return rank_on_node % devices;
  return rank_on_node % static_cast<int>(1 + std::count(list.begin(), list.end() - 1, ','));
}

bool device_is_gpu() { return BILLOW_GPU; }
const char* device_backend() { return Kokkos::DefaultExecutionSpace::name(); }
int device_threads() { return static_cast<int>(Kokkos::DefaultExecutionSpace().concurrency()); }
void wait_for_device() { Kokkos::fence(); }

ProfilingRegion::ProfilingRegion(const std::string& label) { Kokkos::Profiling::pushRegion(label); }
ProfilingRegion::~ProfilingRegion() { Kokkos::Profiling::popRegion(); }

}  // namespace billow
