// Viscosity, tracers, gravity, equilibria, and what passes through the boundaries.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "src/space/device/device.hpp"
#include "tests/support/budgets.hpp"
#include "tests/support/curved_meshes.hpp"
#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

const Settings two_dyes{"equation.tracers=['dye', 'ink']", "equation.tracer_diffusivity=[0, 0.01]"};
const Settings sticky{"equation.kinematic_viscosity=0.01"};

/// Boxes in 1D and 2D and turned curved blocks, each with every family. `boundary` is what all their
/// boundaries are.
std::vector<std::pair<Model, Case>> flows(const std::string& boundary, const Settings& settings) {
  std::vector<std::pair<Model, Case>> cases;
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      const Settings own = settings + on_rough_bed(model);
      cases.emplace_back(model, on_mesh(make_case(model, own + model.enclosed_by(boundary)), sbp, {3, 2}));
      if (model.dimension == 2)
        cases.emplace_back(model, on_random_mesh(model, sbp, own + Settings{"boundary.rim=" + boundary}));
    }
  }
  return cases;
}

/// `flow`, with tracers between 2 and 3, or else constant.
Fields dyed(Fields flow, const Model& model, Random& random, bool is_constant = false) {
  for (std::size_t k = model.variables().size(); k < flow.size(); ++k) {
    for (double& value : flow[k]) value = is_constant ? 2.5 : random.between(2, 3);
  }
  return flow;
}

double sum_of_columns(Solver& solver, const std::string& prefix) {
  double sum = 0;
  for (const auto& [name, value] : solver.diagnostics()) sum += name.starts_with(prefix) ? value : 0;
  return sum;
}

TEST(Viscosity, KeepsTheTotalsAndOnlyRemovesEntropy) {
  Random random(41);
  for (const std::string boundary : {"periodic", "wall", "no-slip"}) {
    for (auto [model, problem] : flows(boundary, sticky)) {
      SCOPED_TRACE(describe(problem) + " " + boundary);
      const Fields variables = rough_state(model, problem, random);
      Solver viscous = start(problem, variables);
      const Fields rates = conserved_rates(viscous, model);
      for (const std::size_t k : {std::size_t{0}, model.is_euler() ? rates.size() - 1 : 0}) {
        const Budget change = budget(viscous.mesh(), rates[k]);
        EXPECT_NEAR(change.net, 0, 1e-14 * change.gross);
      }
      problem.equation.kinematic_viscosity = 0;
      for (auto& parts : problem.boundary) {
        if (!parts.empty()) parts = {BoundaryPart{}};
      }
      Solver inviscid = start(problem, variables);
      const Budget with = entropy_production(viscous, model);
      EXPECT_LT(with.net, entropy_production(inviscid, model).net - 1e-6 * with.gross);
    }
  }
}

// A shear wave decays as exp(−νk²t), and a dye's as exp(−κk²t).
TEST(Viscosity, WavesDecayAtTheirRatesWithAndWithoutALimiter) {
  const Settings waves = sticky + two_dyes +
                         Settings{"initial.velocity_y=1e-4*sin(2*pi*x)", "initial.ink=sin(2*pi*x)",
                                  "time.end=0.2", "time.cfl=0.5"};
  for (const std::string name : {"euler", "shallow-water"}) {
    for (const auto& sbp : one_of_each_family(17)) {
      for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=shock"}) {
        const Case problem = on_mesh(make_case({name, 2}, waves + Settings{limiter}), sbp,
                                     {sbp.family == Family::dg ? 8 : 2, 1});
        Solver solver = start(problem);
        ASSERT_TRUE(run_to(solver, 0.2));
        const double decay = std::exp(-0.01 * 4 * std::numbers::pi * std::numbers::pi * 0.2);
        EXPECT_NEAR(diagnostic(solver, "max_velocity_y") / 1e-4, decay, 3e-4) << describe(problem);
        EXPECT_NEAR(diagnostic(solver, "max_ink"), decay, 3e-4) << describe(problem);
      }
    }
  }
}

TEST(Viscosity, ALimiterThatDoesNotActChangesNothing) {
  const Settings gentle = sticky + Settings{"initial.velocity_x=0.1*sin(3*x)", "time.dt=2e-4"};
  for (auto [model, problem] : flows("{kind = 'no-slip', velocity_x = 0.05}", gentle)) {
    problem.equation.fixed_fields.assign(problem.equation.fixed_fields.size(), "0");
    const auto stepped = [&, flow = model](Case variant) {
      Solver solver = start(variant);
      EXPECT_TRUE(take_steps(solver, 3));
      Fields variables = variables_of(solver, flow);
      if (!flow.is_water()) return variables;
      // Limited water has a dissipation of its own, so what counts is the change that twice the viscosity
      // makes.
      variant.equation.kinematic_viscosity *= 2;
      Solver stickier = start(variant);
      EXPECT_TRUE(take_steps(stickier, 3));
      const Fields other = variables_of(stickier, flow);
      for (std::size_t k = 0; k < other.size(); ++k)
        std::ranges::transform(other[k], variables[k], variables[k].begin(), std::minus{});
      EXPECT_GT(largest_magnitude(variables[1]), 1e-7);
      return variables;
    };
    // In so short a step, that dissipation does not act on the change.
    const double shorter = model.is_water() ? 0.01 : 1;
    problem.time.step *= shorter;
    const Fields free = stepped(problem);
    problem.scheme.limiter = Limiter::positivity;
    EXPECT_TRUE(agree(stepped(problem), free, 1e-7 * shorter, 1)) << describe(problem);
  }
}

TEST(Viscosity, SetsTheStepOnceItIsStifferThanTheWaves) {
  const Model gas{"euler", 1};
  Solver solver = start(
      make_case(gas, {"equation.viscosity=3", "initial.density=2", "operator.order=1", "time.cfl=0.5"}));
  ASSERT_TRUE(take_steps(solver, 1));
  const double rate = std::sqrt(heat_ratio / 2) / 0.5 + heat_ratio * 3 / (2 * 0.72) / 0.25;
  EXPECT_NEAR(solver.progress().last_dt, 0.5 / rate, 1e-15);
}

TEST(Tracers, AreConservedAndLoseVarianceAndNeverActOnTheFlow) {
  Random random(42);
  for (const std::string boundary : {"periodic", "wall"}) {
    for (auto [model, problem] : flows(boundary, two_dyes)) {
      SCOPED_TRACE(describe(problem));
      const Fields variables = dyed(rough_state(model, problem, random), model, random);
      Solver solver = start(problem, variables);
      const Fields state = state_of(solver);
      const Fields rates = solver.right_hand_side();
      const std::size_t own = model.variables().size();
      for (std::size_t k = own; k < own + 2; ++k) {
        Field amount = rates[k];
        Field variance = rates[k];
        for (std::size_t node = 0; node < amount.size(); ++node) {
          const double mass = rates[0][node] * (model.is_euler() ? 2 * state[0][node] : 1);
          if (model.is_euler())
            amount[node] = state[0][node] * rates[k][node] + state[k][node] * rates[0][node];
          variance[node] = variables[k][node] * (2 * amount[node] - variables[k][node] * mass);
        }
        const Budget change = budget(solver.mesh(), amount);
        EXPECT_NEAR(change.net, 0, 1e-14 * change.gross);
        EXPECT_LT(budget(solver.mesh(), variance).net, 0);
      }

      ASSERT_TRUE(take_steps(solver, 1));
      problem.equation.tracers.clear();
      problem.equation.diffusivities.clear();
      problem.initial.resize(own);
      problem.time = {.end = 1,
                      .rule = StepRule::dt,
                      .step = solver.progress().last_dt,
                      .first_dt_per_dx = {},
                      .min_dt = {}};
      Solver plain =
          start(problem, Fields(variables.begin(), variables.begin() + static_cast<std::ptrdiff_t>(own)));
      ASSERT_TRUE(take_steps(plain, 1));
      // On a GPU, DG's stage with tracers is another kernel, which rounds in its own way.
      const double rounding = device_is_gpu() && problem.sbp.family == Family::dg ? 1e-12 : 0;
      EXPECT_TRUE(agree(variables_of(solver, model), variables_of(plain, model), rounding));
    }
  }
}

TEST(Tracers, AConstantStaysConstant) {
  Random random(43);
  for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=shock"}) {
    const Settings settings =
        two_dyes + Settings{limiter, "time.cfl=0.1", "initial.dye=2.5", "initial.ink=2.5"};
    for (const auto& [model, problem] : flows("outflow", settings)) {
      Solver solver = start(problem, dyed(rough_state(model, problem, random, 0.5), model, random, true));
      ASSERT_TRUE(take_steps(solver, 2));
      for (const char* column : {"min_dye", "max_dye", "min_ink", "max_ink"})
        EXPECT_NEAR(diagnostic(solver, column), 2.5, 1e-13) << describe(problem);
    }
  }
}

TEST(Tracers, WithALimiterKeepTheirRangeAndTheirTotalsInAnyFlow) {
  Random random(44);
  for (const std::string boundary : {"periodic", "no-slip"}) {
    for (const char* limiter : {"scheme.limiter=positivity", "scheme.limiter=shock"}) {
      for (const auto& [model, problem] : flows(boundary, two_dyes + sticky + Settings{limiter})) {
        SCOPED_TRACE(describe(problem));
        Solver solver = start(problem, dyed(extreme_state(model, problem, random, 3, 5), model, random));
        const std::array before{diagnostic(solver, "total_dye"), diagnostic(solver, "total_ink")};
        ASSERT_TRUE(take_steps(solver, 4));
        for (const std::string name : {"dye", "ink"}) {
          const double total = before[name == "ink" ? 1 : 0];
          EXPECT_NEAR(diagnostic(solver, "total_" + name), total, 1e-13 * total);
          EXPECT_GE(diagnostic(solver, "min_" + name), 2);
          EXPECT_LE(diagnostic(solver, "max_" + name), 3);
        }
      }
    }
  }
}

TEST(Tracers, ConvergeAtTheFlowsRateAndALimiterKeepsThat) {
  const Settings drift{"equation.tracers=['dye']", "initial.velocity_x=1", "initial.density=2 + sin(2*pi*x)",
                       "time.end=0.1", "time.cfl=0.1"};
  for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=positivity"}) {
    const auto error = [&](int blocks) {
      const Settings exact{"exact.dye=cos(2*pi*(x - t))", "exact.density=1",
                           "exact.velocity_x=1",          "exact.pressure=1",
                           "initial.dye=cos(2*pi*x)",     limiter};
      Solver solver = start(on_mesh(make_case({"euler", 1}, drift + exact), {}, {blocks, 1}));
      EXPECT_TRUE(run_to(solver, 0.1));
      return diagnostic(solver, "l2_error_dye");
    };
    EXPECT_GT(std::log2(error(16) / error(32)), 3.5) << limiter;
  }
}

TEST(Tracers, EnterWithWhatFlowsInAndFollowTheirSources) {
  const Model water{"shallow-water", 1};
  const Settings river{"equation.tracers=['salt']",
                       "initial.velocity_x=0.5",
                       "scheme.limiter=shock",
                       "mesh.blocks=16",
                       "boundary.x_min={kind = 'discharge', discharge = 0.5, salt = 3}",
                       "boundary.x_max=copy"};
  Solver front = start(make_case(water, river));
  ASSERT_TRUE(run_to(front, 1));
  EXPECT_NEAR(diagnostic(front, "total_salt"), 1.5, 1e-6);
  EXPECT_NEAR(diagnostic(front, "max_salt"), 3 - 1e-3, 1e-3 + 1e-14);
  EXPECT_GE(diagnostic(front, "min_salt"), 0);

  for (const std::string name : {"euler", "shallow-water"}) {
    for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=shock"}) {
      Solver decay =
          start(make_case({name, 1}, {"equation.tracers=['a', 'b']", "initial.a=2", "source.a=-state.a",
                                      "source.b=state.a", "time.dt=0.01", limiter}));
      ASSERT_TRUE(run_to(decay, 1));
      EXPECT_NEAR(diagnostic(decay, "max_a"), 2 * std::exp(-1), 1e-7);
      EXPECT_NEAR(diagnostic(decay, "min_b"), 2 - 2 * std::exp(-1), 1e-7);
    }
  }
}

TEST(Boundaries, TheForcesOnTheWallsCloseTheBudgetOfMomentum) {
  Random random(45);
  for (const std::string boundary : {"wall", "{kind = 'no-slip', velocity_x = 0.3}"}) {
    for (auto [model, problem] : flows(boundary, sticky)) {
      if (model.is_water() && problem.shape.is_curved()) continue;  // It keeps no momentum to begin with.
      problem.equation.fixed_fields.assign(problem.equation.fixed_fields.size(), "0");
      Solver solver = start(problem, rough_state(model, problem, random));
      const Fields rates = conserved_rates(solver, model);
      for (int axis = 0; axis < model.dimension; ++axis) {
        const Budget change = budget(solver.mesh(), rates[1 + axis]);
        EXPECT_NEAR(change.net + sum_of_columns(solver, axis == 0 ? "force_x" : "force_y"), 0,
                    1e-14 * change.gross)
            << describe(problem);
      }
    }
  }
  Solver still = start(
      make_case({"euler", 2}, Model{"euler", 2}.enclosed_by("wall") + Settings{"scheme.limiter=shock"}));
  EXPECT_NEAR(diagnostic(still, "force_x_x_min"), -1.5, 1e-14);
  EXPECT_NEAR(diagnostic(still, "force_y_y_max"), 1, 1e-14);
}

TEST(Boundaries, WhatHasLeftClosesTheBudgetOfMass) {
  Random random(46);
  for (const char* choice : {"time.method=ssprk54", "time.rtol=1e-4", "scheme.limiter=shock"}) {
    for (const std::string boundary : {"outflow", "copy"}) {
      for (const auto& [model, problem] : flows(boundary, {choice, "initial.velocity_x=0.4"})) {
        const bool has_roots = model.is_euler() && problem.scheme.limiter == Limiter::none;
        Solver solver = start(problem, rough_state(model, problem, random, has_roots ? 0.05 : 0.5));
        const double before = diagnostic(solver, "mass");
        ASSERT_TRUE(take_steps(solver, 3));
        const double left = sum_of_columns(solver, "outflow_");
        // A state of roots keeps its totals only as well as the step is accurate.
        EXPECT_NEAR(diagnostic(solver, "mass") + left, before, has_roots ? 1e-5 : 1e-14) << describe(problem);
      }
    }
  }
  const Model burgers{"burgers", 1};
  Solver solver = start(make_case(burgers, burgers.enclosed_by("outflow") + Settings{"initial.u=3"}));
  ASSERT_TRUE(run_to(solver, 0.1));
  EXPECT_NEAR(diagnostic(solver, "outflow_x_max"), 0.45, 1e-14);
}

TEST(Gravity, AGasFallsFreelyAndKeepsItsHeat) {
  const Model gas{"euler", 2};
  for (const char* choice : {"scheme.name=dp", "scheme.name=van-leer-haenel", "scheme.limiter=shock"}) {
    Solver solver = start(make_case(gas, {"equation.acceleration_x=2", "equation.acceleration_y=-3 + 0*x",
                                          "initial.density=4", "time.dt=0.01", choice}));
    ASSERT_TRUE(run_to(solver, 0.2));
    EXPECT_NEAR(diagnostic(solver, "min_velocity_x"), 0.4, 1e-13);
    EXPECT_NEAR(diagnostic(solver, "max_velocity_y"), -0.6, 1e-13);
    EXPECT_NEAR(diagnostic(solver, "max_pressure"), 1, 1e-12);
  }
}

TEST(Equilibrium, IsKeptToRounding) {
  const Model gas{"euler", 2};
  const Settings air{"equation.acceleration_y=-2",
                     "equilibrium.density=exp(-2*y)",
                     "equilibrium.pressure=exp(-2*y)",
                     "initial.density=equilibrium.density",
                     "initial.pressure=equilibrium.pressure",
                     "equation.tracers=['dye']",
                     "equilibrium.dye=2 + y",
                     "initial.dye=equilibrium.dye",
                     "source.momentum_x=-t*state.velocity_x"};
  const Settings jet{"equation.coriolis=2*z", "equilibrium.depth=2 - 0.2*z^2",
                     "equilibrium.velocity_east=0.3*cos(lat)", "initial.depth=equilibrium.depth",
                     "initial.velocity_east=equilibrium.velocity_east"};
  for (const auto& sbp : one_of_each_family(13)) {
    for (const std::string choice : {"scheme.limiter=none", "scheme.limiter=positivity"}) {
      const Settings more{choice, "time.cfl=0.5"};
      for (const Case& problem :
           {on_mesh(make_case(gas, air + more + gas.enclosed_by("wall")), sbp, {1, 3}),
            on_random_mesh(gas, sbp, air + more + sticky + Settings{"boundary.rim=no-slip"}),
            on_sphere_of(2, sbp, jet + more)}) {
        Solver solver = start(problem);
        const Fields before = state_of(solver);
        ASSERT_TRUE(take_steps(solver, 5));
        EXPECT_TRUE(agree(state_of(solver), before, 1e-13, 1)) << describe(problem);
      }
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
