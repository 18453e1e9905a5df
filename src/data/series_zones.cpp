#include "src/data/series_zones.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"
#include "src/data/stated_zones.hpp"
#include "src/data/time_zones.hpp"

namespace billow {
namespace {

constexpr double hour = 3600;

/// A column is one of zones if its heading says so, or if all its cells do.
bool is_zone_column(const SeriesZones::Table& table, std::size_t column) {
  bool may_be_zones = column == table.clock + 1;
  for (const Cells& heading : table.headings) {
    if (column >= heading.size()) continue;
    if (speaks_of_time_zone(heading[column])) return true;
    may_be_zones = choice_spelling(heading[column]).find("zone") != std::string::npos ||
                   (may_be_zones && heading[column].empty());
    if (may_be_zones) break;
  }
  // Elsewhere these are more likely to be a station, a flag or a number than a zone.
  static const std::set<std::string> words{"ART", "CAT", "CT", "EAT",  "EST", "ET", "LT", "MT",
                                           "PT",  "SST", "UT", "WEST", "WET", "Z",  "z"};
  constexpr std::size_t shortest_offset = 5;  // A number shorter than +0100 does not show a zone.
  bool shows_a_zone = false;
  for (const Cells& row : table.rows) {
    if (column >= row.size() || row[column].empty()) continue;
    const std::string& cell = row[column];
    if (!is_zone_name(cell)) return false;
    const bool is_est_after_clock = cell == "EST" && column == table.clock + 1;
    const bool is_ambiguous = number_in(cell) ? !may_be_zones || cell.size() < shortest_offset
                                              : !may_be_zones && words.contains(cell) && !is_est_after_clock;
    shows_a_zone = shows_a_zone || !is_ambiguous;
  }
  return shows_a_zone;
}

/// Returns the first zone that is stated. If that is one vague name, such as local time, a later offset
/// settles it.
std::string zone_above_rows(const SeriesZones::Table& table) {
  std::vector<std::string> stated;
  for (const Cells& heading : table.headings) {
    for (const std::size_t column : {table.clock, table.date})
      stated.push_back(column < heading.size() ? zone_in_heading(heading[column]) : "");
  }
  for (const std::string_view line : table.preamble) stated.push_back(zone_in_remark(line));
  std::erase(stated, "");
  if (stated.empty()) return "";
  const auto settled = std::ranges::find_if(
      stated, [](const std::string& zone) { return zone_offset(zone).value_or(0) != 0; });
  const bool is_vague = !zone_offset(stated[0]) && stated[0].find('/') == std::string::npos;
  return is_vague && settled != stated.end() ? *settled : stated[0];
}

/// Clocks go forward in the small hours of a Sunday in spring, of either hemisphere.
bool may_begin_summer_time(double before, double after) {
  const double day = std::floor(after / (24 * hour));
  const std::chrono::sys_days date{std::chrono::days(static_cast<int>(day))};
  const unsigned month{std::chrono::year_month_day(date).month()};
  const bool is_spring = month == 3 || month == 4 || month == 9 || month == 10;
  const bool is_in_small_hours = before - 24 * hour * day < 3 * hour && after - 24 * hour * day >= hour;
  return std::chrono::weekday(date) == std::chrono::Sunday && is_spring && is_in_small_hours;
}

}  // namespace

SeriesZones::SeriesZones(const Table& table, const DataChoice& choice)
    : clock_(table.clock),
      given_(choice.time_zone),
      usual_(given_.empty() ? zone_above_rows(table) : given_) {
  std::size_t columns = 0;
  for (const Cells& row : table.rows) columns = std::max(columns, row.size());
  for (std::size_t k = 0; k < columns && !column_; ++k) {
    if (k != table.date && k != table.clock && k != table.value && is_zone_column(table, k)) column_ = k;
  }
  for (const Cells& row : table.rows) {
    if (row.empty()) continue;
    const std::string zone = own_zone(row);
    rows_have_zones_ = rows_have_zones_ || !zone.empty();
    zones_.insert(zone.empty() ? usual_ : zone);
  }
}

std::string SeriesZones::own_zone(const Cells& row) const {
  std::string zone(clock_ < row.size() ? zone_at_end(row[clock_]) : "");
  if (!zone.empty() || !column_ || *column_ >= row.size()) return zone;
  // A column of offsets in hours leaves out the plus sign.
  return !row[*column_].empty() && is_digit(row[*column_][0]) ? "+" + row[*column_] : row[*column_];
}

std::optional<double> SeriesZones::offset_of(const std::string& zone) const {
  const std::optional<double> offset = zone_offset(zone, zones_);
  return offset ? offset : zone_offset(given_);
}

double SeriesZones::in_utc(const Cells& row, double local) const {
  const std::string own = own_zone(row);
  const std::string& zone = own.empty() ? usual_ : own;
  const std::optional<double> offset = offset_of(zone);
  if (offset || zones_.size() == 1) return local - offset.value_or(0);
  if (!zone.empty()) {
    throw InputError(
        fmt::format("the time zone {} has no certain offset from UTC, and other rows have other zones; give "
                    "its offset, as "
                    "in time_zone = \"+01:00\"",
                    excerpt(zone)));
  }
  if (!column_) return local;
  throw InputError("it has no time zone, while other rows do; fill it in, or give time_zone");
}

std::string SeriesZones::advice_on_step_back(double seconds) const {
  if (rows_have_zones_ || seconds > hour) return "";
  return ". If summer time ends there, write each row's zone, or convert the times to UTC";
}

std::vector<std::string> SeriesZones::warnings(std::span<const double> times) const {
  std::vector<std::string> found;
  const std::string& zone = *zones_.begin();
  if (!zone.empty() && !offset_of(zone)) {
    found.push_back(
        fmt::format("its time zone, {}, has no certain offset from UTC, so its dates are taken for UTC; give "
                    "the offset, as "
                    "in time_zone = \"-06:00\"",
                    excerpt(zone)));
  }
  if (rows_have_zones_ || !given_.empty() || zone_offset(usual_) == 0) return found;
  const double offset = offset_of(usual_).value_or(0);
  for (std::size_t k = 1; k < times.size() && times.size() > 2; ++k) {
    const double step = k > 1 ? times[k - 1] - times[k - 2] : times[2] - times[1];
    const double before = times[k - 1] + offset;
    const double after = times[k] + offset;
    if (step > hour || after - before != step + hour || !may_begin_summer_time(before, after)) continue;
    found.push_back(
        fmt::format("its clock skips an hour after {}, as it does when summer time begins, and that hour is "
                    "taken to have "
                    "passed; write each row's zone, or give time_zone if the rows are only missing",
                    date_text(before).substr(0, 16)));
    break;
  }
  return found;
}

std::string SeriesZones::local_zone() const {
  const auto found =
      std::ranges::find_if(zones_, [&](const std::string& zone) { return offset_of(zone).value_or(0) != 0; });
  return found == zones_.end() ? "" : *found;
}

}  // namespace billow
