#include "src/run/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "src/base/errors.hpp"

namespace billow {
namespace {

bool put(std::FILE* stream, const std::string& text) {
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
}

WarningLog& launch_warnings() {
  static WarningLog log;
  return log;
}

}  // namespace

Console::Console(const Communicator& ranks, Verbosity verbosity)
    : ranks_(ranks), verbosity_(verbosity), log_(std::make_shared<WarningLog>(launch_warnings())) {}

void Console::print(const std::string& text) const {
  if (ranks_.is_root()) put(stdout, text);
}

void Console::deliver(const std::string& text) const {
  ranks_.together([&] {
    if (ranks_.is_root() && !put(stdout, text)) throw OutputError("cannot write to standard output");
  });
}

void Console::note(const std::string& line) const {
  if (verbosity_ == Verbosity::full) print(line + '\n');
}

void Console::warning(const std::string& message) const {
  log_->add(WarningLog::Subject::results, message);
  print_warning(message);
}

void Console::job_warning(const std::string& message) const {
  log_->add(WarningLog::Subject::job, message);
  print_warning(message);
}

void Console::launch_warning(const std::string& message) const {
  launch_warnings().add(WarningLog::Subject::job, message);
  job_warning(message);
}

void Console::print_warning(const std::string& message) const {
  if (ranks_.is_root()) put(stderr, "billow: warning: " + message + '\n');
}

void Console::error(const std::string& message) const {
  if (ranks_.is_root()) put(stderr, "billow: " + message + (message.ends_with('\n') ? "" : "\n"));
}

int terminal_columns() {
  // mpirun gives its ranks a terminal for standard output wherever that goes, but not for standard error.
  if (isatty(STDOUT_FILENO) == 0 || isatty(STDERR_FILENO) == 0) return 0;
  if (const char* kind = std::getenv("TERM"); kind != nullptr && std::string(kind) == "dumb") return 0;
  constexpr int default_columns = 80;
  winsize size{};
  const bool is_known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return is_known ? size.ws_col : default_columns;
}

}  // namespace billow
