#pragma once

#include <stdexcept>

namespace billow {

/// A bad command line, case or restart file. The message is complete, for the user to read.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Output could not be written.
struct OutputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace billow
