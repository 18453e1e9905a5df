#pragma once

namespace billow {

/// The time of the first snapshot after `time`: a multiple of `every`, or the end. It depends on nothing
/// else, so a restarted run keeps the schedule.
double next_output_time(double time, double every, double end);

/// Whether `time` is one of those, or 0.
bool is_output_time(double time, double every, double end);

}  // namespace billow
