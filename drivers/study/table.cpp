#include "drivers/study/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "src/output/csv_text.hpp"

namespace billow {

std::string to_csv(const Table& table) {
  std::string text;
  for (auto row : table) {
    std::transform(row.begin(), row.end(), row.begin(), csv_cell);
    text += fmt::format("{}\n", fmt::join(row, ","));
  }
  return text;
}

std::string to_columns(const Table& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const auto& row : table) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  std::string text;
  for (auto row : table) {
    for (std::size_t k = 0; k < row.size(); ++k)
      row[k] = fmt::format("{:>{}}", row[k].empty() ? "-" : row[k], widths[k]);
    text += fmt::format("{}\n", fmt::join(row, "  "));
  }
  return text;
}

}  // namespace billow
