#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "src/time/progress.hpp"

namespace billow {

/// The warnings that a solver has for its user, until they are fetched. All ranks have the same.
class Findings {
 public:
  void add(std::string message) { messages_.push_back(std::move(message)); }

  /// Adds message(), unless the run has had a warning of this kind. That is noted in `running`, which
  /// outlasts a restart.
  void add_once(Progress::Accounts& running, const std::string& kind,
                const std::function<std::string()>& message) {
    if (running.try_emplace("warned of " + kind, 1).second) add(message());
  }

  std::vector<std::string> take() { return std::exchange(messages_, {}); }

 private:
  std::vector<std::string> messages_;
};

}  // namespace billow
