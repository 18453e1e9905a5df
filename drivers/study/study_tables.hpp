#pragma once

#include "drivers/study/study.hpp"
#include "drivers/study/table.hpp"

namespace billow {

/// One row per trial, with every column and every digit: for the CSV file.
Table full_table(const StudyOptions& study, const std::vector<Trial>& trials);

/// The main columns, rounded: for the screen.
Table short_table(const StudyOptions& study, const std::vector<Trial>& trials);

}  // namespace billow
