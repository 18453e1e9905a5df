#include "src/base/communicator.hpp"

#include <algorithm>
#include <cstdlib>

#include "src/base/errors.hpp"

// What is built from the primitives, with or without MPI.

namespace billow {

bool started_by_launcher() {
  const auto names = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PALS_RANKID"};
  return std::any_of(names.begin(), names.end(),
                     [](const char* name) { return std::getenv(name) != nullptr; });
}

Communicator Communicator::self() { return {0, 1}; }

double Communicator::max(double value) const {
  reduce({}, {&value, 1});
  return value;
}

void Communicator::together(const std::function<void()>& work) const {
  if (!is_parallel()) {
    work();
    return;
  }
  std::string failure;  // A letter for the kind of error, then its message.
  try {
    work();
  } catch (const InputError& error) {
    failure = std::string("I") + error.what();
  } catch (const OutputError& error) {
    failure = std::string("O") + error.what();
  } catch (const std::exception& error) {
    failure = std::string("R") + error.what();
  }
  const int first = size_ - static_cast<int>(max(failure.empty() ? 0 : size_ - rank_));
  if (first == size_) return;
  failure = broadcast(failure, first);
  if (failure[0] == 'I') throw InputError(failure.substr(1));
  if (failure[0] == 'O') throw OutputError(failure.substr(1));
  throw std::runtime_error(failure.substr(1));
}

}  // namespace billow
