#pragma once

#include <functional>

namespace billow {

/// Bytes per second of a triad on arrays that take `bytes` together: the best of several passes.
double measure_bandwidth(double bytes);

/// Floating-point operations per second, with a multiply-add as two.
double measure_peak_rate();

struct DeviceCalls {
  int launches{0};     ///< Kernels and fills.
  int round_trips{0};  ///< Copies to or from the host, each of which waits for the device.
};
/// What Kokkos Tools sees while `work` runs.
DeviceCalls count_device_calls(const std::function<void()>& work);

}  // namespace billow
