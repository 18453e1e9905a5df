#include "src/case/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/case/formula_graph.hpp"
#include "src/equations/catalogue.hpp"
#include "src/support/errors.hpp"

namespace billow {
namespace {

std::map<std::string, std::string> named_formulas(const Case& context) {
  std::map<std::string, std::string> named = context.definitions;
  if (context.equation.name.empty()) return named;
  const EquationDescription& equation = describe_equation(context.equation.name, context.mesh.dimension);
  for (std::size_t i = 0; i < context.equation.parameters.size(); ++i) {
    named[equation.parameters.at(i).name] = fmt::format("{}", context.equation.parameters[i]);
  }
  for (std::size_t i = 0; i < context.equation.fixed_fields.size(); ++i) {
    named[equation.fixed_fields.at(i)] = context.equation.fixed_fields[i];
  }
  for (std::size_t i = 0; i < context.initial.size(); ++i) {
    named[std::string(FormulaGraph::initial_prefix) + equation.variables.at(i).name] = context.initial[i];
  }
  return named;
}

}  // namespace

struct Formulas::Compiled {
  explicit Compiled(const Case& context) : graph(named_formulas(context)) {}

  FormulaGraph graph;
  std::vector<const FormulaGraph::Term*> results;
};

Formulas::Formulas(const Case& context, const std::vector<std::string>& expressions)
    : compiled_(std::make_unique<Compiled>(context)) {
  try {
    for (const std::string& formula : expressions)
      compiled_->results.push_back(&compiled_->graph.add(formula));
  } catch (const FormulaError& error) {
    throw InputError(error.culprit.empty() ? error.what() : error.culprit + ": " + error.what());
  }
}

Formulas::Formulas(Formulas&&) noexcept = default;
Formulas& Formulas::operator=(Formulas&&) noexcept = default;
Formulas::~Formulas() = default;

void Formulas::evaluate(double x, double y, double t, std::span<double> values) {
  compiled_->graph.evaluate(x, y, t);
  std::ranges::transform(compiled_->results, values.begin(), &FormulaGraph::Term::value);
}

bool Formulas::depends_on_time() const {
  return std::ranges::any_of(compiled_->results, &FormulaGraph::Term::uses_t);
}

}  // namespace billow
