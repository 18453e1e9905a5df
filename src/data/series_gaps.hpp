#pragma once

// These functions find the gaps in a series: undeclared marks, rows without data, and rows that are absent.

#include <span>

#include "src/data/data_table.hpp"

namespace billow {

/// A row as the file has it. One without a value holds no_data.
struct SeriesRow {
  int line;
  double time;
  std::optional<double> value;
  bool is_filled;  ///< The value is the case's `missing`.
};

/// A stretch of an evenly spaced record whose rows are absent.
struct SeriesHole {
  Interval times;
  int line;  ///< This is the line of the row after the hole.
  double absent_rows;
};

/// Returns warnings of common marks that the values around them make implausible, and of many rows without
/// data. `heading` is that of the values.
std::vector<std::string> warnings_of_gaps(std::span<const SeriesRow> rows, std::string_view heading,
                                          const DataChoice& choice);

std::vector<SeriesHole> find_holes(std::span<const SeriesRow> rows);

}  // namespace billow
