#include "drivers/selftest/reference.hpp"

#include <sstream>

#include "src/base/plain_text.hpp"
#include "src/case/load.hpp"

namespace billow {
namespace {

std::string reference_text(const std::string& name) {
  for (const auto& [file, text] : reference_texts()) {
    if (file == name) return std::string(text);
  }
  return find_builtin_case(name)->text;
}

}  // namespace

Case load_reference_case(const std::string& name, const std::vector<std::string>& overrides) {
  return parse_case(reference_text(name), name, overrides);
}

double ReferenceRow::number(const std::string& column) const {
  return parse_number<double>(cells.at(column)).value();
}

Case ReferenceRow::problem() const {
  std::map<std::string, std::string> keys{{"scheme", "scheme.name"},
                                          {"family", "operator.family"},
                                          {"order", "operator.order"},
                                          {"blocks", "mesh.blocks"},
                                          {"end", "time.end"}};
  if (cells.at("family") != "dg") keys["nodes"] = "operator.nodes";
  std::vector<std::string> overrides;
  for (const auto& [column, key] : keys) {
    if (cells.contains(column)) overrides.push_back(key + "=" + cells.at(column));
  }
  return load_reference_case(cells.at("case"), overrides);
}

std::vector<ReferenceRow> reference_rows(const std::string& table, const std::string& case_name) {
  std::istringstream lines(reference_text(table));
  std::string header;
  std::getline(lines, header);
  std::vector<ReferenceRow> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream columns(header);
    std::istringstream cells(line);
    ReferenceRow row;
    for (std::string column, cell; std::getline(columns, column, ',') && std::getline(cells, cell, ',');) {
      if (!cell.empty()) row.cells[column] = cell;
    }
    if (row.cells.at("case") == case_name) rows.push_back(row);
  }
  return rows;
}

}  // namespace billow
