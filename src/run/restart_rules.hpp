#pragma once

#include "src/output/snapshot.hpp"

namespace billow {

/// Throws InputError, naming each key, unless `problem` can go on from the file: the equation, the nodes and
/// the variables that are advanced must be the same, no data file may have changed, and the end must not have
/// passed. This function is collective.
void require_compatible(const SnapshotReader& file, const Case& problem, const Solver& solver,
                        const Communicator& ranks);

/// Returns whether the file's case differs from `problem` at most in its title, end time and output settings.
bool is_same_run(const SnapshotReader& file, const Case& problem);

}  // namespace billow
