#include "src/output/saved_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "src/base/encoding.hpp"
#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"
#include "src/data/cells.hpp"
#include "src/output/csv_text.hpp"

namespace billow {
namespace {

using Lines = std::vector<std::string_view>;
using Cells = std::vector<std::string>;

/// Splits the text. The last piece is empty if the text ends with the delimiter.
Lines cut_at(char delimiter, std::string_view text) {
  Lines pieces;
  for (auto end = text.find(delimiter); end != std::string_view::npos; end = text.find(delimiter)) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

/// Formats a value as Billow writes it. A table's key has the fewest digits that give it back, and every
/// other value has 17.
std::string spelled(double value, bool is_key) {
  if (!is_key) return fmt::format("{:.17g}", value);
  return fmt::format("{}", value);
}

bool has_only_numbers(std::string_view line) {
  return std::ranges::all_of(line, [](char c) {
    return is_digit(c) || std::string_view(",.-+enaif").find(c) != std::string_view::npos;
  });
}

bool is_spelled_exactly(std::string_view line) {
  const Lines cells = cut_at(',', line);
  return std::ranges::all_of(cells, [&](const std::string_view& cell) {
    const auto value = parse_number<double>(cell);
    return value && spelled(*value, &cell == cells.data()) == cell;
  });
}

/// Parses quickly, and succeeds only for a file that nothing else has touched.
std::optional<SavedTable> parse_verbatim(const std::string& bytes, const Cells& first_columns) {
  const std::string start = fmt::format("{},", fmt::join(first_columns, ","));
  const Lines lines = cut_at('\n', bytes);
  if (lines.size() < 2 || !bytes.starts_with(start) || lines[0].find_first_of("\"\r") != std::string::npos)
    return std::nullopt;
  SavedTable table;
  for (const std::string_view name : cut_at(',', lines[0].substr(start.size())))
    table.names.push_back(without_formulas(std::string(name)));
  const auto commas = std::ranges::count(lines[0], ',');
  // Whatever rounds a table rounds all of its rows, so the digits of a few hundred tell.
  constexpr std::size_t rows_to_sample = 256;
  const std::size_t stride = 1 + lines.size() / rows_to_sample;
  for (std::size_t k = 1; k < lines.size(); ++k) {
    const std::string_view line = lines[k];
    const bool is_last = k + 1 == lines.size();
    const auto own_commas = std::ranges::count(line, ',');
    if (!has_only_numbers(line)) return std::nullopt;
    // A kill may have cut the last line. If it cut only the last value, a restart drops the row by its key.
    if (is_last && own_commas < commas) break;
    const auto key = parse_number<double>(line.substr(0, line.find(',')));
    if (!key || own_commas != commas) return std::nullopt;
    if (!table.rows.empty() && *key < table.rows.back().key) return std::nullopt;
    const bool is_sampled = !is_last && k % stride == 0;
    if (is_sampled && !is_spelled_exactly(line)) return std::nullopt;
    table.rows.push_back({*key, 0, std::string(line)});
  }
  return table;
}

/// Returns half a unit in the last digit of a number.
double rounding_of(std::string_view cell, char decimal) {
  const std::size_t letter = std::min(cell.find_first_of("eE"), cell.size());
  const std::size_t mark = cell.substr(0, letter).find(decimal);
  const double exponent = letter < cell.size() ? number_in(cell.substr(letter + 1)).value_or(0) : 0;
  const double places = mark == std::string_view::npos ? 0 : static_cast<double>(letter - mark - 1);
  return 0.5 * std::pow(10.0, exponent - places);
}

std::optional<double> value_in(const std::string& cell, char decimal) {
  if (const auto number = number_in(cell, decimal)) return number;
  if (cell.empty() || cell == "NA") return std::nan("");
  const auto special = parse_number<double>(cell);
  return special && !std::isfinite(*special) ? special : std::nullopt;
}

/// Parses a table that another program has saved, from the lines below a heading that has all of the first
/// columns.
SavedTable parse_saved_again(const Cells& heading, std::span<const std::string_view> lines, char delimiter,
                             const Cells& first_columns) {
  SavedTable table;
  table.is_verbatim = false;
  std::vector<Cells> rows;
  for (const std::string_view line : lines) {
    Cells cells = split_cells(line, delimiter);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.empty()) continue;
    table.is_whole = table.is_whole && cells.size() <= heading.size();
    cells.resize(heading.size());
    rows.push_back(std::move(cells));
  }
  char decimal = decimal_mark(rows);
  if (decimal == 0) decimal = delimiter == ';' ? ',' : '.';

  std::vector<std::size_t> columns;
  for (const std::string& name : first_columns)
    columns.push_back(std::ranges::find(heading, name) - heading.begin());
  const auto has_no_key = [&](const Cells& row) { return !number_in(row[columns[0]], decimal); };
  if (std::erase_if(rows, has_no_key) > 0) table.is_whole = false;

  for (std::size_t k = 0; k < heading.size(); ++k) {
    if (std::ranges::count(columns, k) > 0) continue;
    const auto is_filled = [&](const Cells& row) { return !row[k].empty(); };
    const auto is_number = [&](const Cells& row) { return is_filled(row) && value_in(row[k], decimal); };
    const bool is_filled_anywhere = std::ranges::any_of(rows, is_filled);
    const bool is_text = is_filled_anywhere && std::ranges::none_of(rows, is_number);
    const bool has_name = !heading[k].empty() && heading[k].find_first_of(",\"") == std::string::npos;
    if (has_name && !is_text && !table.column_of(heading[k])) {
      columns.push_back(k);
      table.names.push_back(without_formulas(heading[k]));
    } else if (is_filled_anywhere || !heading[k].empty()) {
      table.is_whole = false;
    }
  }

  for (const Cells& row : rows) {
    std::string line;
    for (const std::size_t k : columns) {
      const std::optional<double> value = value_in(row[k], decimal);
      const std::string text = spelled(value.value_or(std::nan("")), k == columns[0]);
      std::string found = row[k];
      std::ranges::replace(found, decimal, '.');
      table.is_whole = table.is_whole && value;
      table.is_rounded = table.is_rounded || (value && std::isfinite(*value) && found != text);
      line += (line.empty() ? "" : ",") + text;
    }
    const std::string& key = row[columns[0]];
    table.rows.push_back({*number_in(key, decimal), rounding_of(key, decimal), line});
  }
  std::ranges::stable_sort(table.rows, {}, &SavedTable::Row::key);
  return table;
}

}  // namespace

std::optional<std::size_t> SavedTable::column_of(const std::string& name) const {
  auto found = std::ranges::find(names, without_formulas(name));
  if (found == names.end() && !is_verbatim)
    found = std::ranges::find(names, without_formulas(split_cells(name, ',').front()));
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::optional<SavedTable> parse_saved_table(const std::string& bytes, const Cells& first_columns) {
  if (auto table = parse_verbatim(bytes, first_columns)) return table;
  const std::string text = decode_text(bytes).text;
  const Lines lines = cut_at('\n', text);
  constexpr std::size_t most_title_lines = 20;
  bool has_title = false;
  for (std::size_t k = 0; k < std::min(lines.size(), most_title_lines); ++k) {
    for (const char delimiter : {',', ';', '\t', '|', ' '}) {
      const Cells heading = split_cells(lines[k], delimiter);
      const auto is_named = [&](const std::string& name) { return std::ranges::count(heading, name) > 0; };
      if (heading.size() <= first_columns.size() || !std::ranges::all_of(first_columns, is_named)) continue;
      SavedTable table =
          parse_saved_again(heading, std::span(lines).subspan(k + 1), delimiter, first_columns);
      table.is_whole = table.is_whole && !has_title;
      return table;
    }
    has_title = has_title || (!lines[k].starts_with("sep=") &&
                              lines[k].find_first_not_of(",;\t \"") != std::string_view::npos);
  }
  return std::nullopt;
}

}  // namespace billow
