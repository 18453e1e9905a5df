#pragma once

#include <optional>

#include "drivers/study/variation.hpp"
#include "include/billow/billow.hpp"
#include "src/base/wall_clock.hpp"
#include "src/case/case.hpp"
#include "src/output/summary.hpp"
#include "src/output/warning_log.hpp"

namespace billow {

enum class StudyKind { sweep, converge };

struct StudyOptions {
  StudyKind kind{StudyKind::sweep};
  RunOptions common;  ///< The options of all runs. The folder and the wall time are those of the whole study.
  std::vector<Variation> variations;
  Part part;
  WallClock since_launch;  ///< The clock on which the wall time is measured.
};

/// One combination of a study.
struct Trial {
  std::vector<std::string> values;  ///< The value of each variation.
  Case problem;
  std::string folder;             ///< The name of its folder within the study's.
  std::optional<Summary> ending;  ///< Its summary, once it has completed or crashed.
  WarningLog warnings;            ///< The warnings of its own case.
};

/// Runs those trials of this job's part that have not ended, then prints and writes the table of all trials.
/// The trials' own folders are the study's only record, so it can resume, and its parts need not talk to each
/// other. Returns false if it was stopped early. This function is collective, and throws InputError before
/// any run, and OutputError.
bool run_study(const StudyOptions& options);

}  // namespace billow
