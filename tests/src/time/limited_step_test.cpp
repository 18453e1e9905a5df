// A limited gas takes the longest step that is stable and admissible.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/physics/euler/euler.hpp"
#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

/// Returns the largest eigenvalue of diag(c/λ) ∂g/∂U along x, by powers of its difference quotients.
double largest_eigenvalue(const EulerLimited<Space<2>>& form, const Vec<double, 4>& state) {
  const auto dissipation = form.dissipation(form.point(state));
  Vec<double, 4> direction{1, 0.7, 0.4, 0.9};
  double size = 0;
  for (int round = 0; round < 300; ++round) {
    constexpr double shift = 1e-7;
    auto above = state;
    auto below = state;
    accumulate(above, shift, direction);
    accumulate(below, -shift, direction);
    direction = difference(form.point(above).g, form.point(below).g);
    size = 0;
    for (int k = 0; k < 4; ++k) {
      direction[k] *= dissipation.coefficient[0][k] / dissipation.speed[0] / (2 * shift);
      size = std::max(size, std::abs(direction[k]));
    }
    for (double& entry : direction.values) entry /= size;
  }
  return size;
}

TEST(LimitedStep, TheStiffnessOfAGasIsNearTheEigenvalueOfItsDissipation) {
  for (const double gamma : {1.05, 1.4, 5.0 / 3, 3.0}) {
    const EulerLimited<Space<2>> form(EquationSettings{{gamma}});
    const Euler<Space<2>>& gas = form;
    for (const double mach : {0.0, 0.2, 0.5, 1.0, 2.0, 3.0, 10.0, 30.0}) {
      const auto at_angle = [&](double angle) {
        return gas.conserved({1, mach * std::cos(angle), mach * std::sin(angle), 1 / gamma});
      };
      double worst = 0;
      for (int k = 0; k < 15; ++k) worst = std::max(worst, largest_eigenvalue(form, at_angle(0.1 * k)));
      const double ratio = gas.dissipation_stiffness(at_angle(0.3)) / worst;
      EXPECT_TRUE(ratio > 0.9 && ratio < 1.2) << ratio << " at γ = " << gamma << " and Mach " << mach;
    }
  }
}

/// Returns a stream of gas at a Mach number along a diagonal, with a heavy blob in it, and with noise.
Case stream(const OperatorChoice& sbp, int dimension, double mach, double blob, double noise) {
  Settings settings{"scheme.limiter=positivity", "time.end=1e9", "initial.pressure=1/gamma",
                    fmt::format("initial.velocity_x={}", mach / std::sqrt(dimension)),
                    fmt::format("initial.density=(1 + {} * exp(-((x - 0.26) / 0.06)^2)) * (1 + {} * "
                                "sin(9177 * x * x + 311 * {}))",
                                blob, noise, dimension == 2 ? "y * y" : "0")};
  if (dimension == 2) settings.push_back(fmt::format("initial.velocity_y={}", mach / std::sqrt(2)));
  return with_nodes(make_case({"euler", dimension}, settings), sbp, dimension == 1 ? 60 : 16);
}

/// Returns by how much 200 steps amplify noise in the density.
double growth_of_noise(const OperatorChoice& sbp, int dimension, double mach, double blob,
                       double strength = 1) {
  constexpr double noise = 1e-10;
  const auto changed = [&](Case problem) {
    problem.scheme.strength = strength;
    return problem;
  };
  Solver noisy = start(changed(stream(sbp, dimension, mach, blob, noise)));
  Solver clean = start(changed(stream(sbp, dimension, mach, blob, 0)));
  EXPECT_TRUE(take_steps(noisy, 200));
  EXPECT_TRUE(take_steps(clean, 200));
  EXPECT_EQ(noisy.progress().rejected_steps, 0);
  Field apart = noisy.field("density");
  const Field expected = clean.field("density");
  for (std::size_t k = 0; k < apart.size(); ++k) apart[k] = apart[k] / expected[k] - 1;
  return largest_magnitude(apart) / noise;
}

// A step that is 5% too long would amplify noise by 10¹² or more. Fast flow turns some noise in the density
// into larger waves, and the two runs' steps differ by as much as their states.
constexpr double harmless_growth = 1e4;

TEST(LimitedStep, TheDefaultIsStableWithEveryOperatorAtAnyMachNumberAndContrast) {
  for (const OperatorChoice& sbp : all_operators()) {
    for (const double mach : {0.0, 1.0, 2.0, 8.0}) {
      for (const double blob : {0.0, 10.0}) {
        EXPECT_LT(growth_of_noise(sbp, 1, mach, blob), harmless_growth)
            << describe(stream(sbp, 1, mach, blob, 0)) << ", Mach " << mach << ", blob " << blob;
      }
    }
  }
}

TEST(LimitedStep, ItIsStableAlongADiagonalAndWithAStrongerDissipation) {
  for (const OperatorChoice& sbp : one_of_each_family()) {
    for (const double mach : {0.0, 1.5, 20.0}) {
      EXPECT_LT(growth_of_noise(sbp, 2, mach, 0), harmless_growth) << "Mach " << mach;
      EXPECT_LT(growth_of_noise(sbp, 1, mach / 10, 0, 3), harmless_growth) << "Mach " << mach / 10;
    }
  }
}

TEST(LimitedStep, ShocksInTwoDimensionsKeepTheShortStep) {
  EXPECT_EQ(make_case({"euler", 1}, {"scheme.limiter=shock"}).time.step, 2);
  EXPECT_EQ(make_case({"euler", 2}, {"scheme.limiter=positivity"}).time.step, 2);
  EXPECT_EQ(make_case({"euler", 2}, {"scheme.limiter=shock"}).time.step, 0.5);
}

TEST(LimitedStep, SlowGasTakesCflTwoAndFastGasNoLessThanAHalf) {
  const auto cfl_of = [](const OperatorChoice& sbp, double mach, double blob) {
    Solver solver = start(stream(sbp, 1, mach, blob, 0));
    EXPECT_TRUE(take_steps(solver, 1));
    EXPECT_DOUBLE_EQ(solver.progress().last_dt, 0.5 * solver.progress().first_wave_dt);
    EXPECT_TRUE(take_steps(solver, 50));
    return solver.progress().last_dt / solver.progress().first_wave_dt;
  };
  for (const OperatorChoice& sbp : one_of_each_family()) {
    EXPECT_NEAR(cfl_of(sbp, 0.3, 0), 2, 1e-12);
    EXPECT_GT(cfl_of(sbp, 100, 10), 0.49);
  }
  // The dissipation is then four times as fast as the waves, and the step is 4 over its rate.
  EXPECT_NEAR(cfl_of(OperatorChoice{}, 1000, 0), 1, 0.02);
}

/// A hot layer forms on the wall, in which the limiter acts on the stress.
TEST(LimitedStep, ASupersonicWallDragsAGasAsItDoesAtCflOneHalf) {
  const auto momentum_with = [](const Settings& step) {
    const Settings wall{"scheme.limiter=positivity",
                        "equation.viscosity=0.002",
                        "initial.density=1",
                        "initial.pressure=1",
                        "boundary.y_min={kind='no-slip', temperature=1}",
                        "boundary.y_max={kind='no-slip', velocity_x=5, temperature=1}"};
    Solver solver = start(on_mesh(make_case({"euler", 2}, wall + step), {}, {1, 24}));
    EXPECT_TRUE(run_to(solver, 0.5));
    return diagnostic(solver, "momentum_x");
  };
  EXPECT_NEAR(momentum_with({}) / momentum_with({"time.cfl=0.5"}), 1, 0.01);
}

/// In a step that the waves allow, gravity would give this cold gas more kinetic energy than it has heat.
TEST(LimitedStep, StepsThatMustBeShortAreSeldomTriedTooLong) {
  const Settings fall{"scheme.limiter=positivity", "equation.acceleration_x=-1", "initial.pressure=1e-6",
                      "initial.density=1 + 0.2 * sin(2*pi*x)"};
  Solver solver = start(on_mesh(make_case({"euler", 1}, fall), {}, {16, 1}));
  ASSERT_TRUE(run_to(solver, 0.5));
  EXPECT_GT(solver.progress().rejected_steps, 0);
  EXPECT_LT(solver.progress().rejected_steps, solver.progress().steps / 2);
}

}  // namespace
}  // namespace billow::solver_tests
