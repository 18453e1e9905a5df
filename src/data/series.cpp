#include "src/data/series.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "kernels/formula/look_up.hpp"
#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"

namespace billow {

Series::Series(std::string description, const SeriesFile& file, const DataChoice& choice, double start)
    : DataTable(std::move(description)),
      table_{static_cast<double>(file.times.size()), choice.between == "steps" ? 1.0 : 0.0,
             choice.outside.value_or(std::nan(""))},
      rows_(file.times.size()),
      first_line_(file.first_line),
      last_line_(file.last_line),
      rows_passed_over_(file.rows_passed_over),
      is_dated_(file.is_dated),
      column_(file.column),
      holes_(file.holes) {
  for (SeriesHole& hole : holes_) {
    if (is_dated_) hole.times = {hole.times.low - start, hole.times.high - start};
  }
  for (const double time : file.times) table_.push_back(is_dated_ ? time - start : time);
  table_.insert(table_.end(), file.values.begin(), file.values.end());
}

std::span<const double> Series::times() const {
  return std::span(table_).subspan(SeriesTable::header, rows_);
}

DataTable::Reading Series::at(double a, double /*b*/) const {
  constexpr double rounding = 1e-9;  // An argument may pass an end by this fraction of the series' length.
  const double tolerance = rounding * (times().back() - times().front());
  const bool is_beyond = a < times().front() - tolerance || a > times().back() + tolerance;
  return {SeriesTable{table_.data()}(a), !is_beyond || !std::isnan(table_[SeriesTable::outside])};
}

std::string Series::why_refused(double a, double /*b*/) const {
  if (a < times().front()) {
    return fmt::format(
        "it begins on line {} at {:.10g}, but is needed at {:.10g}; {}, or give outside = a value",
        first_line_, times().front(), a,
        is_dated_ ? "set a later time.start" : "add rows, shift its argument");
  }
  return fmt::format(
      "it ends on line {} at {:.10g}, but is needed up to {:.10g}; end the run sooner, add rows, or give "
      "outside = a value{}",
      last_line_, times().back(), a, is_dated_ ? "" : " (and if its times are hours, call it with t/3600)");
}

Interval Series::range(Interval a) const {
  const auto [low, high] = std::minmax({at(a.low, 0).value, at(a.high, 0).value});
  Interval found{low, high};
  for (auto row = std::ranges::lower_bound(times(), a.low) - times().begin();
       row < std::ssize(times()) && times()[row] <= a.high; ++row)
    found = {std::min(found.low, values()[row]), std::max(found.high, values()[row])};
  return found;
}

std::optional<std::string> Series::check_holes(std::span<const Interval> used) const {
  std::vector<SeriesHole> reached;
  std::ranges::copy_if(holes_, std::back_inserter(reached), [&](const SeriesHole& hole) {
    return std::ranges::any_of(
        used, [&](Interval a) { return a.low < hole.times.high && a.high > hole.times.low; });
  });
  if (reached.empty()) return std::nullopt;
  const SeriesHole hole = std::ranges::max(reached, {}, &SeriesHole::absent_rows);
  return fmt::format(
      "its rows are evenly spaced, but {:.10g} are absent before line {}, and the run uses that hole, from "
      "{:.10g} to "
      "{:.10g}{}; the series is drawn across it, so fill the rows in, or run over another period",
      hole.absent_rows, hole.line, hole.times.low, hole.times.high,
      reached.size() > 1 ? fmt::format(" (the longest of {})", reached.size()) : "");
}

std::string Series::fingerprint_of(std::size_t rows) const {
  return fmt::format("{}-{:016x}", rows,
                     digest(fmt::format("{} {}", times().first(rows), values().first(rows))));
}

bool Series::continues(const std::string& earlier) const {
  const auto rows = parse_number<std::size_t>(std::string_view(earlier).substr(0, earlier.find('-')));
  return rows && *rows <= rows_ && earlier == fingerprint_of(*rows);
}

std::string Series::summary() const {
  const auto [least, most] = std::ranges::minmax(values());
  return fmt::format("{} rows from {:.10g} to {:.10g}, with {} from {:.6g} to {:.6g}{}", rows_,
                     times().front(), times().back(),
                     column_.empty() ? "values" : "\"" + excerpt(column_) + "\"", least, most,
                     rows_passed_over_ > 0 ? fmt::format("; {} more without data", rows_passed_over_) : "");
}

}  // namespace billow
