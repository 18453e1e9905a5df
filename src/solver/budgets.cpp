#include "src/solver/budgets.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "src/case/case_formulas.hpp"
#include "src/solver/diagnostics.hpp"
#include "src/solver/side_columns.hpp"

namespace billow {
namespace {

bool are_zero(const Case& problem, const std::vector<std::string>& texts) {
  return std::ranges::all_of(formulas_of(problem, texts).subexpressions(),
                             [](const Subexpression& term) { return term.is_constant() && term.value == 0; });
}

template <class Test>
bool has_part(const Case& problem, const Test& test) {
  return std::ranges::any_of(problem.boundary,
                             [&](const auto& side) { return std::ranges::any_of(side, test); });
}

/// Whether anything pushes on a flow that the budgets do not count.
bool has_uncounted_forces(const Case& problem, const Mesh& mesh) {
  if (has_part(problem, [](const BoundaryPart& part) { return part.is_wall(); })) return true;
  if (mesh.geometry->has_rotated_joins) return true;
  if (!equation_of(problem).has_surface) return false;
  return mesh.is_curved() || !are_zero(problem, problem.equation.forces) ||
         !formulas_of(problem, problem.equation.fixed_fields).is_constant();
}

double account(const Budgets::Accounts& accounts, const std::string& name) {
  const auto found = accounts.find(name);
  return found == accounts.end() ? 0 : found->second;
}

}  // namespace

bool counts_forces(const Case& problem) {
  return !equation_of(problem).has_surface && !are_zero(problem, problem.equation.forces);
}

bool has_added_columns(const Case& problem) {
  return !problem.source.empty() || !problem.equilibrium.empty() || counts_forces(problem);
}

bool has_driving_walls(const Case& problem) {
  return has_part(problem, [&](const BoundaryPart& part) {
    return part.kind == BoundaryKind::no_slip && !are_zero(problem, part.state);
  });
}

double value_of(const std::vector<Diagnostic>& columns, const std::string& name) {
  const auto found = std::ranges::find(columns, name, &Diagnostic::name);
  if (found == columns.end()) throw std::out_of_range("no column is named " + name);
  return found->value;
}

Budgets::Budgets(const Case& problem, const Discretisation& space) : has_added_(has_added_columns(problem)) {
  const EquationDescription equation = equation_of(problem);
  for (const int side : counted_sides(problem, false))
    outflow_names_.push_back(column_name(problem, "outflow", side));
  const bool is_open = !outflow_names_.empty();
  const bool has_sides = has_part(problem, [](const BoundaryPart& /*part*/) { return true; });

  const std::vector<std::string> totals = total_names(equation, space.state_names());
  for (int k = 0; k < std::ssize(totals); ++k) {
    Budget& budget = budgets_.emplace_back(Budget{totals[k], totals[k], k, is_open, false});
    if (!equation.may_diffuse) {
      // The sides count only the first total of an equation that is no flow, and nothing is known of its
      // fields.
      budget.has_left = is_open && k == 0;
      budget.has_remainder = (has_sides && !budget.has_left) || !equation.fixed_fields.empty();
    } else if (k > problem.components()) {
      budget.has_left = is_open || has_driving_walls(problem);
    } else if (k > 0) {
      budget.has_remainder = has_uncounted_forces(problem, space.mesh);
    }
  }
  for (std::size_t k = equation.first_tracer(); k < equation.variables.size(); ++k) {
    const auto& tracer = equation.variables[k];
    budgets_.push_back({tracer.total, tracer.name, tracer.plane, is_open, false});
  }
}

void Budgets::enter(const SurveyResult& step, Accounts& accounts) const {
  for (std::size_t k = 0; k < outflow_names_.size(); ++k) accounts[outflow_names_[k]] += step.outflows[k];
  for (const Budget& budget : budgets_) {
    if (has_added_) accounts["added_" + budget.quantity] += step.added[budget.plane];
    if (budget.has_left) accounts["left_" + budget.quantity] += step.left[budget.plane];
  }
}

void Budgets::open(const std::vector<Diagnostic>& totals, Accounts& accounts) const {
  for (const Budget& budget : budgets_) {
    if (budget.has_remainder) accounts["has remainder " + budget.quantity] = 1;
    if (const std::string initial = "initial " + budget.quantity; !accounts.contains(initial)) {
      const double gap = balance(budget, totals, accounts).gap;
      accounts[initial] = gap;
    }
  }
}

double Budgets::left(const Budget& budget, const Accounts& accounts) {
  if (budget.plane > 0) return account(accounts, "left_" + budget.quantity);
  double sum = 0;
  for (const auto& [name, value] : accounts) sum += name.starts_with("outflow_") ? value : 0;
  return sum;
}

Budgets::Balance Budgets::balance(const Budget& budget, const std::vector<Diagnostic>& totals,
                                  const Accounts& accounts) {
  const double total = value_of(totals, budget.total);
  const double initial = account(accounts, "initial " + budget.quantity);
  const double added = account(accounts, "added_" + budget.quantity);
  const double gone = left(budget, accounts);
  return {budget.total, budget.plane, (total - initial) - (added - gone),
          std::max({std::abs(total), std::abs(initial), std::abs(added), std::abs(gone)})};
}

std::vector<Diagnostic> Budgets::columns(const Accounts& accounts) const {
  std::vector<Diagnostic> result;
  for (const Budget& budget : budgets_) {
    if (const auto added = accounts.find("added_" + budget.quantity); added != accounts.end())
      result.push_back({added->first, added->second});
  }
  for (const Budget& budget : budgets_) {
    if (const std::string name = "left_" + budget.quantity; accounts.contains(name))
      result.push_back({name, left(budget, accounts)});
  }
  return result;
}

std::vector<Budgets::Balance> Budgets::balances(const std::vector<Diagnostic>& totals,
                                                const Accounts& accounts) const {
  std::vector<Balance> result;
  for (const Budget& budget : budgets_) {
    if (!accounts.contains("has remainder " + budget.quantity))
      result.push_back(balance(budget, totals, accounts));
  }
  return result;
}

}  // namespace billow
