#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "src/base/errors.hpp"
#include "src/case/data/load_data.hpp"
#include "src/output/files.hpp"
#include "src/solver/solver.hpp"

// Snapshots and restart files, which share one format.

namespace billow {

class Hdf5File;

/// All of a snapshot but its arrays.
struct SnapshotHeader {
  std::string case_text;  ///< The resolved case.
  Progress progress;
  std::int64_t next_index{0};  ///< Of the run's next snapshot after this file.
  std::int64_t in_series{0};   ///< 1 for a snapshot, whose index is next_index − 1; 0 for a restart file.
  std::vector<std::string> field_names, state_names;
  std::int64_t format_version{1};
  std::string
      fingerprints{};  ///< A line for mesh.file and each entry of [data] in use: its name, and its file's.
  Georeference georeference{};  ///< Written for other programs, and not read.
  std::string warnings{};       ///< WarningLog::for_snapshot(). The root's is written.
};

/// Writes the solver's present state, with one array in memory at a time. The bytes do not depend on the
/// number of ranks. Collective; throws OutputError.
void write_snapshot(const Path& path, const SnapshotHeader& header, Solver& solver,
                    const Communicator& ranks);

/// A file that is not, or is no longer, what Billow wrote.
struct DamagedFile : InputError {
  using InputError::InputError;
};

/// Every function but the accessors is collective, and throws DamagedFile on all ranks or none.
class SnapshotReader {
 public:
  /// Reads and verifies the header. Throws a plain InputError for the format of a later release.
  SnapshotReader(Path path, const Communicator& ranks);
  ~SnapshotReader();

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const SnapshotHeader& header() const { return header_; }
  /// Equal for files of equal content.
  [[nodiscard]] std::int64_t checksum() const { return checksum_; }

  /// Reads every array, to compare them with the checksum. The mesh must be that of the file's case.
  void verify(const Mesh& mesh) const;
  /// Whether its nodes are those of a mesh that lists blocks, to rounding, in this rank's window. Not
  /// collective.
  [[nodiscard]] bool has_nodes_of(const Mesh& mesh) const;
  [[nodiscard]] Field state(const Mesh& mesh, int component) const;
  [[nodiscard]] Field field(const Mesh& mesh, const std::string& name) const;
  /// Whether it has these values as that field, to rounding. Not collective.
  [[nodiscard]] bool has_field(const Mesh& mesh, const std::string& name, const Field& values) const;

 private:
  void reading(const std::function<void()>& work) const;

  Path path_;
  Communicator ranks_;
  std::unique_ptr<Hdf5File> file_;
  SnapshotHeader header_;
  std::int64_t checksum_{0};
};

/// The case that wrote the file, without the content of its files. Not collective.
Case case_of(const SnapshotReader& file);

}  // namespace billow
