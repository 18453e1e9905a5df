// Runs that cannot go on.

#include <cmath>

#include "src/base/errors.hpp"
#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

/// Steps until the run crashes, which must leave the state and the time as they were.
Crash run_into_crash(Solver& solver) {
  for (int step = 0; step < 2000; ++step) {
    const Fields before = state_of(solver);
    const Progress progress = solver.progress();
    if (const auto crash = solver.step(1e300).crash) {
      EXPECT_TRUE(agree(state_of(solver), before, 0));
      EXPECT_EQ(solver.progress().time, progress.time);
      EXPECT_EQ(solver.progress().steps, progress.steps);
      return *crash;
    }
  }
  ADD_FAILURE() << "no crash";
  return {};
}

TEST(Crashes, KeepTheLastGoodStateAndNameThePlaceAndTheVariable) {
  struct Drain {
    Model model;
    std::string source, variable;
    double empty_at;
  };
  for (const auto& [model, source, variable, empty_at] :
       {Drain{{"shallow-water", 2}, "mass", "depth", 1}, Drain{{"euler", 2}, "mass", "density", 1},
        Drain{{"euler", 2}, "energy", "pressure", 1 / (heat_ratio - 1)}}) {
    for (const std::string method : {"ssprk43", "ssprk54"}) {
      for (const auto& sbp : {OperatorChoice{.order = 2}, OperatorChoice{Family::upwind, 2, 0, 5}}) {
        // The box is so large that nothing flows in to fill the hole, in the middle of block (2, 1).
        const Case problem = on_mesh(
            make_case(model, {"mesh.x=[0,4e6]", "mesh.y=[0,3e6]", "time.method=" + method, "time.dt=0.07",
                              "source." + source + "=-(hypot(x - 2.5e6, y - 1.5e6) < 1)"}),
            sbp, {4, 3});
        SCOPED_TRACE(describe(problem) + ", " + method + ", " + source);
        Solver solver = start(problem);
        const Crash crash = run_into_crash(solver);
        EXPECT_EQ(crash.cause, Crash::Cause::inadmissible);
        EXPECT_EQ(crash.variable, variable);
        EXPECT_FALSE(crash.value > 0);
        EXPECT_NEAR(crash.x, 2.5e6, 1);
        EXPECT_NEAR(crash.y, 1.5e6, 1);
        EXPECT_EQ(crash.dt, 0.07);
        EXPECT_NEAR(solver.progress().time, empty_at, 0.07);
      }
    }
  }
}

TEST(Crashes, ComeAtTheSameStepInAnyUnits) {
  // A layer that drains away at one rate everywhere. Powers of two change the units without any rounding.
  for (const std::string rule : {"time.rtol=1e-4", "time.rtol=1e-7"}) {
    std::vector<Progress> ends;
    for (const int exponent : {0, -40, 40}) {
      Solver solver = start(make_case(
          {"shallow-water", 1}, {"define.unit=2^(" + std::to_string(exponent) + ")", "mesh.x=[0,'4*unit']",
                                 "time.end=10*unit", "source.mass=-0.9/unit", rule}));
      run_into_crash(solver);
      ends.push_back(solver.progress());
      EXPECT_NEAR(std::ldexp(ends.back().time, -exponent), 1 / 0.9, 1e-4) << rule;
      EXPECT_EQ(std::ldexp(ends.back().time, -exponent), ends[0].time) << rule;
      EXPECT_EQ(ends.back().steps, ends[0].steps) << rule;
      EXPECT_EQ(ends.back().rejected_steps, ends[0].rejected_steps) << rule;
    }
  }
}

TEST(Crashes, ComeWhenTheStepFallsBelowTheShortest) {
  // u = 1/(1 − t) grows without bound, and the cfl step 0.1 w/u = (1 − t)/120 shrinks with it.
  const Settings runaway{"source.u=1 / (1 - t)^2", "time.cfl=0.1"};
  for (const auto& [setting, shortest] : {std::pair{"time.min_dt=1e-3", 1e-3}, {"time.end=2", 1e-5 / 120}}) {
    Solver solver = start(make_case({"burgers", 1}, runaway + Settings{setting}));
    const Crash crash = run_into_crash(solver);
    EXPECT_EQ(crash.cause, Crash::Cause::step_too_short);
    EXPECT_LT(crash.dt, shortest);
    EXPECT_GE(solver.progress().last_dt, shortest);
    EXPECT_NEAR(1 - solver.progress().time, 120 * shortest, 2 * shortest);
  }
}

TEST(Crashes, OnADryBedNameTheThinWaterAndNotTheDeep) {
  // A deep lake lies still on the left, and far from it a puddle runs off too fast for the step.
  const Settings puddle{"mesh.x=[0,100]",
                        "initial.depth=x < 20 ? 5 - topography : (abs(x - 70) < 2) * 1e-3",
                        "equation.topography=x > 20 ? 9 : 0",
                        "initial.velocity_x=(x > 50) * 50",
                        "scheme.limiter=positivity",
                        "time.dt=0.05",
                        "time.min_dt=0.04"};
  for (const auto& sbp : one_of_each_family(20)) {
    Solver solver = start(with_nodes(make_case({"shallow-water", 1}, puddle), sbp, 100));
    const Crash crash = run_into_crash(solver);
    EXPECT_EQ(crash.variable, "depth");
    EXPECT_NEAR(crash.x, 70, 4);
  }
}

TEST(Crashes, CannotStartFromAnInadmissibleState) {
  const Model model{"euler", 2};
  const Case problem = on_mesh(make_case(model), {}, {3, 3});
  Solver solver = start(problem);
  const Fields good = variables_of(solver, model);
  for (const auto& [component, value] : {std::pair{0, 0.0}, {3, -1.0}, {1, HUGE_VAL}, {2, std::nan("")}}) {
    for (const int node : {0, 77, 143}) {
      Fields bad = good;  // At rest with ρ = p = 1, the state equals the variables.
      bad[component][node] = value;
      EXPECT_THROW(initialize(solver, bad), InputError);
      EXPECT_THROW(solver.restore({}, [&](int k) { return bad[k]; }), InputError);
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
