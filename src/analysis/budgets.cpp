#include "src/analysis/budgets.hpp"

#include <algorithm>
#include <cmath>

#include "src/analysis/diagnostics.hpp"
#include "src/case/load.hpp"

namespace billow {
namespace {

/// Returns the value of an account, which is 0 if it has not been opened.
double account(const Budgets::Accounts& accounts, const std::string& name) {
  const auto found = accounts.find(name);
  return found == accounts.end() ? 0 : found->second;
}

}  // namespace

Budgets::Budgets(const Case& problem, const Discretisation& space) : effects_(space.budget_effects()) {
  const EquationInfo equation = equation_of(problem);
  const std::vector<std::string> totals = total_names(equation, space);
  for (int plane = 0; plane < std::ssize(totals); ++plane)
    budgets_.push_back({totals[plane], totals[plane], plane});
  for (std::size_t k = equation.first_tracer(); k < equation.variables.size(); ++k) {
    const auto& tracer = equation.variables[k];
    budgets_.push_back({tracer.total, tracer.name, tracer.plane});
  }
}

void Budgets::enter(const SurveyResult& step, Accounts& accounts) const {
  for (std::size_t k = 0; k < effects_.outflow_columns.size(); ++k)
    accounts[effects_.outflow_columns[k]] += step.outflows[k];
  for (const Budget& budget : budgets_) {
    if (effects_.adds) accounts["added_" + budget.quantity] += step.added[budget.plane];
    if (effects_.planes[budget.plane].leaves) accounts["left_" + budget.quantity] += step.left[budget.plane];
  }
}

void Budgets::open(const std::vector<Diagnostic>& totals, Accounts& accounts) const {
  for (const Budget& budget : budgets_) {
    if (effects_.planes[budget.plane].is_uncounted) accounts["has remainder " + budget.quantity] = 1;
    if (const std::string initial = "initial " + budget.quantity; !accounts.contains(initial)) {
      const double gap = balance(budget, totals, accounts).gap;
      accounts[initial] = gap;
    }
  }
}

double Budgets::left(const Budget& budget, const Accounts& accounts) {
  if (budget.plane > 0) return account(accounts, "left_" + budget.quantity);
  // The first plane has an account for each boundary, which may be one that a restart has since closed.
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
