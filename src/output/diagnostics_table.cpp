#include "src/output/diagnostics_table.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "src/output/text.hpp"

namespace billow {

DiagnosticsTable::DiagnosticsTable(const Path& path, std::int64_t first_step,
                                   const std::vector<Diagnostic>& columns) {
  const std::string first_columns = "step,time,dt,";
  std::ifstream earlier(path);
  std::string line;
  if (std::getline(earlier, line) && !earlier.eof() && line.starts_with(first_columns)) {
    std::istringstream header(line.substr(first_columns.size()));
    for (std::string name; std::getline(header, name, ',');) names_.push_back(name);
  }
  const std::ptrdiff_t commas = std::ssize(names_) + 2;

  std::string padding;
  for (const Diagnostic& column : columns) {
    if (std::find(names_.begin(), names_.end(), column.name) != names_.end()) continue;
    names_.push_back(column.name);
    padding += ",nan";
  }

  std::string text = fmt::format("{}{}\n", first_columns, fmt::join(names_, ","));
  // A last line without its line end was cut off by a kill.
  while (std::getline(earlier, line) && !earlier.eof()) {
    const auto step = parse_number<std::int64_t>(line.substr(0, line.find(',')));
    if (!step || *step >= first_step || std::count(line.begin(), line.end(), ',') != commas) continue;
    text.append(line).append(padding).push_back('\n');
    has_earlier_rows_ = true;
  }
  write_file(path, text);
  file_.emplace(path, O_WRONLY);
}

void DiagnosticsTable::append(const Progress& progress, const std::vector<Diagnostic>& values) const {
  std::string row = fmt::format("{},{:.17g},{:.17g}", progress.steps, progress.time, progress.last_dt);
  for (const std::string& name : names_) {
    const auto found = std::find_if(values.begin(), values.end(),
                                    [&](const Diagnostic& value) { return value.name == name; });
    row += found == values.end() ? ",nan" : fmt::format(",{:.17g}", found->value);
  }
  file_->append(row + '\n');
}

}  // namespace billow
