#pragma once

#include <set>
#include <span>

#include "src/data/cells.hpp"
#include "src/data/data_table.hpp"

namespace billow {

/// Finds the time zone of each row of a dated table: in the date's own cell, in a column of zones, in the
/// case's time_zone, or in the text above the rows, in that order.
class SeriesZones {
 public:
  struct Table {
    std::span<const std::string_view> preamble;  ///< The lines above the rows.
    std::span<const Cells> headings, rows;
    std::size_t date, clock, value;  ///< Columns. The first two are the same where one cell holds both.
  };
  SeriesZones(const Table& table, const DataChoice& choice);

  /// The seconds since 1970 began in UTC, of a row whose clock shows `local`. Throws InputError.
  [[nodiscard]] double in_utc(const Cells& row, double local) const;

  /// Advice for rows that go back in time by so many seconds; empty unless summer time explains it.
  [[nodiscard]] std::string advice_on_step_back(double seconds) const;

  /// Of zones that are not certain, and of a leap in these times that looks like the start of summer time.
  [[nodiscard]] std::vector<std::string> warnings(std::span<const double> times) const;

  /// A zone other than UTC that rows are in, or the empty string.
  [[nodiscard]] std::string local_zone() const;

 private:
  [[nodiscard]] std::string own_zone(const Cells& row) const;
  [[nodiscard]] std::optional<double> offset_of(const std::string& zone) const;

  std::size_t clock_;
  std::optional<std::size_t> column_;
  std::string given_;            ///< By the case.
  std::string usual_;            ///< The zone of rows that have none of their own.
  std::set<std::string> zones_;  ///< Of all rows; the empty string stands for none.
  bool rows_have_zones_{false};
};

}  // namespace billow
