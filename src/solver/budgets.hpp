#pragma once

#include <map>
#include <string>
#include <vector>

#include "src/solver/discretisation.hpp"

namespace billow {

/// Whether the budgets count the equation's own forces, as they do a gas's weight. Those of water change
/// only its momentum, which a bed or a curved mesh changes too.
bool counts_forces(const Case& problem);
/// Whether anything but the sides adds to the totals.
bool has_added_columns(const Case& problem);
/// Whether a wall moves, or is held at a temperature.
bool has_driving_walls(const Case& problem);

/// The accounts of a run's conserved totals:
///
///     total = initial + added − left
///
/// The accounts stand in Progress::running, so they go on across restarts. One that has been opened stays
/// open, even if the case changes.
class Budgets {
 public:
  using Accounts = std::map<std::string, double>;

  Budgets(const Case& problem, const Discretisation& space);

  /// Enters an accepted step, or opens the accounts with a first survey.
  void enter(const SurveyResult& step, Accounts& accounts) const;
  /// Finds each initial total from the present one, unless the accounts have it.
  void open(const std::vector<Diagnostic>& totals, Accounts& accounts) const;

  /// The columns of the diagnostics for what was added and what has left.
  [[nodiscard]] std::vector<Diagnostic> columns(const Accounts& accounts) const;

  struct Balance {
    std::string total;  ///< The name of its column.
    int plane;
    double gap;       ///< How much more there is than the accounts explain.
    double turnover;  ///< The largest of the terms, in size.
  };
  /// The balances of those totals whose every term is counted, so that they can be checked.
  [[nodiscard]] std::vector<Balance> balances(const std::vector<Diagnostic>& totals,
                                              const Accounts& accounts) const;

 private:
  struct Budget {
    std::string total, quantity;  ///< As in "total_dye" and "dye".
    int plane;
    bool has_left;
    /// Walls, a bed or the like change this total, by an amount that is not counted.
    bool has_remainder;
  };
  [[nodiscard]] static double left(const Budget& budget, const Accounts& accounts);
  [[nodiscard]] static Balance balance(const Budget& budget, const std::vector<Diagnostic>& totals,
                                       const Accounts& accounts);

  std::vector<Budget> budgets_;
  std::vector<std::string> outflow_names_;
  bool has_added_;
};

/// The value of one column. Throws std::out_of_range if there is none of that name.
double value_of(const std::vector<Diagnostic>& columns, const std::string& name);

}  // namespace billow
