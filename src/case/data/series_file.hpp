#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "src/case/data/data_table.hpp"

namespace billow {

/// Two columns of a table of text.
struct SeriesFile {
  /// Throws InputError, with the line.
  SeriesFile(std::string_view bytes, const DataChoice& choice);

  std::vector<double> times, values;  ///< The times rise.
  bool is_dated{false};               ///< Then they are seconds since 1970 began.
  int first_line{0}, last_line{0};
  std::string column;  ///< The heading of the values, if they have one.
};

}  // namespace billow
