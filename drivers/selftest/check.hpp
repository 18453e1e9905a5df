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
  /// This function runs on every rank, and throws to fail. It must not communicate after it may have thrown
  /// on only some.
  std::function<void()> run;
  std::string equation{};     ///< The equation that the check needs, which a build may lack.
  std::string why_skipped{};  ///< Why the check does not apply here, or empty if it does.
};
using Checks = std::vector<Check>;

/// Each rank runs these groups of checks alone, on its own device.
Checks scheme_checks();
Checks boundary_checks();
Checks limiter_checks();
Checks curved_checks();
Checks transport_checks();
Checks budget_checks();
Checks terrain_checks();
/// All ranks run these checks together.
Checks parallel_checks(const SelftestOptions& options, const Communicator& ranks);

/// A list of KEY=VALUE overrides.
using Settings = std::vector<std::string>;
Settings joined(Settings first, const Settings& second);

/// Returns one operator for each kind of stage kernel, with few nodes: DG, and finite differences.
std::vector<Settings> both_families();

/// Returns a check that runs the rows of curved-values.csv for one case.
Check last_diagnostics_check(const char* what, const char* name, const char* equation);

/// A case whose values are compared with the expected ones. Every failure names the case.
class Trial {
 public:
  explicit Trial(Case chosen, const Communicator& ranks = Communicator::self(),
                 const SolverOptions& options = {});

  /// Steps to the case's end.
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
