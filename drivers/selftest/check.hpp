#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "drivers/selftest/selftest.hpp"
#include "src/solver/solver.hpp"

namespace billow::selftest {

struct Check {
  std::string name;
  /// Runs on every rank, and throws to fail. It must not communicate after it may have thrown on only some.
  std::function<void()> run;
  std::string equation{};  ///< That it needs; a build may lack some.
  std::string left_out{};  ///< Why it does not apply here; or empty.
};
using Checks = std::vector<Check>;

/// On each rank's device, alone.
Checks scheme_checks();
Checks boundary_checks();
Checks limiter_checks();
Checks curved_checks();
Checks transport_checks();
Checks budget_checks();
Checks terrain_checks();
/// On all ranks together.
Checks parallel_checks(const SelftestOptions& options, const Communicator& ranks);

/// KEY=VALUE overrides.
using Settings = std::vector<std::string>;
Settings joined(Settings first, const Settings& second);

/// One operator for each kind of stage kernel, with few nodes: DG, and finite differences.
std::vector<Settings> both_families();

/// Runs the rows of curved-values.csv for one case.
Check last_diagnostics_check(const char* what, const char* name, const char* equation);

/// A case whose values are compared with the expected ones. Every failure names the case.
class Trial {
 public:
  explicit Trial(Case chosen, const Communicator& ranks = Communicator::self(),
                 const SolverOptions& options = {});

  /// To the case's end.
  Trial& run();
  double diagnostic(const std::string& name);
  void expect(const std::string& what, double found, double expected, double tolerance) const;
  /// Compares every node of `found` with expected(x, y).
  void expect(const std::string& what, const Field& found,
              const std::function<double(double, double)>& expected, double tolerance) const;

  const Case problem;
  Solver solver;

 private:
  [[noreturn]] void fail(const std::string& reason) const;
};

}  // namespace billow::selftest
