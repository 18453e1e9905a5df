#include "src/run/progress_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/run/duration.hpp"

namespace billow {
namespace {

constexpr double seconds_between_bars = 0.2;
constexpr double seconds_between_lines = 60;
constexpr const char* wipe_line = "\r\033[K";

}  // namespace

ProgressReport::ProgressReport(const Console& console, double start_time, double end_time)
    : console_(console),
      start_time_(start_time),
      end_time_(end_time),
      on_terminal_(console.verbosity() != Verbosity::quiet && terminal_columns() > 0),
      next_report_seconds_(on_terminal_ ? 0 : seconds_between_lines),
      reported_tenths_(start_time < end_time ? tenths(start_time) : 0) {}

ProgressReport::~ProgressReport() {
  if (on_terminal_) console_.print(wipe_line);
}

void ProgressReport::update(const Progress& progress) {
  if (console_.verbosity() == Verbosity::quiet || progress.time >= end_time_) return;
  const bool new_tenth =
      !on_terminal_ && console_.verbosity() == Verbosity::full && tenths(progress.time) > reported_tenths_;
  if (!new_tenth && clock_.seconds() < next_report_seconds_) return;
  next_report_seconds_ = clock_.seconds() + (on_terminal_ ? seconds_between_bars : seconds_between_lines);
  reported_tenths_ = tenths(progress.time);

  if (!on_terminal_) {
    console_.print(figures(progress) + '\n');
    return;
  }
  // A line that wrapped could not be drawn over.
  const int columns = std::max(terminal_columns() - 1, 0);
  constexpr int room_for_figures = 64;
  constexpr int narrowest_bar = 5;
  constexpr int widest_bar = 40;
  const int width = std::clamp(columns - room_for_figures, narrowest_bar, widest_bar);
  const std::string filled(static_cast<std::size_t>(width * (progress.time / end_time_)), '#');
  console_.print(wipe_line +
                 fmt::format("[{:.<{}}] {}", filled, width, figures(progress)).substr(0, columns));
}

std::string ProgressReport::figures(const Progress& progress) const {
  const double left = clock_.seconds() * (end_time_ - progress.time) / (progress.time - start_time_);
  return fmt::format("{:3}%  {} left  t = {:.5g}  step {}  dt = {:.2e}",
                     static_cast<int>(100 * (progress.time / end_time_)), format_duration(left),
                     progress.time, progress.steps, progress.last_dt);
}

}  // namespace billow
