#pragma once

#include <cstdint>
#include <map>

#include "src/output/files.hpp"
#include "src/output/snapshot.hpp"

namespace billow {

/// The names of a run's files. It touches no file of any other name, and is for one rank to use.
class OutputFolder {
 public:
  explicit OutputFolder(Path path) : path_(std::move(path)) {}

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] Path snapshot(std::int64_t index) const;
  [[nodiscard]] Path restart_file(std::int64_t step) const;
  /// Returns the snapshot or restart file that has this header.
  [[nodiscard]] Path file_for(const SnapshotHeader& header) const;
  [[nodiscard]] Path diagnostics() const { return path_ / "diagnostics.csv"; }
  [[nodiscard]] Path gauges() const { return path_ / "gauges.csv"; }
  [[nodiscard]] Path series() const { return path_ / "solution.xdmf"; }
  [[nodiscard]] Path mesh() const;
  [[nodiscard]] Path mesh_copy() const;
  [[nodiscard]] Path summary() const { return path_ / "summary.json"; }

  /// Returns the indices of the snapshots that exist, in rising order.
  [[nodiscard]] std::vector<std::int64_t> snapshots() const;
  /// Returns the steps of the restart files that exist, in rising order.
  [[nodiscard]] std::vector<std::int64_t> restart_files() const;
  [[nodiscard]] bool has_results() const;

  /// Removes what a run writes after the file that has this header, but for rows of the tables.
  void discard_after(const SnapshotHeader& header) const;
  /// Removes the snapshots, the series, the summary and the diagnostics, and before them `others`.
  void discard_all(const std::vector<Path>& others) const;
  void keep_newest_restart_files(int count) const;

 private:
  [[nodiscard]] std::vector<std::string> file_names() const;

  Path path_;
};

}  // namespace billow
