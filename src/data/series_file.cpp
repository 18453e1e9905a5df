// This file finds the table in a text: its delimiter, its rows among titles and notes, and its columns.

#include "src/data/series_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "src/base/encoding.hpp"
#include "src/base/errors.hpp"
#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"
#include "src/data/cells.hpp"
#include "src/data/marks.hpp"
#include "src/data/series_zones.hpp"
#include "src/data/time_zones.hpp"

namespace billow {

struct TextTable {
  char delimiter{0};
  std::string pattern;       ///< Most rows have this pattern_of().
  bool date_is_last{false};  ///< The values come before the date.
};

namespace {

constexpr const char* date_forms =
    "dates are read as 2024-05-13 06:00 or 13.05.2024 06:00, not with the year after a slash, the month's "
    "name, or AM and PM";

/// Returns a date or a time of day as the clock showed it. SeriesZones deals with its zone.
std::string_view without_zone(std::string_view cell) {
  return trim(cell.substr(0, cell.size() - zone_at_end(cell).size()));
}

/// Returns a letter for each cell: n for a number, d for a date, c for a clock time, w for a word, or _ for
/// none.
std::string pattern_of(const Cells& cells) {
  std::string pattern;
  for (const std::string& cell : cells) {
    if (cell.empty()) {
      pattern += '_';
    } else if (number_in(cell)) {
      pattern += 'n';
    } else if (date_in(without_zone(cell))) {
      pattern += 'd';
    } else {
      pattern += clock_in(without_zone(cell)) ? 'c' : 'w';
    }
  }
  return pattern.substr(0, pattern.find_last_not_of('_') + 1);
}

bool may_be_row(const std::string& pattern, bool date_may_be_last) {
  if (date_may_be_last)
    return pattern.find('d') != std::string::npos && pattern.find('n') != std::string::npos;
  return pattern.find('n', pattern.find_first_of("ndc") + 1) != std::string::npos;
}

bool is_remark(std::string_view line) {
  line = trim(line);
  return line.find_first_not_of(",;|\t \"") == std::string_view::npos || line[0] == '#' || line[0] == '%' ||
         line[0] == '!' || line.starts_with("//");
}

/// Chooses the delimiter that gives most rows, and of those the fewest cells that make no sense.
TextTable find_table(const std::vector<std::string_view>& lines, bool date_is_last = false) {
  constexpr std::size_t most_sampled_lines = 2000;
  // A delimiter's score counts each row for it, and each word in a row against it, with these weights.
  constexpr long row_weight = 8;
  constexpr long word_weight = 2;
  TextTable best;
  std::pair<long, long> best_score{0, 0};
  for (const char delimiter : {'\t', ';', '|', ' ', ','}) {
    std::map<std::string, int> counts;
    long rows = 0;
    long words = 0;
    for (std::size_t k = 0; k < lines.size(); k += 1 + lines.size() / most_sampled_lines) {
      const std::string pattern = is_remark(lines[k]) ? "" : pattern_of(split_cells(lines[k], delimiter));
      if (!may_be_row(pattern, date_is_last)) continue;
      ++counts[pattern];
      ++rows;
      words += std::ranges::count(pattern, 'w');
    }
    // A title with two numbers in it must not tip the scales.
    const long penalty = word_weight * words / std::max<long>(1, std::ssize(counts));
    const std::pair<long, long> score{row_weight * rows - penalty, -words};
    if (counts.empty() || (best.delimiter != 0 && score <= best_score)) continue;
    best_score = score;
    best = {delimiter,
            std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first,
            date_is_last};
  }
  if (best.delimiter == 0 && !date_is_last) return find_table(lines, true);
  if (best.delimiter == 0)
    throw InputError(
        fmt::format("it has no row of a time and then a value, such as 60, 1.25; {}", date_forms));
  return best;
}

/// Returns the lines above the rows that may name the columns, the nearest last.
std::vector<Cells> headings_in(std::span<const std::string_view> lines, const TextTable& table) {
  std::vector<Cells> headings;
  for (std::string_view line : lines) {
    line.remove_prefix(std::min(line.find_first_not_of("#%!/"), line.size()));
    Cells cells = split_cells(line, table.delimiter);
    if (table.delimiter == ' ') {
      for (std::size_t k = cells.size() - 1; k > 0; --k) {
        if (cells.size() <= table.pattern.size() || (cells[k][0] != '(' && cells[k][0] != '[')) continue;
        cells[k - 1] += " " + cells[k];
        cells.erase(cells.begin() + static_cast<long>(k));
      }
      // One heading may stand over a date and its time.
      if (const std::size_t date = table.pattern.find("dc");
          date != std::string::npos && cells.size() + 1 == table.pattern.size())
        cells.insert(cells.begin() + static_cast<long>(date) + 1, "");
    }
    const std::size_t count = pattern_of(cells).size();
    if (count == table.pattern.size() || (count > table.pattern.size() && table.delimiter != ' '))
      headings.push_back(cells);
  }
  return headings;
}

/// Returns a heading without its unit in brackets, spelled as choices are compared.
std::string bare_name(const std::string& heading) {
  return choice_spelling(trim(std::string_view(heading).substr(0, heading.find_first_of("(["))));
}

std::size_t time_column(const std::string& pattern, const std::vector<Cells>& headings) {
  if (const std::size_t date = pattern.find_first_of("dc"); date != std::string::npos) return date;
  for (const Cells& heading : headings) {
    for (std::size_t k = 0; k < pattern.rfind('n'); ++k) {
      const std::string name = bare_name(heading[k]);
      const bool follows_an_index = k == 1 && heading[0].empty();
      if (pattern[k] == 'n' &&
          (name == "t" || name == "time" || name.starts_with("time-") || follows_an_index))
        return k;
    }
  }
  return pattern.find('n');
}

std::size_t value_column(const std::string& pattern, const std::vector<Cells>& headings, std::size_t time,
                         const std::string& wanted) {
  std::vector<std::size_t> found;
  for (const bool is_exact : {true, false}) {
    for (const Cells& heading : headings) {
      for (std::size_t k = 0; k < heading.size() && !wanted.empty(); ++k) {
        const bool fits = is_exact ? heading[k] == wanted : bare_name(heading[k]) == choice_spelling(wanted);
        if (fits && k != time && std::ranges::count(found, k) == 0) found.push_back(k);
      }
    }
    if (found.size() == 1) return found[0];
  }
  if (const auto number = parse_number<std::size_t>(wanted);
      number && *number >= 1 && *number <= pattern.size() && *number != time + 1)
    return *number - 1;

  std::vector<std::string> names;
  found.clear();
  const bool has_values_after = pattern.find('n', time + 1) != std::string::npos;
  for (std::size_t k = has_values_after || pattern[time] != 'd' ? time + 1 : 0; k < pattern.size(); ++k) {
    if (pattern[k] != 'n') continue;
    found.push_back(k);
    const bool has_name = !headings.empty() && !headings[0][k].empty();
    names.push_back(fmt::format("{}{}", k + 1, has_name ? " (\"" + excerpt(headings[0][k]) + "\")" : ""));
  }
  if (found.empty()) throw InputError("it has no column of numbers after that of the times");
  if (wanted.empty() && found.size() == 1) return found[0];
  throw InputError(fmt::format("{}; give column = a heading or a number: {}",
                               wanted.empty() ? "it has several columns of values"
                                              : "it has no single column \"" + excerpt(wanted) + "\"",
                               listing(names)));
}

std::optional<double> time_in(const Cells& cells, const std::string& pattern, std::size_t column,
                              char decimal) {
  if (column >= cells.size()) return std::nullopt;
  if (pattern[column] == 'n') return number_in(cells[column], decimal);
  if (pattern[column] == 'c') {
    const std::optional<double> clock = clock_in(cells[column]);
    return clock ? clock : clock_in(without_zone(cells[column]));
  }
  const std::optional<double> date = date_in(without_zone(cells[column]));
  if (!date || pattern[column + 1] != 'c') return date;
  const std::optional<double> clock =
      column + 1 < cells.size() ? clock_in(without_zone(cells[column + 1])) : std::nullopt;
  return clock ? std::optional(*date + *clock) : std::nullopt;
}

bool starts_like_a_number(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t\"+-.,;");
  return first != std::string_view::npos && is_digit(line[first]);
}

/// Returns the line of the first row and the line after the last, counted from 0. A line that only just fails
/// to be a row counts as one, so that it is reported and not passed over.
std::pair<std::size_t, std::size_t> find_rows(const std::vector<std::string_view>& lines,
                                              const TextTable& table) {
  const std::size_t lead = table.pattern.find_first_of(table.date_is_last ? "d" : "ndc");
  const auto is_row = [&](std::size_t k, bool strictly) {
    if (is_remark(lines[k])) return false;
    const std::string pattern = pattern_of(split_cells(lines[k], table.delimiter));
    if (!strictly)
      return pattern.size() > lead &&
             (pattern[lead] == table.pattern[lead] || starts_like_a_number(lines[k]));
    return pattern.size() > lead && pattern[lead] == table.pattern[lead] &&
           may_be_row(pattern, table.date_is_last) &&
           std::ranges::count(pattern, 'w') <= std::ranges::count(table.pattern, 'w');
  };
  std::size_t first = 0;
  while (!is_row(first, true)) ++first;
  const std::size_t columns = split_cells(lines[first], table.delimiter).size();
  const std::size_t date = table.pattern.find('d');
  const auto time_of = [&](std::size_t k) -> std::optional<double> {
    const Cells cells = split_cells(lines[k], table.delimiter);
    // A row may have a note after its values.
    if (cells.size() > columns && !pattern_of(cells).starts_with(table.pattern)) return std::nullopt;
    return time_in(cells, table.pattern, date == std::string::npos ? lead : date, 0);
  };
  for (std::size_t above = first; above-- > 0;) {
    if (lines[above].data() == nullptr) continue;  // It is a part of the line above it.
    if (!time_of(above) || time_of(above) >= time_of(first)) break;
    first = above;
  }
  std::size_t end = lines.size();
  while (!is_row(end - 1, false)) --end;
  return {first, end};
}

}  // namespace

struct SeriesText::Parsed {
  std::string text;
  std::vector<std::string_view> lines;
  TextTable table;
  std::size_t first, end;  ///< The rows are in these lines.
  std::vector<Cells> headings, rows;
  char decimal;
};

SeriesText::SeriesText(std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0"))
    throw InputError("it is a workbook or an archive, not text; save the sheet as CSV");
  const auto found = std::make_shared<Parsed>();
  auto& [text, lines, table, first, end, headings, rows, decimal] = *found;
  text = decode_text(bytes).text;
  if (text.find('\0') != std::string::npos || choice_spelling(text.substr(0, 5)) == "ncols")
    throw InputError("it is not a table of text; a raster takes two arguments, as in (x, y)");
  lines = lines_in(text);
  table = find_table(lines);
  std::tie(first, end) = find_rows(lines, table);
  headings = headings_in(std::span(lines).first(first), table);
  for (std::size_t k = first; k < end; ++k)
    rows.push_back(is_remark(lines[k]) ? Cells{} : split_cells(lines[k], table.delimiter));
  decimal = decimal_mark(rows);
  parsed = found;
}

SeriesFile::SeriesFile(const SeriesText& text, const DataChoice& choice) {
  const SeriesText::Parsed& parsed = *text.parsed;
  const TextTable& table = parsed.table;
  const std::vector<std::string_view>& lines = parsed.lines;
  const std::vector<Cells>& headings = parsed.headings;
  const std::vector<Cells>& rows = parsed.rows;
  const std::size_t first = parsed.first;
  const std::size_t end = parsed.end;
  const char decimal = parsed.decimal;
  const std::size_t time = time_column(table.pattern, headings);
  const std::size_t value = value_column(table.pattern, headings, time, choice.column);
  is_dated = table.pattern[time] == 'd';
  if (!headings.empty() && value < headings[0].size()) column = headings[0][value];

  std::optional<SeriesZones> zones;
  if (is_dated) {
    const std::size_t clock = table.pattern[time + 1] == 'c' ? time + 1 : time;
    zones.emplace(SeriesZones::Table{std::span(lines).first(first), headings, rows, time, clock, value},
                  choice);
  }

  std::vector<SeriesRow> found;
  const auto read_row = [&](const Cells& cells, int line) -> SeriesRow {
    std::optional<double> when = time_in(cells, table.pattern, time, decimal);
    if (!when)
      throw InputError(
          "the time cannot be read; write all as numbers, or all as dates like 2024-05-01 06:00");
    if (zones) when = zones->in_utc(cells, *when);
    if (!found.empty() && *when <= found.back().time) {
      const double back = found.back().time - *when;
      const bool may_be_date = !is_dated && table.pattern.substr(0, time).find('w') != std::string::npos;
      throw InputError(fmt::format("the time {} that of line {}; times must rise from row to row{}{}",
                                   back == 0 ? "repeats" : "is before", found.back().line,
                                   may_be_date ? std::string(", and ") + date_forms : "",
                                   zones ? zones->advice_on_step_back(back) : ""));
    }
    const std::string cell = value < cells.size() ? cells[value] : "";
    const std::optional<double> number = number_in(cell, decimal);
    if (!number && (!choice.missing || std::ranges::any_of(cell, is_digit))) {
      throw InputError(fmt::format(
          "column {} has no number; delete the row to pass over it, or give missing = a value", value + 1));
    }
    const bool has_data = number && !(choice.no_data && matches_mark(*number, *choice.no_data));
    return {line, *when, has_data ? number : choice.missing, !has_data};
  };
  for (std::size_t k = first; k < end; ++k) {
    try {
      if (!rows[k - first].empty()) found.push_back(read_row(rows[k - first], static_cast<int>(k) + 1));
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}, `{}`: {}", k + 1, excerpt(trim(lines[k])), error.what()));
    }
  }

  std::vector<double> all_times;
  for (const SeriesRow& row : found) {
    all_times.push_back(row.time);
    if (!row.value) continue;
    if (times.empty()) first_line = row.line;
    last_line = row.line;
    times.push_back(row.time);
    values.push_back(*row.value);
  }
  if (times.empty()) throw InputError("none of its rows has data");
  if (times.size() < 2)
    throw InputError(fmt::format("line {} is its only row, and a series needs two", first_line));
  first_time = found.front().time;
  rows_passed_over = static_cast<int>(found.size() - times.size());
  if (zones) std::tie(warnings, local_zone) = std::pair{zones->warnings(all_times), zones->local_zone()};
  for (std::string& warning : warnings_of_gaps(found, column, choice)) warnings.push_back(std::move(warning));
  holes = find_holes(found);
}

}  // namespace billow
