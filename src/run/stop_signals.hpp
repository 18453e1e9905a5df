#pragma once

#include <csignal>
#include <utility>
#include <vector>

namespace billow {

/// While an object of this class lives, SIGTERM, SIGUSR1 and SIGINT only leave a request to stop; a second
/// SIGINT ends the process. A closed pipe or a limit on file size fails a write instead of ending the
/// process. The objects may nest.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  /// Returns whether this process has had SIGTERM, SIGUSR1 or SIGINT.
  static bool received();

 private:
  void handle(int signal, void (*handler)(int), unsigned flags = 0);

  std::vector<std::pair<int, struct sigaction>> previous_;
};

}  // namespace billow
