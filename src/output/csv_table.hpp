#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/output/files.hpp"
#include "src/output/saved_table.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// The columns that diagnostics.csv and gauges.csv begin with.
inline const std::vector<std::string> first_diagnostics_columns{"step", "time", "dt"};
inline const std::vector<std::string> first_gauges_columns{"time"};

/// The places of the columns that neither this run nor one of another case would write.
std::vector<std::size_t> added_columns(const SavedTable& table, const std::vector<Diagnostic>& columns);

/// diagnostics.csv or gauges.csv, for one rank to write.
class CsvTable {
 public:
  struct Start {
    double key;    ///< The step or the time that the run goes on from.
    bool has_row;  ///< Whether an earlier job may have written a row for it.
  };
  /// Keeps the rows of an existing file from before the start. If the run now has other columns than they
  /// have, the table gets both sets, with `nan` where a row has no value. A file that says anything which the
  /// run can neither keep nor write again is first copied aside.
  CsvTable(const Path& path, const std::vector<std::string>& first_columns, Start start,
           const std::vector<Diagnostic>& columns);

  [[nodiscard]] bool has_earlier_rows() const { return has_earlier_rows_; }
  /// A warning that says where that copy is, if one was made.
  [[nodiscard]] const std::optional<std::string>& kept_aside() const { return kept_aside_; }
  void append(std::string first_values, const std::vector<Diagnostic>& values) const;
  void flush() const { file_->flush(); }

 private:
  std::vector<std::string> names_;  ///< After the first columns.
  std::optional<OpenFile> file_;
  bool has_earlier_rows_{false};
  std::optional<std::string> kept_aside_;
};

}  // namespace billow
