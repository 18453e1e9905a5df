#pragma once

#include "include/billow/billow.hpp"
#include "src/base/errors.hpp"
#include "src/base/exit_codes.hpp"

namespace billow {

/// Calls `work`, and turns its InputError or OutputError into the public Error.
template <class Work>
auto with_exit_status(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw Error(error.what(), exit_status::bad_input);
  } catch (const OutputError& error) {
    throw Error(error.what(), exit_status::cannot_write);
  }
}

}  // namespace billow
