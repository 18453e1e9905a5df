#pragma once

#include <string>
#include <vector>

namespace billow {

/// The warnings of a run over all of its jobs, each one once. summary.json lists them all. Snapshots keep
/// those that say something of the results, so that they outlast a kill.
class WarningLog {
 public:
  enum class Subject {
    results,  ///< The warning is the same on any ranks, wherever the run is stopped.
    input,    ///< Every job that reads the same case finds the warning again.
    job       ///< The warning is about the machine or the folder, and no snapshot may depend on those.
  };

  /// `place` is the file and line that were printed before the message, if any.
  void add(Subject subject, const std::string& message, const std::string& place = "");

  /// Puts first the warnings of the snapshot that the run goes on from. If the case is still the snapshot's,
  /// whatever else this job has said of its input is due to the job, and stays out of later snapshots.
  void inherit(const std::string& from_snapshot, bool is_same_case);
  /// Adds the warnings of an earlier job's summary that are not known yet.
  void inherit_printed(const std::vector<std::string>& from_summary);

  [[nodiscard]] std::vector<std::string> printed() const;
  /// Returns the text that a snapshot keeps. It is empty if there is nothing to keep.
  [[nodiscard]] std::string for_snapshot() const;

 private:
  struct Entry {
    Subject subject;
    std::string printed;
    std::string portable_text;  ///< The message without what depends on where the case and its files lie.
  };
  std::vector<Entry> entries_;
};

}  // namespace billow
