#pragma once

#include <string>
#include <vector>

#include "src/output/output_folder.hpp"

namespace billow {

/// How a case differs from the one that wrote the file which it goes on from.
struct CaseChanges {
  std::vector<std::string> keys;  ///< All keys whose values differ.
  /// The keys and sections whose change shows only in steps yet to come.
  std::vector<std::string> need_steps;
  bool has_other_initial_data{false};
  /// These warn of changes that make the results mean something other than they seem to.
  std::vector<std::string> warnings;
};

/// Compares the case with the file's. The file must have passed require_compatible(). `initial` is the
/// function that takes the place of [initial], if any. This function is collective, and gives the same answer
/// on all ranks.
CaseChanges find_changes(const SnapshotReader& file, const Case& problem, const PointFunction& initial,
                         const Mesh& mesh, const Communicator& ranks);

/// Returns the entries of [data] that no longer hold what they held when the header was written.
std::vector<std::string> changed_data(const SnapshotHeader& header, const Case& problem);

/// Returns the keys of the case's files that have changed since the folder's last snapshot. Only one rank
/// calls this function.
std::vector<std::string> changed_files(const OutputFolder& folder, const Case& problem);

}  // namespace billow
