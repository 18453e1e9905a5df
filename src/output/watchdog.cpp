#include "src/output/watchdog.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <thread>

namespace billow {
namespace {

/// Returns a wait that is longer on higher ranks. If a lower rank has met the error too, its abort arrives
/// first and the message is printed once.
std::chrono::duration<double> staggered(double seconds, int rank) {
  constexpr double seconds_per_doubling = 2;
  return std::chrono::duration<double>(seconds + seconds_per_doubling * std::log2(1 + rank));
}

[[noreturn]] void say_and_abort(int rank, const std::string& message, int status) {
  fmt::print(stderr, "billow: rank {}: {}\n", rank, message);
  Communicator::abort(status);
}

}  // namespace

Watchdog::Watchdog(const Communicator& ranks, std::string message, int status, std::function<void()> tidy_up,
                   double patience_seconds) {
  watch_ = std::async(std::launch::async, [=, rank = ranks.rank(), message = std::move(message),
                                           tidy_up = std::move(tidy_up), off = called_off_.get_future()] {
    if (off.wait_for(staggered(patience_seconds, rank)) == std::future_status::ready) return;
    tidy_up();
    say_and_abort(rank, message, status);
  });
}

void end_all_ranks(const Communicator& ranks, const std::string& message, int status) {
  std::this_thread::sleep_for(staggered(Watchdog::usual_patience_seconds, ranks.rank()));
  say_and_abort(ranks.rank(), message, status);
}

}  // namespace billow
