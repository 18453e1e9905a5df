#pragma once

#include <functional>
#include <future>
#include <string>

#include "src/base/communicator.hpp"

namespace billow {

/// A watchdog guards against an error that perhaps only this rank has met, while the others wait for it in a
/// collective call. Unless it is destroyed in time, it calls `tidy_up`, prints the message and ends all
/// ranks.
class Watchdog {
 public:
  /// This is time enough for ranks that are not stranded to agree on an error.
  static constexpr double usual_patience_seconds = 3;

  Watchdog(const Communicator& ranks, std::string message, int status, std::function<void()> tidy_up,
           double patience_seconds = usual_patience_seconds);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog() { called_off_.set_value(); }

 private:
  std::promise<void> called_off_;
  std::future<void> watch_;
};

/// Prints the message and ends all ranks. A rank calls this when it has no way left to tell the others of an
/// error.
[[noreturn]] void end_all_ranks(const Communicator& ranks, const std::string& message, int status);

}  // namespace billow
