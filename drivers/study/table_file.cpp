#include "drivers/study/table_file.hpp"

#include <algorithm>
#include <sstream>

#include "src/base/encoding.hpp"
#include "src/data/cells.hpp"
#include "src/output/ownership.hpp"

namespace billow {
namespace {

/// Returns whether every column is a study's, and every row ends with the folder of its run.
bool is_as_written(const std::string& bytes) {
  std::istringstream lines(bytes);
  std::string line;
  std::getline(lines, line);
  const std::string fixed = ",status,time,steps,rhs_evaluations,nodes,stepping_seconds,";
  const std::size_t start = line.find(fixed);
  if (start == std::string::npos || !line.ends_with(",folder")) return false;
  const auto is_key = [](const std::string& name) {
    return name.find('.') != std::string::npos || name == "title";
  };
  const auto is_result = [](const std::string& name) {
    return name == "spacing" || name == "folder" || name.starts_with("l2_") || name.starts_with("max_");
  };
  if (!std::ranges::all_of(split_cells(line.substr(0, start), ','), is_key) ||
      !std::ranges::all_of(split_cells(line.substr(start + fixed.size()), ','), is_result))
    return false;
  const std::size_t columns = split_cells(line, ',').size();
  while (std::getline(lines, line)) {
    const std::vector<std::string> cells = split_cells(line, ',');
    if (cells.size() != columns || !cells.back().starts_with("run_")) return false;
  }
  return true;
}

}  // namespace

TableFile check_table_file(const Path& path) {
  if (is_vacant(path)) return TableFile::replaceable;
  std::error_code ignored;
  const std::string bytes = is_regular_file(path, ignored) ? read_file(path) : "";
  if (is_as_written(bytes)) return TableFile::replaceable;
  const std::string text = decode_text(bytes).text;
  for (const char* column : {"status", "rhs_evaluations", "stepping_seconds", "folder"}) {
    if (text.find(column) == std::string::npos) refuse_to_replace(path);
  }
  return TableFile::edited;
}

}  // namespace billow
