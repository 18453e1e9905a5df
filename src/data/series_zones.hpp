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
    std::span<const std::string_view> preamble;  ///< These are the lines above the rows.
    std::span<const Cells> headings, rows;
    /// These are columns. `date` and `clock` are the same where one cell holds both.
    std::size_t date, clock, value;
  };
  SeriesZones(const Table& table, const DataChoice& choice);

  /// Returns the seconds since 1970 began in UTC, for a row whose clock shows `local`. Throws InputError.
  [[nodiscard]] double in_utc(const Cells& row, double local) const;

  /// Returns advice for rows that go back in time by so many seconds. It is empty unless summer time explains
  /// the step.
  [[nodiscard]] std::string advice_on_step_back(double seconds) const;

  /// Returns warnings of zones that are not certain, and of a leap in these times that looks like the start
  /// of summer time.
  [[nodiscard]] std::vector<std::string> warnings(std::span<const double> times) const;

  /// Returns a zone other than UTC that rows are in, or the empty string.
  [[nodiscard]] std::string local_zone() const;

 private:
  [[nodiscard]] std::string own_zone(const Cells& row) const;
  [[nodiscard]] std::optional<double> offset_of(const std::string& zone) const;

  std::size_t clock_;
  std::optional<std::size_t> column_;
  std::string given_;            ///< This is the zone that the case gives, if any.
  std::string usual_;            ///< This is the zone of rows that have none of their own.
  std::set<std::string> zones_;  ///< These are the zones of all rows. The empty string stands for none.
  bool rows_have_zones_{false};
};

}  // namespace billow
