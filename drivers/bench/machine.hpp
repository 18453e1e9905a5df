#pragma once

#include <functional>

namespace billow {

/// Returns the bytes per second of a triad on arrays that take `bytes` together, in the best of several
/// passes.
double measure_bandwidth(double bytes);

/// Returns the peak rate of floating-point operations per second, counting a multiply-add as two.
double measure_peak_rate();

struct DeviceCalls {
  int launches{0};     ///< The number of kernels and fills.
  int round_trips{0};  ///< The number of copies to or from the host, each of which waits for the device.
};
/// Counts the calls that Kokkos Tools sees while `work` runs.
DeviceCalls count_device_calls(const std::function<void()>& work);

}  // namespace billow
