#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/analysis/budgets.hpp"
#include "src/base/interval.hpp"
#include "src/equations/equation_info.hpp"
#include "src/time/findings.hpp"

namespace billow {

/// Holds a run to what is true of any right answer: its budgets close, a closed and unforced flow gains no
/// entropy or energy, and a tracer stays near the range that it was given. It reads the diagnostics, so it
/// costs nothing more until it has to find the place of a fault. What it remembers stands in
/// Progress::running. Each kind of fault is reported once in a run.
class Audit {
 public:
  Audit(const Case& problem, Discretisation& space, const Budgets& budgets, Findings& findings);

  /// Takes the references for later checks from the diagnostics of a start or a restart.
  void open(const std::vector<Diagnostic>& columns, Budgets::Accounts& accounts) const;
  /// Checks the diagnostics of a state. It is collective.
  void check(Register state, double time, const std::vector<Diagnostic>& columns,
             Budgets::Accounts& accounts);

 private:
  /// What one check looks at.
  struct Moment {
    Register state;
    double time;
    const std::vector<Diagnostic>& columns;
    Budgets::Accounts& accounts;
  };
  void check_budgets(const Moment& now);
  void check_entropy(const Moment& now);
  void check_tracers(const Moment& now);

  /// Returns what a gap in the budget of one plane is measured against.
  [[nodiscard]] double size_of_total(int plane, const Moment& now) const;
  [[nodiscard]] double size_of_momentum(const Moment& now) const;
  /// Returns the gain of entropy that the errors of a sound run can explain.
  [[nodiscard]] double entropy_allowance(const Moment& now) const;
  /// Describes where a primitive variable differs most between two neighbours. It is collective.
  [[nodiscard]] std::string roughest_place(int plane, Register state);
  [[nodiscard]] std::string remedies() const;

  const Case& problem_;
  EquationInfo equation_;
  std::vector<std::string> totals_;  ///< These name the integrals of the advanced planes.
  Discretisation& space_;
  const Budgets& budgets_;
  Findings& findings_;
  bool is_isolated_;  ///< Nothing passes the boundaries, and nothing drives the flow.
  /// These are the values that boundaries and sources can give each tracer, unless there is no bound on them.
  std::vector<std::optional<Interval>> tracer_inputs_;
};

}  // namespace billow
