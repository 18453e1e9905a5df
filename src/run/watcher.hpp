#pragma once

#include <functional>

#include "include/billow/billow.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// Shows the solver's present state to a program's callback, and returns whether any rank asked to stop. This
/// function is collective, and what the callback throws on one rank is thrown on all.
bool show_step(const std::function<void(StepView&)>& callback, Solver& solver, const Communicator& ranks);

DiagnosticValues by_name(const std::vector<Diagnostic>& diagnostics);

}  // namespace billow
