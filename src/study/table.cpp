#include "src/study/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace billow {
namespace {

std::string csv_cell(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace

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
