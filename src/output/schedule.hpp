#pragma once

namespace billow {

/// Returns the time of the first snapshot after `time`: a multiple of `every`, or the end. It depends on
/// nothing else, so a restarted run keeps the schedule.
double next_output_time(double time, double every, double end);

/// Returns whether `time` is 0, a multiple of `every`, or the end.
bool is_output_time(double time, double every, double end);

}  // namespace billow
