#include "src/case/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/support/errors.hpp"

namespace billow {
namespace {

FormulaGraph graph_of(const Case& context) {
  std::map<std::string, std::string> named = context.definitions;
  if (context.equation.name.empty()) return {named, {}, place_names(context.shape.kind), context.data};
  const EquationDescription equation = equation_of(context);
  for (std::size_t i = 0; i < context.equation.parameters.size(); ++i) {
    named[equation.parameters.at(i).name] = fmt::format("{}", context.equation.parameters[i]);
  }
  for (std::size_t i = 0; i < context.equation.fixed_fields.size(); ++i) {
    named[equation.fixed_fields.at(i)] = context.equation.fixed_fields[i];
  }
  for (std::size_t i = 0; i < context.equation.forces.size(); ++i) {
    named.emplace(equation.forces.at(i).name, context.equation.forces[i]);  // A definition hides it.
  }
  for (std::size_t i = 0; i < context.initial.size(); ++i) {
    named[std::string(FormulaGraph::initial_prefix) + equation.variables.at(i).name] = context.initial[i];
  }
  for (std::size_t i = 0; i < context.equilibrium.size(); ++i)
    named["equilibrium." + equation.variables.at(i).name] = context.equilibrium[i];
  for (const auto& [name, value] : diffusion_parameters(equation, context.equation))
    named.emplace(name, fmt::format("{}", value));
  if (has_level(equation)) named["initial.level"] = initial_level;
  std::vector<std::string> variables(equation.planes);
  for (const auto& variable : equation.variables) variables[variable.plane] = variable.name;
  return {named, variables, place_names(context.shape.kind), context.data};
}

}  // namespace

Formulas::Formulas(const Case& context, const std::vector<std::string>& expressions)
    : Formulas(first_that_applies(context, {{"1", expressions}})) {}

Formulas Formulas::first_that_applies(const Case& context, const std::vector<Alternative>& alternatives) {
  FormulaGraph graph = graph_of(context);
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
  return {graph.terms(), results};
}

Formulas::Formulas(std::vector<Term> terms, std::vector<int> results) : results_(std::move(results)) {
  std::vector<bool> is_needed(terms.size());
  for (const int result : results_) is_needed[result] = true;
  for (auto k = std::ssize(terms) - 1; k >= 0; --k) {
    if (!is_needed[k] || terms[k].is_input()) continue;
    for (const int argument : terms[k].arguments) is_needed[argument] = true;
  }
  std::vector<int> places(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (!is_needed[k]) continue;
    places[k] = static_cast<int>(terms_.size());
    for (int& argument : terms_.emplace_back(terms[k]).arguments) argument = places[argument];
    values_.push_back(terms[k].value);
  }
  for (int& result : results_) result = places[result];
}

Formulas Formulas::with_results(std::vector<int> results) const { return {terms_, std::move(results)}; }

void Formulas::evaluate(const Place& place, double t, std::span<double> values) {
  update(place, t);
  if (!uncovered_.empty()) require_data(false);
  std::ranges::transform(results_, values.begin(), [&](int result) { return values_[result]; });
}

void Formulas::require_series_at(const Place& place, double t) {
  update(place, t);
  if (!uncovered_.empty()) require_data(true);
}

/// A branch that is not taken may lack its data.
void Formulas::require_data(bool in_time) const {
  std::vector<bool> is_needed(terms_.size());
  for (const int result : results_) is_needed[result] = true;
  for (auto k = static_cast<int>(terms_.size()) - 1; k >= 0; --k) {
    const Term& term = terms_[k];
    if (!is_needed[k] || !term.uses_data) continue;
    const auto [a, b, c] = term.arguments;
    const bool is_series_in_time = term.operation == Operation::series && term.uses_t;
    if (uncovered_.contains(k) && !term.uses_state && is_series_in_time == in_time)
      throw InputError(term.table->label + ": " + term.table->objection(values_[a], values_[b]));
    const bool holds = values_[a] != 0;
    is_needed[a] = true;
    if (term.operation == Operation::select) {
      is_needed[holds ? b : c] = true;
    } else if (term.operation != (holds ? Operation::either : Operation::both)) {
      is_needed[b] = true;
    }
  }
}

void Formulas::update(const Place& place, double t) {
  // Along a row of nodes only x changes, so the terms without it keep their values. Bits are compared, since
  // atan2 tells -0 from 0.
  const auto differ = [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) != std::bit_cast<std::uint64_t>(b);
  };
  unsigned moved = 0;
  for (unsigned k = 0; k < place.size(); ++k)
    moved |= !place_ || differ(place[k], (*place_)[k]) ? 1U << k : 0;
  const bool new_t = !place_ || differ(t, time_);
  const bool is_first = !place_;
  place_ = place;
  time_ = t;
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const Term& term = terms_[k];
    const bool is_due =
        (moved & term.uses_place) != 0 || (new_t && term.uses_t) || (is_first && term.uses_data);
    if (!is_due) continue;
    const auto [a, b, c] = term.arguments;
    if (term.is_look_up()) {
      if (!term.table) throw std::logic_error("the files of [data] have not been read");
      const DataTable::Reading reading = term.table->at(values_[a], values_[b]);
      values_[k] = reading.value;
      uncovered_.erase(static_cast<int>(k));
      if (!reading.is_covered) uncovered_.insert(static_cast<int>(k));
    } else {
      values_[k] = term.is_input() ? (term.uses_t ? t : place[static_cast<std::size_t>(term.value)])
                                   : apply(term.operation, values_[a], values_[b], values_[c]);
    }
  }
}

bool Formulas::is_constant() const { return std::ranges::all_of(terms_, &Term::is_constant); }

bool Formulas::depends_on_time() const {
  return std::ranges::any_of(results_, [&](int place) { return terms_[place].uses_t; });
}

}  // namespace billow
