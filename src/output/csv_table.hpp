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

/// Returns the indices of the columns that a user has added: those that neither this run nor a run of another
/// case would write.
std::vector<std::size_t> added_columns(const SavedTable& table, const std::vector<Diagnostic>& columns);

/// The writer of diagnostics.csv or gauges.csv. Only one rank has one.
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
  /// Returns a warning that says where the earlier file was copied to, if it was copied aside.
  [[nodiscard]] const std::optional<std::string>& kept_aside() const { return kept_aside_; }
  void append(std::string first_values, const std::vector<Diagnostic>& values) const;
  void flush() const { file_->flush(); }

 private:
  std::vector<std::string> names_;  ///< The names of the columns that follow the first columns.
  std::optional<OpenFile> file_;
  bool has_earlier_rows_{false};
  std::optional<std::string> kept_aside_;
};

}  // namespace billow
