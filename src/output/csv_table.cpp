#include "src/output/csv_table.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "src/data/cells.hpp"
#include "src/output/csv_text.hpp"

namespace billow {
namespace {

/// Counts the rows that come before the start. A rounded key may lie on either side of the start, so the
/// start's own row is the last of the nearest ones.
std::size_t rows_before(const SavedTable& table, CsvTable::Start start) {
  const auto& rows = table.rows;
  std::size_t count = std::ranges::lower_bound(rows, start.key, {}, &SavedTable::Row::key) - rows.begin();
  double nearest = HUGE_VAL;
  for (std::size_t k = 0; start.has_row && table.is_rounded && k < rows.size(); ++k) {
    const double distance = std::abs(rows[k].key - start.key);
    if (distance > std::min(nearest, rows[k].rounding)) continue;
    nearest = distance;
    count = k;
  }
  return count;
}

}  // namespace

std::vector<std::size_t> added_columns(const SavedTable& table, const std::vector<Diagnostic>& columns) {
  std::vector<bool> is_known(table.names.size());
  for (const Diagnostic& column : columns) {
    if (const auto place = table.column_of(column.name)) is_known[*place] = true;
  }
  // Each equation names its own totals, but they all stand before the columns of minima.
  const auto is_minimum = [](const std::string& name) { return name.starts_with("min_"); };
  const bool skips_totals = table.is_verbatim && std::ranges::any_of(table.names, is_minimum);
  const std::size_t first =
      skips_totals ? std::ranges::find_if(table.names, is_minimum) - table.names.begin() : 0;
  std::vector<std::size_t> added;
  for (std::size_t k = first; k < table.names.size(); ++k) {
    const std::string& name = table.names[k];
    const bool is_of_a_gauge = name.find('.') != std::string::npos;
    const bool is_of_a_family =
        std::ranges::any_of(std::array{"min_", "max_", "l2_error_", "total_", "added_", "left_", "force_",
                                       "outflow_", "limited_share"},
                            [&](const char* start) { return name.starts_with(start); });
    if (!is_known[k] && !(table.is_verbatim && (is_of_a_gauge || is_of_a_family))) added.push_back(k);
  }
  return added;
}

CsvTable::CsvTable(const Path& path, const std::vector<std::string>& first_columns, Start start,
                   const std::vector<Diagnostic>& columns) {
  const std::string bytes = read_file(path);
  SavedTable no_table;
  no_table.is_whole = bytes.empty();
  SavedTable saved = parse_saved_table(bytes, first_columns).value_or(no_table);
  const std::size_t kept = rows_before(saved, start);
  const bool may_lose_rows = saved.is_rounded && kept + (start.has_row ? 1 : 0) < saved.rows.size();
  const std::vector<std::size_t> added = added_columns(saved, columns);
  const auto has_added_value = [&](const SavedTable::Row& row) {
    return std::ranges::any_of(
        added, [&](std::size_t k) { return split_cells(row.line, ',')[first_columns.size() + k] != "nan"; });
  };
  const bool loses_added_values = std::ranges::any_of(std::span(saved.rows).subspan(kept), has_added_value);
  if (!saved.is_whole || may_lose_rows || loses_added_values) kept_aside_ = keep_aside(path);

  names_ = saved.names;
  std::string padding;
  for (const Diagnostic& column : columns) {
    if (const auto place = saved.column_of(column.name)) {
      names_[*place] = column.name;
    } else {
      names_.push_back(column.name);
      padding += ",nan";
    }
  }

  std::string text = fmt::format("{}", fmt::join(first_columns, ","));
  for (const std::string& name : names_) text.append(",").append(csv_cell(name));
  text += '\n';
  for (std::size_t k = 0; k < kept; ++k) text.append(saved.rows[k].line).append(padding).push_back('\n');
  has_earlier_rows_ = kept > 0;
  write_file(path, text);
  file_.emplace(path, O_WRONLY);
}

void CsvTable::append(std::string first_values, const std::vector<Diagnostic>& values) const {
  std::string row = std::move(first_values);
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const bool is_in_place = k < values.size() && values[k].name == names_[k];
    const auto found = is_in_place ? values.begin() + static_cast<long>(k)
                                   : std::ranges::find(values, names_[k], &Diagnostic::name);
    row += found == values.end() ? ",nan" : fmt::format(",{:.17g}", found->value);
  }
  file_->append(row + '\n');
}

}  // namespace billow
