#pragma once

#include <optional>

#include "src/output/csv_table.hpp"
#include "src/output/output_folder.hpp"
#include "src/output/summary.hpp"
#include "src/output/warning_log.hpp"
#include "src/output/xdmf.hpp"

namespace billow {

/// Where a run starts, as far as its files are concerned. Only the root knows `continues_folder`, `earlier`
/// and `own_files`.
struct Origin {
  std::optional<SnapshotHeader> header;  ///< The header of the file that the run restarts from, if any.
  bool continues_folder{false};          ///< The folder holds the past of this run, which stays.
  bool file_is_in_place{false};          ///< The restart's file is in the folder, under its own name.
  std::vector<SeriesEntry> earlier;      ///< The folder's snapshots up to the restart's file.
  std::vector<Path> own_files;           ///< The files that check_folder() has returned.
};

/// Writes a run's files, in an order that leaves a folder fit to restart from whenever it is cut off.
/// Every function but the accessors is collective and throws OutputError.
class Recorder {
 public:
  /// Clears the folder of all that does not lead up to the solver's present state, and records that state.
  /// Each snapshot keeps what `warnings` holds when it is written.
  Recorder(OutputFolder folder, const Case& problem, Solver& solver, const Communicator& ranks, Origin origin,
           const WarningLog& warnings);

  // Each of these records the present state, unless that has been done.
  void write_row();
  void write_rows_if_due();  ///< Writes the rows of the diagnostics and the gauges that are due.
  void write_snapshot();     ///< Writes a row of the diagnostics too.
  void write_restart_file();

  void finish(const Summary& summary);

  /// Returns the file that holds the newest saved state.
  [[nodiscard]] const Path& newest_file() const { return newest_file_; }
  /// Returns, on the root, a warning for each edited table that has been copied aside.
  [[nodiscard]] const std::vector<std::string>& kept_aside() const { return kept_aside_; }
  /// Returns the wall time spent on files.
  [[nodiscard]] double seconds() const { return seconds_; }
  /// Returns the longest time that one snapshot or restart file took.
  [[nodiscard]] double longest_save() const { return longest_save_; }

 private:
  void on_root(const std::function<void()>& work);
  void clear_folder(const std::vector<Path>& own_files, const std::vector<Diagnostic>& columns);
  void save(bool in_series);
  void flush_tables();
  [[nodiscard]] bool are_gauges_due() const;
  void write_mesh();
  void write_series();

  OutputFolder folder_;
  const Case& problem_;
  Solver& solver_;
  Communicator ranks_;
  const WarningLog& warnings_;
  SnapshotHeader header_;  ///< The part of the header that every file has in common.

  std::optional<CsvTable> table_, gauges_;  ///< Only the root has the tables and the series.
  std::vector<SeriesEntry> series_;
  std::size_t series_on_disk_{0};
  std::vector<std::string> kept_aside_;

  std::int64_t next_index_{0};
  std::int64_t row_step_{-1}, snapshot_step_{-1}, saved_step_{-1};
  Path newest_file_;
  double seconds_{0}, longest_save_{0};
};

}  // namespace billow
