#pragma once

// Marks are numbers that stand for "no data".

#include <cmath>
#include <string>

#include "src/data/data_table.hpp"

namespace billow {

/// Says whether a number is this mark, even if one of the two was stored in single precision.
inline bool matches_mark(double number, double mark) {
  return number == mark || (std::isfinite(mark) && std::abs(number - mark) <= 0x1p-23 * std::abs(mark));
}

/// This is the empty range, which `widen` starts from.
inline constexpr Interval no_values{HUGE_VAL, -HUGE_VAL};

inline void widen(Interval& range, double value) {
  range = {std::fmin(range.low, value), std::fmax(range.high, value)};
}

/// A number that files often use as a mark. It may also be a true value: a sea bed may well be at -99 m.
struct CommonMark {
  enum class Kind {
    rare,      ///< Few quantities take such a value, as -999 or 32767.
    everyday,  ///< Many quantities take such a value, as 99 or 999.
    round,     ///< People choose such a value, as 9 or 1e6.
  };
  double value;
  Kind kind;

  /// Says whether the mark could be a true value among others that span this range.
  [[nodiscard]] bool is_plausible_among(Interval others) const;
  /// Says whether the mark is so small that a like value anywhere in the data speaks for it, as for a
  /// percentage.
  [[nodiscard]] bool is_small() const { return kind != Kind::rare && std::abs(value) < 100; }
};

/// Returns the common mark that this number is, or null.
const CommonMark* common_mark(double number);

/// Says whether a heading or a unit speaks of percent.
bool is_percentage(std::string_view text);

/// Returns the warning for a common mark that is read as a value. `place` says where the first one is.
std::string undeclared_mark(double mark, const std::string& place, const DataChoice& choice);

}  // namespace billow
