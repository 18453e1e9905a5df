// The Runge-Kutta methods and the choice of the step. A uniform state leaves an ordinary differential
// equation.

#include <algorithm>
#include <cmath>
#include <complex>

#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

/// So large that no step of these tests comes near the waves' limit.
const Settings vast_box{"mesh.x=[0,1e6]", "mesh.y=[0,1e6]", "operator.order=1"};

/// Sources that drive a uniform gas. Its equation is not linear, since Euler advances √ρ, √ρ u and √p.
double driven_gas_error(const std::string& method, int steps) {
  const Model model{"euler", 2};
  Solver solver = start(make_case(
      model, vast_box + Settings{"time.method=" + method, "time.dt=1/" + std::to_string(steps),
                                 "source.mass=exp(t)", "source.momentum_x=cos(2*t)", "source.energy=3*t^2"}));
  EXPECT_TRUE(run_to(solver, 1));
  const double density = std::exp(1.0);
  const double velocity = std::sin(2.0) / 2 / density;
  const double pressure = 1 + (heat_ratio - 1) * (1 - density * velocity * velocity / 2);
  const Fields found = variables_of(solver, model);
  return std::hypot(found[0][0] - density, found[1][0] - velocity, found[3][0] - pressure);
}

TEST(TimeSteps, HaveTheOrderOfTheirMethod) {
  EXPECT_NEAR(std::log2(driven_gas_error("ssprk54", 32) / driven_gas_error("ssprk54", 64)), 4, 0.1);
  EXPECT_NEAR(std::log2(driven_gas_error("ssprk43", 32) / driven_gas_error("ssprk43", 64)), 3, 0.1);
}

TEST(TimeSteps, DoNotLetTotalsDrift) {
  // With its 15-digit coefficients taken as they stand, ssprk54 would gain 10⁻¹⁵ of each total a step.
  for (const std::string method : {"ssprk54", "ssprk43"}) {
    Solver solver = start(make_case({"burgers", 1}, {"initial.u=2 + sin(2*pi*x)", "mesh.blocks=4",
                                                     "time.method=" + method, "time.dt=1e-4"}));
    const double mass = diagnostic(solver, "mass");
    ASSERT_TRUE(take_steps(solver, 1000));
    EXPECT_NEAR(diagnostic(solver, "mass"), mass, 2e-14) << method;
  }
}

TEST(TimeSteps, KeepEulersTotalsToRoundingUnlessItAdvancesRoots) {
  Random random(12);
  const Model model{"euler", 2};
  for (const std::string choice :
       {"name=lax-friedrichs", "name=van-leer-haenel", "limiter=positivity", "name=dp"}) {
    const Case problem = on_mesh(make_case(model, {"scheme." + choice}), {}, {3, 2});
    const Fields variables = rough_state(model, problem, random, 0.2);
    const auto drift = [&](double dt) {
      Case fixed = problem;
      fixed.time.rule = StepRule::dt;
      fixed.time.step = dt;
      Solver solver = start(fixed, variables);
      const double energy = diagnostic(solver, "energy");
      EXPECT_TRUE(run_to(solver, 0.004));
      return std::abs(diagnostic(solver, "energy") / energy - 1);
    };
    if (choice == "name=dp") {
      EXPECT_NEAR(std::log2(drift(5e-4) / drift(2.5e-4)), 3, 0.2);
    } else {
      EXPECT_LT(drift(5e-4), 1e-14) << choice;
    }
  }
}

/// ssprk43 and its controller, for the momentum m = hu + i hv of a uniform rotating layer of depth 1 that
/// gets a sharp push about t = 1. The size of that momentum is h √(Gh).
struct ControlledLayer {
  static constexpr double rtol = 1e-5, atol = 1e-6;
  std::complex<double> momentum{1, 0};
  double time{0}, dt{0}, previous_error{1e-4};
  int rejected{0};

  /// A polynomial, which leaves the steps to the controller alone.
  static double push(double t) { return 20 * std::pow(t * (2 - t), 16); }
  [[nodiscard]] std::complex<double> half_step(std::complex<double> m, double t) const {
    return m + dt / 2 * (std::complex<double>(0, -3) * m + push(t));
  }

  void step() {
    for (;; ++rejected) {
      const auto third = half_step(half_step(half_step(momentum, time), time + dt / 2), time + dt);
      const auto next = half_step((2.0 * momentum + third) / 3.0, time + dt / 2);
      const auto estimate = (next - (momentum + 2.0 * third) / 3.0) / 2.0;
      const auto scale = [](double old, double now) {
        return atol * std::sqrt(gravity) + rtol * std::max(std::abs(old), std::abs(now));
      };
      const double error = std::hypot(estimate.real() / scale(momentum.real(), next.real()),
                                      estimate.imag() / scale(momentum.imag(), next.imag())) /
                           std::sqrt(3);
      const double factor = 0.9 * std::pow(error, -7.0 / 30);
      if (error <= 1) {
        momentum = next;
        time += dt;
        dt *= std::clamp(factor * std::pow(previous_error, 2.0 / 15), 0.2, 10.0);
        previous_error = std::max(error, 1e-4);
        return;
      }
      dt *= std::max(0.2, factor);
    }
  }
};

TEST(TimeSteps, FollowTheErrorController) {
  // The first step is far too long, and then so short that the next may grow only tenfold.
  for (const std::string first : {"2e-6", "1e-11"}) {
    Solver solver = start(
        make_case({"shallow-water", 2},
                  vast_box + Settings{"equation.coriolis=3", "initial.velocity_x=1",
                                      "source.momentum_x=20*((t*(2 - t))^4)^4", "time.end=1.5",
                                      "time.rtol=1e-5", "time.atol=1e-6", "time.first_dt_per_dx=" + first}));
    ControlledLayer expected{.dt = 1e6 * std::stod(first)};
    while (expected.time < 1.5) {
      expected.step();
      ASSERT_TRUE(take_steps(solver, 1));
      ASSERT_NEAR(solver.progress().time, expected.time, 1e-7 * expected.time);
      ASSERT_EQ(solver.progress().rejected_steps, expected.rejected);
    }
    EXPECT_GT(expected.rejected, 0);
    EXPECT_EQ(solver.progress().rhs_evaluations, 4 * (solver.progress().steps + expected.rejected));
    EXPECT_NEAR(solver.field("velocity_y")[0], expected.momentum.imag(), 1e-7);
  }
}

/// The largest Σ λ/w.
double wave_rate(Solver& solver, const Model& model) {
  const Fields q = variables_of(solver, model);
  const auto& axes = solver.mesh().field_axes;
  Field rates(q[0].size());
  for (std::int64_t node = 0; node < std::ssize(rates); ++node) {
    const double sound_squared =
        model.is_euler() ? heat_ratio * q.back()[node] / q[0][node] : gravity * q[0][node];
    for (int axis = 0; axis < model.dimension; ++axis) {
      const double speed =
          model.is_flow() ? std::abs(q[1 + axis][node]) + std::sqrt(sound_squared) : std::abs(q[0][node]);
      rates[node] += speed / axes[axis].weight(axis == 0 ? node % axes[0].nodes() : node / axes[0].nodes());
    }
  }
  return largest_magnitude(rates);
}

TEST(TimeSteps, FollowTheFastestWaveAtTheChosenCfl) {
  Random random(13);
  for (const Model& model : all_models()) {
    std::vector<Settings> variants{{"time.method=ssprk54"}, {"scheme.name=lax-friedrichs"}};
    if (model.is_flow()) variants.push_back({"scheme.limiter=positivity"});
    for (const auto& variant : variants) {
      for (const auto& sbp : one_of_each_family(13)) {
        const Case problem = on_mesh(make_case(model, variant + Settings{"time.cfl=0.1"}), sbp, {3, 1});
        Solver solver = start(problem, rough_state(model, problem, random, 0.5));
        for (int step = 0; step < 2; ++step) {
          const double expected = 0.1 / wave_rate(solver, model);
          ASSERT_TRUE(take_steps(solver, 1));
          EXPECT_NEAR(solver.progress().last_dt, expected, 1e-14 * expected) << describe(problem);
        }
      }
    }
  }
}

TEST(TimeSteps, ScaleWithTheSmallestGapBetweenNodes) {
  // The blocks are 0.5 × 0.3. Lobatto's nodes of degree 3 on [−1, 1] are ±1 and ±1/√5.
  const Case base = make_case({"burgers", 2}, {"time.dt_per_dx=0.01"});
  for (const auto& sbp : one_of_each_family(13)) {
    Solver solver = start(on_mesh(base, sbp, {2, 5}));
    ASSERT_TRUE(take_steps(solver, 1));
    const double gap = 0.3 * (sbp.family == Family::dg ? (1 - std::sqrt(0.2)) / 2 : 1.0 / 12);
    EXPECT_DOUBLE_EQ(solver.progress().time, 0.01 * gap);
  }
}

TEST(TimeSteps, FollowTheWavesOfOutStatesToo) {
  const Model model{"burgers", 2};
  for (const std::string side : {"x_min", "x_max", "y_min", "y_max"}) {
    Solver solver = start(make_case(
        model, model.enclosed_by("outflow") + Settings{"time.cfl=0.1", "boundary." + side + "={u = -7}"}));
    ASSERT_TRUE(take_steps(solver, 1));
    // The first weight of degree 3 is 1/12 of the block.
    EXPECT_DOUBLE_EQ(solver.progress().last_dt, 0.1 / (7 * 12 * (1 + 1 / 1.5))) << side;
  }
}

const Settings gentle_wave{"initial.u=1 + 0.1*sin(2*pi*x)", "mesh.blocks=4"};

TEST(TimeSteps, HitStopTimesExactly) {
  for (const std::string rule : {"time.rtol=1e-4", "time.cfl=0.4", "time.dt=0.007", "time.dt_per_dx=0.1"}) {
    // The source adds t to the mean, which so tells how long the steps really were.
    Solver solver = start(make_case({"burgers", 1}, gentle_wave + Settings{rule, "source.u=1"}));
    for (const double stop : {1e-12, 0.01, 0.1 / 3, std::nextafter(0.1 / 3, 1.0), 0.1}) {
      ASSERT_TRUE(run_to(solver, stop)) << rule;
      EXPECT_EQ(solver.progress().time, stop) << rule;
      EXPECT_NEAR(diagnostic(solver, "mass"), 1 + stop, 1e-13) << rule;
    }
    EXPECT_LT(solver.progress().steps, 40) << rule << ": a short step must not shorten those after it";
  }
}

TEST(TimeSteps, LeaveNoSliverBeforeAStopTime) {
  // Ten times 0.001, added up in doubles, falls short of 0.01 in some of these stretches.
  Solver solver = start(make_case({"burgers", 1}, gentle_wave + Settings{"time.dt=0.001"}));
  for (int stop = 1; stop <= 30; ++stop) ASSERT_TRUE(run_to(solver, stop / 100.0));
  EXPECT_EQ(solver.progress().steps, 300);
}

TEST(TimeSteps, GoOnBitForBitFromARestoredState) {
  Random random(14);
  for (const Model& model : flow_models()) {
    for (const Settings& variant :
         {Settings{"time.rtol=1e-4"}, Settings{"time.method=ssprk54", "time.cfl=0.5"},
          Settings{"scheme.limiter=shock"}}) {
      const Case problem = on_mesh(make_case(model, on_rough_bed(model) + variant), {}, {3, 2});
      Solver original = start(problem, rough_state(model, problem, random, 0.2));
      ASSERT_TRUE(take_steps(original, 3));
      Solver restored(problem, Communicator::self());
      restored.restore(original.progress(), [&](int component) { return original.state(component); });
      ASSERT_TRUE(take_steps(original, 3));
      ASSERT_TRUE(take_steps(restored, 3));
      EXPECT_EQ(restored.progress().time, original.progress().time);
      EXPECT_TRUE(agree(state_of(restored), state_of(original), 0)) << describe(problem);
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
