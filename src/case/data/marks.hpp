#pragma once

// Marks are numbers that stand for "no data".

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <string>

#include "src/case/data/data_table.hpp"

namespace billow {

inline constexpr std::array common_marks{-99.0,   -99.9,   -99.99,   -999.0,   -999.9,
                                         -999.99, -9999.0, -32767.0, -32768.0, -99999.0};

/// One of the two may have been stored in single precision.
inline bool matches_mark(double number, double mark) {
  return number == mark || (std::isfinite(mark) && std::abs(number - mark) <= 0x1p-23 * std::abs(mark));
}

/// A sea bed may well be at -99 m. A common mark counts as a true value if other values come this close.
inline bool is_near_mark(double number, double mark) {
  return std::abs(number - mark) <= 0.1 * std::abs(mark);
}

/// The warning for a common mark that is read as a value. `place` says where the first one is.
inline std::string undeclared_mark(double mark, const std::string& place, const DataChoice& choice) {
  const bool is_supplied = choice.missing && matches_mark(*choice.missing, mark);
  return fmt::format(
      "{1} is read as {0}, which often marks a gap in the data; if it does here, give no_data = {0}{2}", mark,
      place, is_supplied ? " in place of missing, which is the value that gaps are filled with" : "");
}

}  // namespace billow
