#pragma once

#include "drivers/study/study.hpp"
#include "drivers/study/table.hpp"

namespace billow {

/// Returns the table for the CSV file, which has a row for each trial, with every column and every digit.
Table full_table(const StudyOptions& study, const std::vector<Trial>& trials);

/// Returns the table for the screen, which has the main columns, rounded.
Table short_table(const StudyOptions& study, const std::vector<Trial>& trials);

}  // namespace billow
