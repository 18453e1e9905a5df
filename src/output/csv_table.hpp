#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/output/files.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// diagnostics.csv or gauges.csv, for one rank to write.
class CsvTable {
 public:
  /// Keeps those whole rows of an existing file whose first value is below `start`. If the run now has other
  /// columns than they have, the table gets both sets, with `nan` where a row has no value.
  CsvTable(const Path& path, const std::string& first_columns, double start,
           const std::vector<Diagnostic>& columns);

  [[nodiscard]] bool has_earlier_rows() const { return has_earlier_rows_; }
  void append(std::string first_values, const std::vector<Diagnostic>& values) const;
  void flush() const { file_->flush(); }

 private:
  std::vector<std::string> names_;  ///< After the first columns.
  std::optional<OpenFile> file_;
  bool has_earlier_rows_{false};
};

}  // namespace billow
