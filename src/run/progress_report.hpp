#pragma once

#include "src/base/wall_clock.hpp"
#include "src/run/console.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// Shows a run's progress. A terminal gets a bar, which is wiped at the end. A log gets a line for each tenth
/// of the run and for each minute.
class ProgressReport {
 public:
  ProgressReport(const Console& console, double start_time, double end_time);
  ProgressReport(const ProgressReport&) = delete;
  ProgressReport& operator=(const ProgressReport&) = delete;
  ~ProgressReport();

  void update(const Progress& progress);

 private:
  [[nodiscard]] std::string figures(const Progress& progress) const;
  [[nodiscard]] int tenths(double time) const { return static_cast<int>(10 * (time / end_time_)); }

  Console console_;
  double start_time_, end_time_;
  bool on_terminal_;
  WallClock clock_;
  double next_report_seconds_;
  int reported_tenths_;
};

}  // namespace billow
