#include "drivers/selftest/check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/run/simulation.hpp"
#include "src/space/sampling.hpp"

namespace billow::selftest {

Settings joined(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Settings> both_families() {
  return {{"operator.family=dg", "operator.order=3"},
          {"operator.family=upwind", "operator.order=4", "operator.nodes=9"}};
}

Trial::Trial(Case chosen, const Communicator& ranks, const SolverOptions& options)
    : problem(std::move(chosen)), solver(problem, ranks, options) {
  solver.initialize();
}

Trial& Trial::run() {
  // No check needs this many steps, and a fault must not make one endless.
  constexpr int most_steps = 5000;
  const Progress& progress = solver.progress();
  while (progress.time < problem.time.end) {
    if (solver.step(problem.time.end).crash) fail(fmt::format("it crashed at t = {:.6g}", progress.time));
    if (progress.steps > most_steps) fail(fmt::format("it stalls at t = {:.6g}", progress.time));
  }
  return *this;
}

double Trial::diagnostic(const std::string& name) {
  for (const Diagnostic& column : solver.diagnostics()) {
    if (column.name == name) return column.value;
  }
  fail("it has no " + name);
}

void Trial::expect(const std::string& what, double found, double expected, double tolerance) const {
  if (std::abs(found - expected) <= tolerance) return;
  fail(fmt::format("{} is {}, and should be {} to within {:.2g}", what, found, expected, tolerance));
}

void Trial::expect(const std::string& what, const Field& found,
                   const std::function<double(double, double)>& expected, double tolerance) const {
  for (Index node = 0; node < std::ssize(found); ++node) {
    const auto place = position(solver.mesh(), node);
    const double value = expected(place[0], place[1]);
    if (std::abs(found[node] - value) <= tolerance) continue;
    expect(what + " at " + describe_place(place, problem), found[node], value, tolerance);
  }
}

void Trial::fail(const std::string& reason) const {
  throw std::runtime_error(describe(problem, solver.mesh()) + ": " + reason);
}

}  // namespace billow::selftest
