#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "src/data/data_table.hpp"
#include "src/data/series_gaps.hpp"

namespace billow {

/// Two columns of a table of text.
struct SeriesFile {
  /// Throws InputError, with the line.
  SeriesFile(std::string_view bytes, const DataChoice& choice);

  std::vector<double> times, values;  ///< The times rise.
  bool is_dated{false};               ///< Then they are seconds since 1970 began.
  double first_time{0};               ///< That of the first row, even if it has no data.
  int first_line{0}, last_line{0};
  std::string column;       ///< The heading of the values, if they have one.
  std::string local_zone;   ///< A zone other than UTC that the dates were in, if any.
  int rows_passed_over{0};  ///< They hold no_data.
  std::vector<SeriesHole> holes;
  std::vector<std::string> warnings;  ///< Reasons for warnings.
};

}  // namespace billow
