#include "drivers/bench/measurement.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/bench/operation_count.hpp"
#include "src/base/wall_clock.hpp"
#include "src/run/crash_report.hpp"
#include "src/run/exit_status.hpp"

namespace billow {
namespace {

/// Arrays of this size exceed any cache, so a pass over them measures main memory.
constexpr double main_memory_bytes = 600e6;

double slowest_rank(double rate, const Communicator& ranks) { return -ranks.max(-rate); }

/// Times the case's steps, and fills in all of the result but the figures of the roofline.
Measurement time_steps(const LoadedCase& loaded, const SolverOptions& options, double seconds,
                       const Communicator& ranks) {
  const Case& problem = loaded.problem();
  Solver solver(problem, loaded.mesh(), ranks, options);
  solver.initialize();
  const Progress& progress = solver.progress();
  // This takes one step, and returns whether any rank wants to stop.
  const auto step = [&](bool stop) {
    const StepResult result = solver.step(HUGE_VAL, stop ? 1 : 0);
    if (result.crash) throw Error(crash_report(problem, progress, *result.crash, ""), exit_status::crashed);
    return result.request > 0;
  };
  Measurement result{};
  result.nodes = solver.mesh().nodes();
  const auto per_node = [&](double time, std::int64_t evaluations) {
    return 1e9 * time / static_cast<double>(result.nodes) / static_cast<double>(evaluations);
  };

  step(false);  // The first step touches the memory and allocates the scratch.
  result.calls = count_device_calls([&] { step(false); });
  const Progress start = progress;
  const double bytes_before = solver.state_bytes();
  double best = HUGE_VAL;
  const WallClock total;
  for (bool is_done = false; !is_done;) {
    const std::int64_t before = progress.rhs_evaluations;
    const WallClock clock;
    is_done = step(total.seconds() >= seconds);
    best = std::min(best, per_node(clock.seconds(), progress.rhs_evaluations - before));
  }
  const std::int64_t evaluations = progress.rhs_evaluations - start.rhs_evaluations;
  result.nanoseconds = ranks.max(per_node(total.seconds(), evaluations));
  result.best_nanoseconds = ranks.max(best);
  result.steps = progress.steps - start.steps;
  const double bytes_per_node =
      (solver.state_bytes() - bytes_before) / static_cast<double>(solver.mesh().local_nodes());
  result.bytes = ranks.max(bytes_per_node / static_cast<double>(evaluations));

  const WallClock clock;
  solver.diagnostics();
  result.diagnostics_nanoseconds = ranks.max(per_node(clock.seconds(), evaluations)) *
                                   static_cast<double>(result.steps) / problem.output.diagnostics_every;
  return result;
}

}  // namespace

MachineLimits measure_limits(const Communicator& ranks) {
  return {slowest_rank(measure_bandwidth(main_memory_bytes / node_rank().size), ranks),
          slowest_rank(measure_peak_rate(), ranks)};
}

Measurement measure(const LoadedCase& loaded, const SolverOptions& options, double seconds,
                    const MachineLimits& limits, const Communicator& ranks) {
  const Case& problem = loaded.problem();
  Measurement result = time_steps(loaded, options, seconds, ranks);
  const double working_set = memory_needed(problem, *loaded.mesh()).device_bytes;
  result.bandwidth = working_set * node_rank().size < main_memory_bytes
                         ? slowest_rank(measure_bandwidth(working_set), ranks)
                         : limits.bandwidth;
  result.operations = count_operations(problem);
  if (result.operations) {
    const double least_seconds =
        std::max(*result.operations / limits.peak_rate, result.bytes / result.bandwidth);
    result.roofline_fraction = 1e9 * least_seconds / (ranks.size() * result.nanoseconds);
  }
  return result;
}

}  // namespace billow
