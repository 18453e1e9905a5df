// The same flow in other units.

#include <cmath>

#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

/// The factors on lengths, on speeds, and on density or depth.
struct Units {
  double length, speed, amount;
};

Case in_units(const Model& model, Case problem, const Units& units) {
  for (double& extent : problem.box.upper) extent *= units.length;
  problem.time.end *= units.length / units.speed;
  if (model.is_water()) problem.equation.parameters[0] *= units.speed * units.speed / units.amount;
  return problem;
}

Fields in_units(const Model& model, Fields variables, const Units& units) {
  for (int k = 0; k < std::ssize(variables); ++k) {
    const double last = units.amount * units.speed * units.speed;
    for (double& value : variables[k])
      value *= k == 0 ? units.amount : (k <= model.dimension ? units.speed : last);
  }
  return variables;
}

TEST(Units, DoNotChangeTheFlow) {
  Random random(18);
  for (const Model& model : flow_models()) {
    for (const std::string limiter : {"none", "positivity", "shock"}) {
      const Settings settings{"scheme.limiter=" + limiter, "time.cfl=0.3"};
      const Case problem = on_mesh(make_case(model, settings + model.enclosed_by("wall")), {}, {3, 2});
      const Fields variables = limiter == "none" ? rough_state(model, problem, random, 0.3)
                                                 : extreme_state(model, problem, random, 3, 3);
      Solver plain = start(problem, variables);
      ASSERT_TRUE(take_steps(plain, 2));
      // About those of the interstellar gas in centimetres and grams, and the other way round.
      for (const Units& units : {Units{0x1p60, 0x1p20, 0x1p-80}, Units{0x1p-60, 0x1p-20, 0x1p80}}) {
        SCOPED_TRACE(describe(problem) + (units.length > 1 ? ", large and thin" : ", small and dense"));
        Solver scaled = start(in_units(model, problem, units), in_units(model, variables, units));
        ASSERT_TRUE(take_steps(scaled, 2));
        EXPECT_TRUE(
            agree(variables_of(scaled, model), in_units(model, variables_of(plain, model), units), 1e-11));
      }
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
