#pragma once

#include "src/solver/discretisation.hpp"

namespace billow {

/// The columns of diagnostics.csv after step, time and dt. `state_names` are those of the form.
std::vector<Diagnostic> name_diagnostics(const Case& problem, const std::vector<std::string>& state_names,
                                         const Discretisation::Integrals& integrals,
                                         const Progress& progress);

}  // namespace billow
