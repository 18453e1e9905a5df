#include "src/data/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"
#include "src/data/time_zones.hpp"

namespace billow {
namespace {

std::size_t leading_digits(std::string_view text) {
  return std::ranges::find_if_not(text, is_digit) - text.begin();
}

/// Says whether the character at `at` could separate thousands.
bool may_group(std::string_view cell, std::size_t at) {
  std::size_t start = at;
  while (start > 0 && is_digit(cell[start - 1])) --start;
  const bool is_first_group = cell.find_first_of("0123456789") == start;
  const std::size_t digits_before = at - start;
  const bool fits_before =
      is_first_group ? digits_before >= 1 && digits_before <= 3 && cell[start] != '0' : digits_before == 3;
  const bool fits_after = leading_digits(cell.substr(at + 1)) == 3;
  const bool has_exponent = cell.find_first_of("eE") != std::string_view::npos;
  return fits_before && fits_after && !has_exponent;
}

bool take_one_of(std::string_view& rest, std::string_view characters) {
  if (rest.empty() || characters.find(rest[0]) == std::string_view::npos) return false;
  rest.remove_prefix(1);
  return true;
}

std::optional<int> take_digits(std::string_view& rest, std::size_t fewest, std::size_t most) {
  const std::size_t count = std::min(leading_digits(rest), most);
  if (count < fewest) return std::nullopt;
  const std::optional<int> number = parse_number<int>(rest.substr(0, count));
  rest.remove_prefix(count);
  return number;
}

/// Returns where a cell ends that opens with the quote at `start`, or npos if that quote opens no cell.
std::size_t closing_quote(std::string_view text, std::size_t start) {
  constexpr std::string_view delimiters = ",;|\t \n";
  if (start > 0 && delimiters.find(text[start - 1]) == std::string_view::npos) return std::string_view::npos;
  std::size_t end = text.find('"', start + 1);
  while (end != std::string_view::npos && text.substr(end).starts_with("\"\"")) end = text.find('"', end + 2);
  const bool ends_cell = end != std::string_view::npos &&
                         (end + 1 == text.size() || delimiters.find(text[end + 1]) != std::string_view::npos);
  return ends_cell ? end : std::string_view::npos;
}

}  // namespace

std::vector<std::string_view> lines_in(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const bool is_comment = text[0] == '#' || text[0] == '%' || text[0] == '!' || text.starts_with("//");
    std::size_t end = 0;
    for (; end < text.size() && text[end] != '\n'; ++end) {
      if (text[end] != '"' || is_comment) continue;
      if (const std::size_t last = closing_quote(text, end); last != std::string_view::npos) end = last;
    }
    lines.push_back(text.substr(0, end));
    lines.resize(lines.size() + std::ranges::count(lines.back(), '\n'));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

Cells split_cells(std::string_view line, char delimiter) {
  Cells cells(1);
  bool is_quoted = false;
  for (line = delimiter == ' ' ? trim(line) : line; !line.empty();) {
    char c = take_typographic(line);
    if (c == 0) {
      c = line[0];
      line.remove_prefix(1);
    }
    if (c == '"' && is_quoted && take_one_of(line, "\"")) {
      cells.back() += c;
    } else if (c == '"' && (is_quoted || trim(cells.back()).empty())) {
      is_quoted = !is_quoted;  // A quote within a cell, as in 12" pipe, is only a character.
    } else if (c == '\n') {
      cells.back() += ' ';
    } else if (is_quoted || (c != delimiter && (delimiter != ' ' || c != '\t'))) {
      cells.back() += c;
    } else if (delimiter != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  return cells;
}

char decimal_mark(std::span<const Cells> rows) {
  bool shows_point = false;
  bool shows_comma = false;
  for (const auto& row : rows) {
    for (const std::string& cell : row) {
      const std::size_t last = cell.find_last_of(".,");
      if (last == std::string::npos || !number_in(cell)) continue;
      const bool follows_other_separator = cell.find_first_of(".,") < cell.find(cell[last]);
      if (may_group(cell, last) && !follows_other_separator) continue;
      if (cell[last] == '.') {
        shows_point = true;
      } else {
        shows_comma = true;
      }
    }
  }
  if (shows_point == shows_comma) return 0;
  return shows_point ? '.' : ',';
}

std::optional<double> number_in(std::string_view cell, char decimal) {
  if (cell.size() > 1 && cell[0] == '+' && cell[1] != '-') cell.remove_prefix(1);
  if (const std::size_t last = cell.find_last_of(".,"); decimal == 0 && last != std::string_view::npos)
    decimal = cell.find(cell[last]) == last ? cell[last] : '\0';
  std::string plain;
  for (std::size_t k = 0; k < cell.size(); ++k) {
    if (cell[k] == decimal) {
      if (decimal == ',' && k + 1 == cell.size()) return std::nullopt;
      plain += '.';
    } else if (std::string_view("., '").find(cell[k]) == std::string_view::npos) {
      plain += cell[k] == 'D' || cell[k] == 'd' ? 'e' : cell[k];  // Fortran writes exponents with a D.
    } else if (!may_group(cell, k) || plain.find('.') != std::string::npos) {
      return std::nullopt;
    }
  }
  const std::optional<double> number = parse_number<double>(plain);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<double> clock_in(std::string_view cell) {
  const std::optional<int> hours = take_digits(cell, 1, 6);
  if (!hours || !take_one_of(cell, ":")) return std::nullopt;
  const std::optional<int> minutes = take_digits(cell, 2, 2);
  std::optional<double> seconds = 0;
  if (take_one_of(cell, ":")) {
    const std::string_view digits = cell.substr(0, cell.find_first_not_of("0123456789.,"));
    seconds = number_in(digits);
    cell.remove_prefix(digits.size());
  }
  const std::optional<double> zone = trim(cell).empty() ? 0 : zone_offset(trim(cell));
  if (!minutes || *minutes > 59 || !seconds || *seconds >= 61 || !zone) return std::nullopt;
  return *hours * 3600.0 + *minutes * 60 + *seconds - *zone;
}

std::optional<double> date_in(std::string_view cell) {
  // Day first is certain only with points: 24.12.2024.
  const bool is_day_first = leading_digits(cell) < 4;
  std::array<int, 3> parts{};
  for (int k = 0; k < 3; ++k) {
    const bool is_year = k == (is_day_first ? 2 : 0);
    const std::optional<int> part = take_digits(cell, is_year ? 4 : 1, is_year ? 4 : 2);
    if (!part || (k < 2 && !take_one_of(cell, is_day_first ? "." : "-/"))) return std::nullopt;
    parts.at(is_day_first ? 2 - k : k) = *part;
  }
  const std::chrono::year_month_day date = std::chrono::year(parts[0]) / parts[1] / parts[2];
  std::optional<double> clock = 0;
  if (!cell.empty()) clock = take_one_of(cell, "Tt ") ? clock_in(trim(cell)) : std::nullopt;
  if (!date.ok() || !clock) return std::nullopt;
  return 86400.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) + *clock;
}

std::string date_text(double seconds) {
  const auto days = static_cast<int>(std::floor(seconds / 86400));
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  const double clock = seconds - 86400.0 * days;
  const auto minutes = static_cast<int>(clock / 60);
  const double rest = clock - 60 * minutes;
  return fmt::format(
      "{:04}-{:02}-{:02}T{:02}:{:02}:{}Z", int{date.year()}, unsigned{date.month()}, unsigned{date.day()},
      minutes / 60, minutes % 60,
      rest == std::floor(rest) ? fmt::format("{:02.0f}", rest) : fmt::format("{:09.6f}", rest));
}

}  // namespace billow
