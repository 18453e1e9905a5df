// Blocks of a gas that are calm take the high-order scheme without a look at the limiter's bounds.

#include <algorithm>
#include <cmath>

#include "src/case/case_mesh.hpp"
#include "src/space/discretisation.hpp"
#include "src/space/kernels/registry.hpp"
#include "tests/support/budgets.hpp"
#include "tests/support/partly_calm.hpp"

namespace billow::solver_tests {
namespace {

const Model plane_gas{"euler", 2};

/// The ratios of density and of pressure. Then the range and the top of each velocity, over the least √(p/ρ).
struct Contrast {
  double density, pressure, shear, speed;
};
/// Just inside the limits that docs/method.md gives, in slow and in fast flow.
constexpr Contrast slow{6.24, 1.43, 0.99, 1.49}, fast{1.68, 1.43, 0.49, 300};

struct AfterStage {
  double limited_faces, least_density, least_pressure;
};

/// A stage, from nodes that each take one end or the other of every range. The least density and pressure
/// are 1.
AfterStage stage_at_extremes(const Contrast& contrast, int degree, double strength, double cfl) {
  Case problem = with_nodes(make_case(plane_gas, {"scheme.limiter=positivity"}), {Family::dg, degree}, 60);
  problem.scheme.strength = strength;
  Random random(31);
  const double unit = 1 / std::sqrt(contrast.density);
  const std::pair velocity{(contrast.speed - contrast.shear) * unit, contrast.speed * unit};
  Fields variables;
  for (const auto& [low, high] : {{1.0, contrast.density}, velocity, velocity, {1.0, contrast.pressure}}) {
    for (double& value : variables.emplace_back(mesh_of(problem).nodes()))
      value = random.between(0, 1) < 0.5 ? low : high;
  }
  const auto space = std::make_unique<Discretisation>(problem, make_mesh(problem), Communicator::self(),
                                                      SolverOptions{}, make_kernels<Shape::native>(problem));
  const Fields state = conserved(plane_gas, variables);
  for (int k = 0; k < std::ssize(state); ++k) space->upload(0, k, state[k]);
  const double step = cfl / 2 / space->survey({.state = 0, .time = 0, .wants_wave_rate = true}).wave_rate;
  space->stage({.input = 0, .output = 1, .time = 0, .step = step});
  return {space->survey({.state = 1, .time = 0}).limited_faces, std::ranges::min(space->primitive(1, 0)),
          std::ranges::min(space->primitive(1, 3))};
}

TEST(CalmBlocks, StayPositiveAtTheLimitsOfCalm) {
  for (const Contrast& contrast : {slow, fast}) {
    for (const int degree : {1, 3, 16}) {
      for (const double strength : {0.0, 1.0, 100.0}) {
        SCOPED_TRACE(testing::Message()
                     << contrast.speed << ", degree " << degree << ", strength " << strength);
        const AfterStage after = stage_at_extremes(contrast, degree, strength, 0.5);
        EXPECT_EQ(after.limited_faces, 0);
        EXPECT_GT(after.least_density, 0.5);
        EXPECT_GT(after.least_pressure, 0);
      }
    }
  }
}

TEST(CalmBlocks, EndAtEachOfThoseLimits) {
  // In so long a step the limiter acts wherever it looks.
  const auto is_limited = [](const Contrast& contrast) {
    return stage_at_extremes(contrast, 3, 1, 2).limited_faces > 0;
  };
  for (const Contrast& inside : {slow, fast}) {
    EXPECT_FALSE(is_limited(inside));
    for (const auto member : {&Contrast::density, &Contrast::pressure, &Contrast::shear, &Contrast::speed}) {
      Contrast outside = inside;
      outside.*member *= 1.03;
      EXPECT_EQ(is_limited(outside), member != &Contrast::speed || inside.speed < fast.speed);
    }
  }
}

TEST(CalmBlocks, AdvanceAsTheFluxesWouldBesideLimitedOnes) {
  Random random(32);
  for (const Case& problem : partly_calm_cases()) {
    SCOPED_TRACE(describe(problem));
    const Fields variables = partly_calm_state(problem, random);
    Case with_fluxes = problem;  // No block is calm under a source, even one of 0.
    with_fluxes.source = make_case(plane_gas, {"source.mass=0"}).source;
    Solver solver = start(problem, variables);
    Solver expected = start(with_fluxes, variables);
    const double mass = diagnostic(solver, "mass");
    ASSERT_TRUE(take_steps(solver, 3) && take_steps(expected, 3));
    EXPECT_GT(diagnostic(solver, "limited_share"), 0);
    EXPECT_EQ(diagnostic(solver, "limited_share"), diagnostic(expected, "limited_share"));
    EXPECT_TRUE(agree(state_of(solver), state_of(expected), 1e-12));
    EXPECT_FALSE(agree(state_of(solver), state_of(expected), 0)) << "other sums should round otherwise";
    EXPECT_NEAR(diagnostic(solver, "mass"), mass, 1e-14 * mass);
  }
}

}  // namespace
}  // namespace billow::solver_tests
