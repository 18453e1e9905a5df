#pragma once

#include <optional>

#include "src/output/csv_table.hpp"
#include "src/output/output_folder.hpp"
#include "src/output/summary.hpp"
#include "src/output/warning_log.hpp"
#include "src/output/xdmf.hpp"

namespace billow {

/// Where a run starts, as far as its files are concerned.
struct Origin {
  std::optional<SnapshotHeader> header;  ///< Of the file that it goes on from, if any.
  bool continues_folder{false};          ///< On the root: the folder holds the past of this run, which stays.
  bool file_is_in_place{false};          ///< That file is in the folder, under its own name.
  std::vector<SeriesEntry> earlier;      ///< On the root: the folder's snapshots up to that file.
  std::vector<Path> own_files;           ///< On the root: what check_folder() has returned.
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
  void write_rows_if_due();  ///< Of the gauges too.
  void write_snapshot();     ///< With a row.
  void write_restart_file();

  void finish(const Summary& summary);

  /// The file that holds the newest saved state.
  [[nodiscard]] const Path& newest_file() const { return newest_file_; }
  /// On the root: a warning for each edited table that has been copied aside.
  [[nodiscard]] const std::vector<std::string>& kept_aside() const { return kept_aside_; }
  /// Wall time spent on files.
  [[nodiscard]] double seconds() const { return seconds_; }
  /// The longest that one snapshot or restart file took.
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
  SnapshotHeader header_;  ///< What every file has in common.

  std::optional<CsvTable> table_, gauges_;  ///< On the root, as is the series.
  std::vector<SeriesEntry> series_;
  std::size_t series_on_disk_{0};
  std::vector<std::string> kept_aside_;

  std::int64_t next_index_{0};
  std::int64_t row_step_{-1}, snapshot_step_{-1}, saved_step_{-1};
  Path newest_file_;
  double seconds_{0}, longest_save_{0};
};

}  // namespace billow
