#include "src/analysis/diagnostics.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "kernels/observe/diagnostic_columns.hpp"
#include "src/case/load.hpp"
#include "src/space/terms/boundary_columns.hpp"

namespace billow {

std::vector<std::string> total_names(const EquationInfo& equation, const Discretisation& space) {
  // On a sphere the totals are those of the Cartesian components, which only the state has names for.
  if (equation.space.is_sphere()) return space.state_names();
  std::vector<std::string> names(equation.advanced_planes);
  for (std::size_t k = 0; k < names.size(); ++k) names[k] = equation.variables[k].total;
  return names;
}

std::vector<Diagnostic> name_diagnostics(const Case& problem, const Discretisation& space,
                                         const Integrals& integrals, const Progress& progress) {
  const EquationInfo equation = equation_of(problem);
  const auto own = static_cast<int>(equation.first_tracer());
  const DiagnosticColumns columns{equation.advanced_planes};
  const auto of_variable = [&](int k, int (DiagnosticColumns::*column)(int) const) {
    return k < own ? integrals.flow[(columns.*column)(equation.variables[k].plane)]
                   : integrals.tracers[k - own][(DiagnosticColumns{1}.*column)(0)];
  };

  std::vector<Diagnostic> result;
  const std::vector<std::string> totals = total_names(equation, space);
  for (int k = 0; k < columns.n; ++k)
    result.push_back({totals[k], integrals.flow[DiagnosticColumns::total(k)]});
  for (int k = 0; k < equation.tracers; ++k)
    result.push_back({equation.variables[own + k].total, integrals.tracers[k][DiagnosticColumns::total(0)]});
  if (equation.entropy_is_energy) result.push_back({"energy", integrals.flow[columns.entropy()]});
  result.push_back({"entropy", integrals.flow[columns.entropy()]});
  if (equation.features.flow) result.push_back({"kinetic_energy", integrals.flow[columns.kinetic_energy()]});
  if (equation.features.flow && equation.space.axes == 2)
    result.push_back({"enstrophy", integrals.flow[columns.enstrophy()]});
  for (int k = 0; k < std::ssize(equation.variables); ++k) {
    const std::string& name = equation.variables[k].name;
    result.push_back({"min_" + name, 0 - of_variable(k, &DiagnosticColumns::negated_minimum)});
    result.push_back({"max_" + name, of_variable(k, &DiagnosticColumns::maximum)});
  }
  for (int k = 0; k < std::ssize(problem.exact); ++k) {
    const std::string& name = equation.variables[k].name;
    result.push_back({"l2_error_" + name, std::sqrt(of_variable(k, &DiagnosticColumns::squared_error))});
    result.push_back({"max_error_" + name, of_variable(k, &DiagnosticColumns::largest_error)});
  }
  if (problem.scheme.limiter != Limiter::none) result.push_back({"limited_share", progress.limited_fraction});

  auto force = integrals.forces.begin();
  for (const int boundary : counted_boundaries(problem, BoundaryClass::wall)) {
    for (int k = 0; k < equation.space.components; ++k)
      result.push_back({column_name(problem, std::string("force_") + "xyz"[k], boundary), *force++});
  }
  for (const std::string& name : space.budget_effects().outflow_columns)
    result.push_back({name, progress.running.at(name)});
  return result;
}

double value_of(const std::vector<Diagnostic>& columns, const std::string& name) {
  const auto found = std::ranges::find(columns, name, &Diagnostic::name);
  if (found == columns.end()) throw std::out_of_range("no column is named " + name);
  return found->value;
}

}  // namespace billow
