#include "src/output/csv_table.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "src/support/plain_text.hpp"

namespace billow {

CsvTable::CsvTable(const Path& path, const std::string& first_columns, double start,
                   const std::vector<Diagnostic>& columns) {
  std::ifstream earlier(path);
  std::string line;
  if (std::getline(earlier, line) && !earlier.eof() && line.starts_with(first_columns + ",")) {
    std::istringstream header(line.substr(first_columns.size() + 1));
    for (std::string name; std::getline(header, name, ',');) names_.push_back(name);
  }
  const std::ptrdiff_t commas = std::ssize(names_) + std::ranges::count(first_columns, ',');

  std::string padding;
  for (const Diagnostic& column : columns) {
    if (std::find(names_.begin(), names_.end(), column.name) != names_.end()) continue;
    names_.push_back(column.name);
    padding += ",nan";
  }

  std::string text = fmt::format("{},{}\n", first_columns, fmt::join(names_, ","));
  // A last line without its line end was cut off by a kill.
  while (std::getline(earlier, line) && !earlier.eof()) {
    const auto first = parse_number<double>(line.substr(0, line.find(',')));
    if (!first || *first >= start || std::count(line.begin(), line.end(), ',') != commas) continue;
    text.append(line).append(padding).push_back('\n');
    has_earlier_rows_ = true;
  }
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
