#pragma once

#include "kernels/equations/description.hpp"
#include "src/solver/discretisation.hpp"

namespace billow {

/// The names of the integrals of the conserved quantities, without the tracers.
std::vector<std::string> total_names(const EquationDescription& equation,
                                     const std::vector<std::string>& state_names);

/// The columns of diagnostics.csv after step, time and dt, but for those of the budgets. `state_names` are
/// those of the form.
std::vector<Diagnostic> name_diagnostics(const Case& problem, const std::vector<std::string>& state_names,
                                         const Discretisation::Integrals& integrals,
                                         const Progress& progress);

}  // namespace billow
