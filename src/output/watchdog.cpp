#include "src/output/watchdog.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

namespace billow {

Watchdog::Watchdog(const Communicator& ranks, std::string message, int status, std::function<void()> tidy_up,
                   double patience_seconds) {
  // If a lower rank has met the error too, its abort arrives first and the message is printed once.
  const std::chrono::duration<double> patience(patience_seconds + 2 * std::log2(1 + ranks.rank()));
  watch_ = std::async(std::launch::async, [=, rank = ranks.rank(), message = std::move(message),
                                           tidy_up = std::move(tidy_up), off = called_off_.get_future()] {
    if (off.wait_for(patience) == std::future_status::ready) return;
    if (tidy_up) tidy_up();
    fmt::print(stderr, "billow: rank {}: {}\n", rank, message);
    Communicator::abort(status);
  });
}

}  // namespace billow
