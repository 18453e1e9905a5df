#include "src/case/case_formulas.hpp"

#include <fmt/format.h>

#include "src/base/errors.hpp"
#include "src/case/keys.hpp"
#include "src/case/load.hpp"

namespace billow {
namespace {

FormulaGraph graph_of(const Case& problem) {
  std::map<std::string, std::string> named = problem.definitions;
  if (problem.equation.name.empty())
    return {named, {}, place_names(problem.shape.kind, problem.box.dimension), problem.data};
  const EquationInfo equation = equation_of(problem);
  for (std::size_t i = 0; i < problem.equation.parameters.size(); ++i) {
    named[equation.parameters.at(i).name] = fmt::format("{}", problem.equation.parameters[i]);
  }
  for (std::size_t i = 0; i < problem.equation.fixed_fields.size(); ++i) {
    named[equation.fixed_fields.at(i)] = problem.equation.fixed_fields[i];
  }
  for (std::size_t i = 0; i < problem.equation.forces.size(); ++i) {
    named.emplace(equation.forces.at(i).name, problem.equation.forces[i]);  // A definition hides it.
  }
  for (std::size_t i = 0; i < problem.initial.size(); ++i) {
    named[std::string(FormulaGraph::initial_prefix) + equation.variables.at(i).name] = problem.initial[i];
  }
  for (std::size_t i = 0; i < problem.equilibrium.size(); ++i)
    named["equilibrium." + equation.variables.at(i).name] = problem.equilibrium[i];
  for (const auto& [name, value] : diffusion_parameters(equation, problem.equation))
    named.emplace(name, fmt::format("{}", value));
  if (equation.has_surface) named["initial.level"] = initial_level;
  std::vector<std::string> variables(equation.planes);
  for (const auto& variable : equation.variables) variables[variable.plane] = variable.name;
  return {named, variables, place_names(problem.shape.kind, problem.box.dimension), problem.data};
}

}  // namespace

Formulas formulas_of(const Case& problem, const std::vector<std::string>& expressions) {
  return first_that_applies(problem, {{"1", expressions}});
}

Formulas first_that_applies(const Case& problem, const std::vector<Alternative>& alternatives) {
  FormulaGraph graph = graph_of(problem);
  std::vector<int> results;
  try {
    for (const std::string& formula : alternatives.back().expressions) results.push_back(graph.add(formula));
    for (auto earlier = alternatives.rbegin() + 1; earlier != alternatives.rend(); ++earlier) {
      const int condition = graph.add(earlier->where);
      for (std::size_t k = 0; k < results.size(); ++k)
        results[k] = graph.choose(condition, graph.add(earlier->expressions[k]), results[k]);
    }
  } catch (const FormulaError& error) {
    throw InputError(error.culprit.empty() ? error.what() : error.culprit + ": " + error.what());
  }
  return {graph.subexpressions(), results};
}

bool are_zero(const Case& problem, const std::vector<std::string>& expressions) {
  return std::ranges::all_of(formulas_of(problem, expressions).subexpressions(),
                             [](const Subexpression& part) { return part.is_constant() && part.value == 0; });
}

double constant_of(const Case& problem, const std::string& expression) {
  double value = 0;
  formulas_of(problem, {expression}).evaluate(0, 0, 0, {&value, 1});
  return value;
}

}  // namespace billow
