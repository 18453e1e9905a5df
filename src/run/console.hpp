#pragma once

#include <memory>
#include <string>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/output/warning_log.hpp"

namespace billow {

enum class Verbosity {
  quiet,  ///< Warnings only.
  terse,  ///< Also the progress of a long run: for one run among many.
  full
};

/// What the user sees. Only the root rank prints, and a log that cannot be written never ends a run.
class Console {
 public:
  explicit Console(const Communicator& ranks, Verbosity verbosity = Verbosity::full);

  [[nodiscard]] Verbosity verbosity() const { return ranks_.is_root() ? verbosity_ : Verbosity::quiet; }

  /// To standard output, as it is, whatever the verbosity.
  void print(const std::string& text) const;
  /// The same for text that is a command's whole result. Throws OutputError if it is lost. Collective.
  void deliver(const std::string& text) const;
  /// A line to standard output, at full verbosity.
  void note(const std::string& line) const;
  /// Prints to standard error, and keeps the message for warnings() and for later snapshots. So it must be
  /// the same on any ranks, wherever the run is stopped.
  void warning(const std::string& message) const;
  /// The same for a warning about the machine or the folder, which snapshots do not keep.
  void job_warning(const std::string& message) const;
  /// The same for a warning about the command line, with which the list of every later console starts.
  void launch_warning(const std::string& message) const;
  /// Prints a warning and does not keep it.
  void print_warning(const std::string& message) const;
  void error(const std::string& message) const;

  /// What this console and its copies have warned of. Only the root rank's list is complete.
  [[nodiscard]] std::vector<std::string> warnings() const { return log_->printed(); }
  [[nodiscard]] WarningLog& log() const { return *log_; }

 private:
  Communicator ranks_;
  Verbosity verbosity_;
  std::shared_ptr<WarningLog> log_;
};

/// The width of the terminal; 0 if output goes to a log.
int terminal_columns();

}  // namespace billow
