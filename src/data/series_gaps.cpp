#include "src/data/series_gaps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "src/data/marks.hpp"

namespace billow {
namespace {

/// A row or two without data are bridged in silence, as a series that was logged less often would be.
constexpr int most_rows_bridged = 2;

/// Returns the step from each row to the next.
std::vector<double> steps_between(std::span<const SeriesRow> rows) {
  std::vector<double> steps;
  for (std::size_t k = 1; k < rows.size(); ++k) steps.push_back(rows[k].time - rows[k - 1].time);
  return steps;
}

bool is_same_step(double step, double usual) {
  constexpr double tolerance = 0.1;  // This admits the months of a year, and a logger's jitter.
  return std::abs(step - usual) <= tolerance * usual;
}

/// Returns the step that three in four of these share, if there is one.
std::optional<double> even_step(std::vector<double> steps) {
  if (steps.size() < 2) return std::nullopt;
  const auto middle = steps.begin() + std::ssize(steps) / 2;
  std::ranges::nth_element(steps, middle);
  const auto count = std::ranges::count_if(steps, [&](double step) { return is_same_step(step, *middle); });
  return 4 * count >= 3 * std::ssize(steps) ? std::optional(*middle) : std::nullopt;
}

void warn_of_marks(std::span<const SeriesRow> rows, std::string_view heading, const DataChoice& choice,
                   std::vector<std::string>& warnings) {
  // A mark is compared with this many rows on each side. It is more than one, so that a spike's foot does not
  // decide.
  constexpr long rows_around = 3;
  // A table with uneven steps and no more rows than this is taken to be written by hand.
  constexpr std::size_t most_rows_by_hand = 50;
  const bool is_by_hand = rows.size() <= most_rows_by_hand && !even_step(steps_between(rows));
  std::vector<double> others;
  Interval all = no_values;
  for (const SeriesRow& row : rows) {
    if (!row.value || common_mark(*row.value) != nullptr) continue;
    others.push_back(*row.value);
    widen(all, *row.value);
  }
  std::set<double> named;
  long before = 0;
  for (const SeriesRow& row : rows) {
    if (!row.value) continue;
    const CommonMark* found = common_mark(*row.value);
    if (found == nullptr) {
      ++before;
      continue;
    }
    CommonMark mark = *found;
    if (mark.value > 0 && (row.is_filled || (mark.value < 100 && is_percentage(heading)))) continue;
    if (is_by_hand && mark.kind == CommonMark::Kind::everyday) {
      // A hydrograph may rise from its base flow to its peak in one row.
      constexpr double highest_peak = 100;
      if (std::abs(mark.value) <= highest_peak * all.high) continue;
      mark.kind = CommonMark::Kind::round;
    }
    Interval around = no_values;
    for (long k = std::max(0L, before - rows_around); k < std::min(std::ssize(others), before + rows_around);
         ++k)
      widen(around, others[k]);
    if (mark.is_plausible_among(around) || (mark.is_small() && mark.is_plausible_among(all))) continue;
    if (named.insert(mark.value).second)
      warnings.push_back(undeclared_mark(mark.value, fmt::format("line {}", row.line), choice));
  }
}

void warn_of_long_gap(std::span<const SeriesRow> rows, std::vector<std::string>& warnings) {
  const auto has_value = [](const SeriesRow& row) { return row.value.has_value(); };
  std::span<const SeriesRow> longest;
  for (auto row = std::ranges::find_if(rows, has_value); row != rows.end();) {
    const auto gap = std::find_if_not(row, rows.end(), has_value);
    row = std::find_if(gap, rows.end(), has_value);
    if (row != rows.end() && row - gap > std::ssize(longest)) longest = {gap, row};
  }
  if (std::ssize(longest) <= most_rows_bridged) return;
  warnings.push_back(
      fmt::format("lines {} to {} have no data, and the series is drawn across that gap; fill them in, or "
                  "give missing = a "
                  "value",
                  longest.front().line, longest.back().line));
}

}  // namespace

std::vector<std::string> warnings_of_gaps(std::span<const SeriesRow> rows, std::string_view heading,
                                          const DataChoice& choice) {
  std::vector<std::string> warnings;
  warn_of_marks(rows, heading, choice, warnings);
  warn_of_long_gap(rows, warnings);
  return warnings;
}

std::vector<SeriesHole> find_holes(std::span<const SeriesRow> rows) {
  // Evenness is judged near each step, since a logger's rate may change. A few even rows are common in a
  // table that was written by hand.
  constexpr std::size_t steps_around = 10;
  constexpr std::size_t fewest_steps = 8;
  constexpr double longest_bridged = most_rows_bridged + 1.5;
  const std::vector<double> steps = steps_between(rows);
  double least = HUGE_VAL;
  for (const SeriesRow& row : rows) least = std::min(least, row.value.value_or(HUGE_VAL));
  std::vector<SeriesHole> holes;
  for (std::size_t k = 1; k + 1 < steps.size(); ++k) {
    if (steps[k] < longest_bridged * std::min(steps[k - 1], steps[k + 1])) continue;
    // Records of rain and of floods leave out the quiet time between two events.
    if (rows[k].value == least && rows[k + 1].value == least) continue;
    const auto before = std::span(steps).first(k).last(std::min(k, steps_around));
    const auto after = std::span(steps).subspan(k + 1, std::min(steps.size() - k - 1, steps_around));
    std::vector<double> around(before.begin(), before.end());
    around.insert(around.end(), after.begin(), after.end());
    const std::optional<double> usual = even_step(around);
    if (around.size() < fewest_steps || !usual || steps[k] < longest_bridged * *usual) continue;
    const auto is_usual = [&](double step) { return is_same_step(step, *usual); };
    if (std::ranges::any_of(before, is_usual) && std::ranges::any_of(after, is_usual))
      holes.push_back(
          {{rows[k].time, rows[k + 1].time}, rows[k + 1].line, std::round(steps[k] / *usual) - 1});
  }
  return holes;
}

}  // namespace billow
