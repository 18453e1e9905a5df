#pragma once

#include <cstdint>
#include <optional>

#include "drivers/bench/machine.hpp"
#include "src/run/loaded_case.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// The limits of one rank, while all ranks work.
struct MachineLimits {
  double bandwidth;  ///< Bytes per second, from main memory.
  double peak_rate;  ///< Operations per second.
};
MachineLimits measure_limits(const Communicator& ranks);

/// The speed of one case. Times, operations and bytes are per node and right-hand side.
struct Measurement {
  std::int64_t nodes, steps;
  double nanoseconds;              ///< Over all timed steps.
  double best_nanoseconds;         ///< Of the fastest step.
  double diagnostics_nanoseconds;  ///< What the rows of diagnostics.csv would add.
  std::optional<double> operations;
  double bytes;
  double bandwidth;  ///< Of a triad as large as this case's states.
  std::optional<double> roofline_fraction;
  DeviceCalls calls;  ///< Per step.
};

/// Steps the case, past its end if need be, for about `seconds`. Collective; throws Error if it crashes.
Measurement measure(const LoadedCase& loaded, const SolverOptions& options, double seconds,
                    const MachineLimits& limits, const Communicator& ranks);

}  // namespace billow
