#pragma once

#include <memory>
#include <string>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/output/warning_log.hpp"

namespace billow {

enum class Verbosity {
  quiet,  ///< Only warnings are printed.
  terse,  ///< The progress of a long run is printed too. This suits one run among many.
  full
};

/// What the user sees. Only the root rank prints, and a log that cannot be written never ends a run.
class Console {
 public:
  explicit Console(const Communicator& ranks, Verbosity verbosity = Verbosity::full);

  [[nodiscard]] Verbosity verbosity() const { return ranks_.is_root() ? verbosity_ : Verbosity::quiet; }

  /// Prints the text to standard output as it is, whatever the verbosity.
  void print(const std::string& text) const;
  /// Prints to standard output a text that is a command's whole result. Throws OutputError if it is lost.
  /// This function is collective.
  void deliver(const std::string& text) const;
  /// Prints a line to standard output, but only at full verbosity.
  void note(const std::string& line) const;
  /// Prints a warning to standard error, and keeps the message for warnings() and for later snapshots. So it
  /// must be the same on any ranks, wherever the run is stopped.
  void warning(const std::string& message) const;
  /// Prints a warning about the machine or the folder, and keeps it for warnings() but not for snapshots.
  void job_warning(const std::string& message) const;
  /// Prints a warning about the command line, and keeps it for warnings() of this and every later console.
  void launch_warning(const std::string& message) const;
  /// Prints a warning and does not keep it.
  void print_warning(const std::string& message) const;
  void error(const std::string& message) const;

  /// Returns what this console and its copies have warned of. Only the root rank's list is complete.
  [[nodiscard]] std::vector<std::string> warnings() const { return log_->printed(); }
  [[nodiscard]] WarningLog& log() const { return *log_; }

 private:
  Communicator ranks_;
  Verbosity verbosity_;
  std::shared_ptr<WarningLog> log_;
};

/// Returns the width of the terminal, or 0 if output goes to a log.
int terminal_columns();

}  // namespace billow
