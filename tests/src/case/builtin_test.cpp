// The built-in cases, against the mathematics that they stand for.

#include <cmath>
#include <numbers>

#include "tests/support/case.hpp"

namespace billow::case_tests {

/// The central difference of each formula along (dx, dy, dt), per unit length of that small step.
std::vector<double> slopes(const Case& problem, const Strings& formulas, std::array<double, 3> at,
                           std::array<double, 3> step) {
  std::vector<double> ahead = values_at(problem, formulas, at[0] + step[0], at[1] + step[1], at[2] + step[2]);
  const std::vector<double> behind =
      values_at(problem, formulas, at[0] - step[0], at[1] - step[1], at[2] - step[2]);
  for (std::size_t i = 0; i < ahead.size(); ++i) {
    ahead[i] = (ahead[i] - behind[i]) / (2 * std::hypot(step[0], step[1], step[2]));
  }
  return ahead;
}

TEST(BuiltinCases, AreTheFilesAndSurviveBeingWritten) {
  EXPECT_GE(builtin_cases().size(), 9U);
  for (const BuiltinCase& builtin : builtin_cases()) {
    SCOPED_TRACE(builtin.name);
    EXPECT_EQ(builtin.text, contents(source_path("cases/" + builtin.name + ".toml")));
    EXPECT_FALSE(builtin.title.empty());
    const std::string written = to_toml(load_case(builtin.name));
    EXPECT_EQ(to_toml(parse(written)), written);
  }
}

TEST(BuiltinCases, TheManufacturedSolutionSolvesBurgers) {
  const Case problem = load_case("burgers-manufactured");
  const std::array at{0.3, 0.0, 0.7};
  const double u = values_at(problem, problem.exact, 0.3, 0, 0.7)[0];
  EXPECT_NEAR(u, 2 + 0.3 * std::sin(-0.8 * std::numbers::pi), 1e-15);
  EXPECT_NEAR(slopes(problem, problem.exact, at, {0, 0, 1e-6})[0] +
                  u * slopes(problem, problem.exact, at, {1e-6, 0, 0})[0],
              values_at(problem, problem.source, 0.3, 0, 0.7)[0], 1e-8);
}

TEST(BuiltinCases, TheVortexIsInBalanceAndWrapsRound) {
  const Case problem = load_case("isentropic-vortex");
  const std::vector<double> state = values_at(problem, problem.initial, 1, 0);
  const double swirl = state[2] - 1;
  EXPECT_NEAR(swirl, 5 / std::numbers::pi, 1e-14);
  EXPECT_NEAR(slopes(problem, problem.initial, {1, 0, 0}, {1e-6, 0, 0})[3], state[0] * swirl * swirl, 1e-7);
  EXPECT_EQ(values_at(problem, problem.exact, -3, -4, 12), state);
}

TEST(BuiltinCases, TheDamBreakKeepsTheJumpConditionsAndTheInvariant) {
  const Case problem = load_case("dam-break");
  const auto state = [&](double x) { return values_at(problem, problem.exact, x, 0, 10); };
  const double h = state(-10)[0], u = state(-10)[1];
  const double speed = h * u / (h - 0.2);
  EXPECT_NEAR(speed * h * u, h * u * u + (h * h - 0.2 * 0.2) / 2, 1e-14);
  EXPECT_EQ(state(-15 + 10 * speed - 1e-6), state(-10));
  EXPECT_EQ(state(-15 + 10 * speed + 1e-6), (std::vector{0.2, 0.0}));
  for (const double x : {-29.0, -22.0, -10.0}) {
    EXPECT_NEAR(state(x)[1] + 2 * std::sqrt(state(x)[0]), 2 * std::sqrt(1.2), 1e-14);
    EXPECT_EQ(state(-x), (std::vector{state(x)[0], -state(x)[1]}));
  }
  EXPECT_NEAR(state(-22)[1] - std::sqrt(state(-22)[0]), -0.7, 1e-14);  // In the fan, u - c = x/t.
}

TEST(BuiltinCases, TheRotatingFlowsAreGeostrophic) {
  const Case vortices = load_case("merging-vortices");  // f = G
  const std::vector<double> state = values_at(vortices, vortices.initial, 2.5, 3.5);
  EXPECT_NEAR(-slopes(vortices, vortices.initial, {2.5, 3.5, 0}, {0, 1e-6, 0})[0], state[1], 1e-8);
  EXPECT_NEAR(slopes(vortices, vortices.initial, {2.5, 3.5, 0}, {1e-6, 0, 0})[0], state[2], 1e-8);

  const Case jets = load_case("barotropic-shear");
  EXPECT_EQ(jets.time.end, 6912000);
  EXPECT_NEAR(values_at(jets, jets.initial, 2e7, 0)[0], 1e4, 1e-9);
  for (const double y : {1.05e7, 2.9e7}) {
    EXPECT_NEAR(-9.80616 / 7.292e-5 * slopes(jets, jets.initial, {2e7, y, 0}, {0, 10, 0})[0],
                values_at(jets, jets.initial, 2e7, y)[1], 1e-6);
  }
}

}  // namespace billow::case_tests
