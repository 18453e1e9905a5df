#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/data/data_table.hpp"
#include "src/data/series_gaps.hpp"

namespace billow {

/// A table of text, split into cells. One serves all the series of a file.
struct SeriesText {
  /// Throws InputError.
  explicit SeriesText(std::string_view bytes);

  struct Parsed;
  std::shared_ptr<const Parsed> parsed;
};

/// Two columns of such a table.
struct SeriesFile {
  /// Throws InputError, with the line.
  SeriesFile(const SeriesText& text, const DataChoice& choice);

  std::vector<double> times, values;  ///< The times rise.
  bool is_dated{false};               ///< The times come from dates, and are seconds since 1970 began.
  double first_time{0};               ///< This is the time of the first row, even if that has no data.
  int first_line{0}, last_line{0};
  std::string column;       ///< This is the heading of the values, if they have one.
  std::string local_zone;   ///< This is a zone other than UTC that the dates were in, if any.
  int rows_passed_over{0};  ///< This many rows hold no_data, and are left out.
  std::vector<SeriesHole> holes;
  std::vector<std::string> warnings;  ///< These lack the label of the file.
};

}  // namespace billow
