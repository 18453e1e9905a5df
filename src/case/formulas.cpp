#include "src/case/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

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

Formulas::Formulas(const Case& context, const std::vector<std::string>& expressions) {
  FormulaGraph graph(named_formulas(context));
  try {
    for (const std::string& formula : expressions) results_.push_back(graph.add(formula));
  } catch (const FormulaError& error) {
    throw InputError(error.culprit.empty() ? error.what() : error.culprit + ": " + error.what());
  }
  terms_ = graph.terms();
  for (const Term& term : terms_) values_.push_back(term.value);
}

void Formulas::evaluate(double x, double y, double t, std::span<double> values) {
  // Along a row of nodes only x changes, so the terms without it keep their values. Bits are compared, since
  // atan2 tells -0 from 0.
  const std::array point{x, y, t};
  const auto is_new = [&](int k) {
    return !point_ || std::bit_cast<std::uint64_t>(point[k]) != std::bit_cast<std::uint64_t>((*point_)[k]);
  };
  const bool new_x = is_new(0), new_y = is_new(1), new_t = is_new(2);
  point_ = point;
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const Term& term = terms_[k];
    if (!(new_x && term.uses_x) && !(new_y && term.uses_y) && !(new_t && term.uses_t)) continue;
    const auto [a, b, c] = term.arguments;
    values_[k] = term.operation <= Operation::t ? (term.uses_x ? x : (term.uses_y ? y : t))
                                                : apply(term.operation, values_[a], values_[b], values_[c]);
  }
  std::ranges::transform(results_, values.begin(), [&](int place) { return values_[place]; });
}

bool Formulas::depends_on_time() const {
  return std::ranges::any_of(results_, [&](int place) { return terms_[place].uses_t; });
}

}  // namespace billow
