// Formulas on the device. The right-hand side of Burgers' equation for a uniform u is its source alone.

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/formula/tape.hpp"
#include "src/space/sampling.hpp"
#include "tests/support/budgets.hpp"

namespace billow::solver_tests {
namespace {

/// Within `roundings` of each value that the host finds with the C library's functions.
void expect_as_on_the_host(const std::string& formula, double roundings = 4, const OperatorChoice& sbp = {}) {
  const Case problem =
      on_mesh(make_case({"burgers", 2}, {"initial.u=0", "source.u=" + formula}), sbp, {5, 3});
  Solver solver(problem, Communicator::self());
  solver.restore({.time = 0.75}, [&](int /*component*/) { return Field(solver.mesh().nodes()); });
  Formulas host = formulas_of(problem, problem.source);
  const Field expected = sample(solver.mesh(), 1, host, 0.75)[0];
  const Field found = solver.right_hand_side()[0];
  for (std::size_t node = 0; node < found.size(); ++node) {
    if (std::isfinite(expected[node])) {
      ASSERT_NEAR(found[node], expected[node], roundings * (0x1p-52 * std::abs(expected[node]) + 5e-324))
          << formula;
    } else {
      ASSERT_FALSE(std::isfinite(found[node])) << formula;
    }
  }
}

TEST(Sources, HaveEveryFunctionAndOperator) {
  for (const std::string& name : FormulaGraph::function_names()) {
    const bool takes_two =
        std::string(" atan2 hypot min max mod pow ").find(" " + name + " ") != std::string::npos;
    expect_as_on_the_host(name + (takes_two ? "(x + t, 0.5)" : "(2*x - t)"));
  }
  for (const std::string symbol : {"+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "? x :"})
    expect_as_on_the_host("round(3*x*t) " + symbol + " -round(-2*y*t)");
}

TEST(Sources, HaveAccurateExponentialsAndSinesOverTheWholeRange) {
  for (const std::string scale : {"1e-9", "1", "40", "1000", "3e5", "1e18"}) {
    for (const std::string name : {"exp", "sin", "cos"})
      expect_as_on_the_host(name + "(" + scale + " * (x + y - 1.1) * t)", 3);
  }
}

TEST(Sources, MayHaveMoreTermsOfPlaceOrTimeThanAreKeptAndMoreRegistersThanFit) {
  std::string sum = "0";
  std::string nest = "x*t";
  for (int k = 1; k <= 60; ++k) {
    const std::string number = std::to_string(k);
    sum += " + exp(x / " + number + ") * exp(t / " + number + ")";
    nest = "(y + t + " + number + ") + 1 / (" + nest + ")";
  }
  for (const auto& sbp : one_of_each_family(13)) {
    expect_as_on_the_host(sum, 20, sbp);
    expect_as_on_the_host(nest, 20, sbp);
  }
}

TEST(Sources, LeaveTheirTermsOfTimeToTheHostUnlessThereAreHundreds) {
  for (const auto& [terms, on_device] : {std::pair{120, 0}, {300, 300}}) {
    std::string sum = "0";
    for (int k = 1; k <= terms; ++k) sum += " + x * exp(t / " + std::to_string(k) + ")";
    const Case problem = make_case({"burgers", 2}, {"source.u=" + sum});
    const Tape tape(formulas_of(problem, problem.source), 4);
    EXPECT_EQ(std::ranges::count(tape.instructions, Operation::exp, &Instruction::operation), on_device);
    expect_as_on_the_host(sum, 20);
  }
}

TEST(Sources, ReadEveryVariableOfTheState) {
  Random random(25);
  for (const Model& model : all_models()) {
    const auto names = model.variables();
    const std::string first = model.is_flow() ? "mass" : "u";
    for (const auto& sbp : one_of_each_family(13)) {
      Case problem = on_mesh(make_case(model), sbp, {3, 2});
      const Fields variables = rough_state(model, problem, random);
      Solver plain = start(problem, variables);
      const Field without = conserved_rates(plain, model)[0];
      for (std::size_t k = 0; k < names.size(); ++k) {
        problem = on_mesh(make_case(model, {"define.own=state." + names[k], "source." + first + "=own"}), sbp,
                          {3, 2});
        Solver forced = start(problem, variables);
        Field gain = conserved_rates(forced, model)[0];
        for (std::size_t node = 0; node < gain.size(); ++node) gain[node] -= without[node];
        EXPECT_TRUE(agree({gain}, {variables[k]}, 1e-11)) << describe(problem) << ", " << names[k];
      }
    }
  }
}

TEST(Sources, FollowTheStateFromStageToStageWithALimiterToo) {
  for (const std::string limiter : {"none", "positivity"}) {
    Solver solver = start(make_case(
        {"shallow-water", 2}, {"initial.velocity_y=1", "source.momentum_y=-state.depth*state.velocity_y^2",
                               "time.dt=0.01", "scheme.limiter=" + limiter}));
    ASSERT_TRUE(run_to(solver, 1));
    EXPECT_NEAR(diagnostic(solver, "max_velocity_y"), 0.5, 1e-7);
  }
}

TEST(Sources, AloneMayReadTheState) {
  for (const std::string key : {"initial.u", "exact.u", "time.end"})
    EXPECT_THROW(make_case({"burgers", 1}, {"define.own=state.u", key + "=own"}), InputError) << key;
  EXPECT_THROW(make_case({"burgers", 1}, {"boundary.x_min={u = 'state.u'}", "boundary.x_max=outflow"}),
               InputError);
  EXPECT_THROW(make_case({"burgers", 1}, {"source.u=state.density"}), InputError);
}

}  // namespace
}  // namespace billow::solver_tests
