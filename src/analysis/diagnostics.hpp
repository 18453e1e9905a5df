#pragma once

#include <string>
#include <vector>

#include "src/analysis/diagnostic.hpp"
#include "src/equations/equation_info.hpp"
#include "src/space/discretisation.hpp"
#include "src/time/progress.hpp"

namespace billow {

/// Returns the name of the integral of each advanced plane. The tracers are not among those.
std::vector<std::string> total_names(const EquationInfo& equation, const Discretisation& space);

/// Returns the columns of diagnostics.csv after step, time and dt, without those that Budgets gives.
std::vector<Diagnostic> name_diagnostics(const Case& problem, const Discretisation& space,
                                         const Integrals& integrals, const Progress& progress);

/// Returns the value of one column. Throws std::out_of_range if there is none of that name.
double value_of(const std::vector<Diagnostic>& columns, const std::string& name);

}  // namespace billow
