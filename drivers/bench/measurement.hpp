#pragma once

#include <cstdint>
#include <optional>

#include "drivers/bench/machine.hpp"
#include "src/run/loaded_case.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// The limits of one rank, while all ranks work.
struct MachineLimits {
  double bandwidth;  ///< The bytes per second that main memory delivers.
  double peak_rate;  ///< The floating-point operations per second.
};
MachineLimits measure_limits(const Communicator& ranks);

/// The speed of one case. Times, operations and bytes are per node and right-hand side.
struct Measurement {
  std::int64_t nodes, steps;
  double nanoseconds;              ///< The mean time over all timed steps.
  double best_nanoseconds;         ///< The time in the fastest step.
  double diagnostics_nanoseconds;  ///< The time that the rows of diagnostics.csv would add.
  std::optional<double> operations;
  double bytes;
  double bandwidth;  ///< The bandwidth of a triad as large as this case's states.
  std::optional<double> roofline_fraction;
  DeviceCalls calls;  ///< The calls that one step makes.
};

/// Steps the case, past its end if need be, for about `seconds`. This function is collective, and throws
/// Error if the case crashes.
Measurement measure(const LoadedCase& loaded, const SolverOptions& options, double seconds,
                    const MachineLimits& limits, const Communicator& ranks);

}  // namespace billow
