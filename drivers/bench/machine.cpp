#include "drivers/bench/machine.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <string_view>

#include "drivers/bench/probes.hpp"
#include "src/base/wall_clock.hpp"
#include "src/space/device/launch.hpp"

namespace billow {
namespace {

template <class Kernel>
double shortest_seconds(const char* label, Index count, const Kernel& kernel) {
  constexpr int fewest_passes = 4;
  constexpr double least_seconds = 0.05;
  const WallClock total;
  double shortest = HUGE_VAL;
  for (int pass = 0; pass < fewest_passes || total.seconds() < least_seconds; ++pass) {
    const WallClock clock;
    launch_range(label, count, kernel);
    Kokkos::fence();
    shortest = std::min(shortest, clock.seconds());
  }
  return shortest;
}

DeviceCalls counted;  // Kokkos' callbacks are plain functions.

void count_launch(const char* label, std::uint32_t /*device*/, std::uint64_t* /*kernel*/) {
  if (std::string_view(label).starts_with("billow::")) ++counted.launches;
}
void count_copy(Kokkos_Profiling_SpaceHandle /*to_space*/, const char* /*to_label*/, const void* /*to*/,
                Kokkos_Profiling_SpaceHandle /*from_space*/, const char* from_label, const void* /*from*/,
                std::uint64_t /*bytes*/) {
  const std::string_view from = from_label;
  const bool is_fill = from == "Scalar" || from == "(none)";
  ++(is_fill ? counted.launches : counted.round_trips);
}

}  // namespace

double measure_bandwidth(double bytes) {
  const Index count = std::max<Index>(1, static_cast<Index>(bytes / (24 * Triad::values)));
  const Index size = count * Triad::values;
  const Kokkos::View<double*> all("billow::triad", 3 * size);
  Kokkos::deep_copy(all, 1.0);
  const auto third = [&](int k) { return Array<double>(all.data() + k * size, size); };
  return 24 * static_cast<double>(size) /
         shortest_seconds("billow::triad", count, Triad{third(0), third(1), third(2)});
}

double measure_peak_rate() {
  const Index count = Index{4} * Kokkos::DefaultExecutionSpace().concurrency();
  const Kokkos::View<double*> results("billow::results", count * width<NativeReal>);
  return static_cast<double>(count) * MultiplyAdds::operations /
         shortest_seconds("billow::multiply_adds", count,
                          MultiplyAdds{0.5, {results.data(), results.size()}});
}

DeviceCalls count_device_calls(const std::function<void()>& work) {
  namespace tools = Kokkos::Tools::Experimental;
  const tools::EventSet users_tool = tools::get_callbacks();
  tools::set_callbacks({});
  tools::set_begin_parallel_for_callback(count_launch);
  tools::set_begin_deep_copy_callback(count_copy);
  counted = {};
  work();
  tools::set_callbacks(users_tool);
  return counted;
}

}  // namespace billow
