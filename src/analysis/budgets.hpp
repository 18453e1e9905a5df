#pragma once

#include <string>
#include <vector>

#include "src/analysis/diagnostic.hpp"
#include "src/space/discretisation.hpp"
#include "src/time/progress.hpp"

namespace billow {

/// The accounts of a run's conserved totals:
///
///     total = initial + added − left
///
/// All that it knows of the terms is their BudgetEffects. The accounts stand in Progress::running, so they go
/// on across restarts. One that has been opened stays open, even if the case changes.
class Budgets {
 public:
  using Accounts = Progress::Accounts;

  Budgets(const Case& problem, const Discretisation& space);

  /// Enters an accepted step, or opens the accounts with a first survey.
  void enter(const SurveyResult& step, Accounts& accounts) const;
  /// Finds each initial total from the present one, unless the accounts have it.
  void open(const std::vector<Diagnostic>& totals, Accounts& accounts) const;

  /// Returns the columns of the diagnostics for what was added and what has left.
  [[nodiscard]] std::vector<Diagnostic> columns(const Accounts& accounts) const;

  struct Balance {
    std::string total;  ///< This is the name of the total's column.
    int plane;
    double gap;  ///< There is so much more than the accounts explain.
    /// This is the largest in size of the total, its initial value, what was added and what left.
    double turnover;
  };
  /// Returns the balances of those totals whose every change is counted, so that they can be checked.
  [[nodiscard]] std::vector<Balance> balances(const std::vector<Diagnostic>& totals,
                                              const Accounts& accounts) const;

 private:
  struct Budget {
    std::string total, quantity;  ///< These are names such as "total_dye" and "dye".
    int plane;
  };
  [[nodiscard]] static double left(const Budget& budget, const Accounts& accounts);
  [[nodiscard]] static Balance balance(const Budget& budget, const std::vector<Diagnostic>& totals,
                                       const Accounts& accounts);

  const BudgetEffects& effects_;
  std::vector<Budget> budgets_;
};

}  // namespace billow
