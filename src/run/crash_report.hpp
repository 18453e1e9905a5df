#pragma once

#include <string>

#include "src/case/case.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// Says when and where the run crashed and in which variable, and suggests flags to try. `saved` is the file
/// with the last good state, and may be empty.
std::string crash_report(const Case& problem, const Progress& progress, const Crash& crash,
                         const std::string& saved);

}  // namespace billow
