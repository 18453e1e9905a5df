#pragma once

#include "include/billow/billow.hpp"
#include "src/output/recorder.hpp"
#include "src/run/console.hpp"

namespace billow {

/// Gives the solver its first state, from the file that `options.restart` leads to or from the initial data.
/// Throws InputError if the file will not do, or if results would be lost without `options.overwrite`. Writes
/// nothing. This function is collective.
Origin start_solver(Solver& solver, const Case& problem, const RunOptions& options, const Communicator& ranks,
                    const Console& console);

}  // namespace billow
