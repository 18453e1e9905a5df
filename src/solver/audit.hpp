#pragma once

#include <optional>
#include <vector>

#include "kernels/equations/description.hpp"
#include "src/base/interval.hpp"
#include "src/solver/budgets.hpp"
#include "src/solver/findings.hpp"

namespace billow {

/// Holds a run to what is true of any right answer: its budgets close, a closed and unforced flow gains no
/// entropy or energy, and a tracer stays near the range that it was given. It reads the diagnostics, so it
/// costs nothing more until it has to find the place of a fault. What it remembers stands in
/// Progress::running. Each kind of fault is reported once in a run.
class Audit {
 public:
  Audit(const Case& problem, Discretisation& space, const Budgets& budgets, Findings& findings);

  /// At a start or a restart, with the diagnostics of that state.
  void open(const std::vector<Diagnostic>& columns, Budgets::Accounts& accounts) const;
  /// Collective.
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

  /// What a gap in the budget of one plane is measured against.
  [[nodiscard]] double size_of_total(int plane, const Moment& now) const;
  /// The gain of entropy that the errors of a sound run can explain.
  [[nodiscard]] double entropy_allowance(const Moment& now) const;
  /// Where a primitive variable differs most between two neighbours. Collective.
  [[nodiscard]] std::string roughest_place(int plane, Register state);
  [[nodiscard]] std::string remedies() const;

  const Case& problem_;
  EquationDescription equation_;
  Discretisation& space_;
  const Budgets& budgets_;
  Findings& findings_;
  bool is_isolated_;  ///< Nothing passes the sides, and nothing drives the flow.
  /// For each tracer, the values that sides and sources can bring; nothing if there is no bound on them.
  std::vector<std::optional<Interval>> tracer_inputs_;
};

}  // namespace billow
