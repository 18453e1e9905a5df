// Given states, outflows, and boundaries that change kind.

#include <algorithm>
#include <cmath>

#include "tests/support/budgets.hpp"
#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

double observed_order(const Case& coarse) {
  return std::log2(final_error(coarse) / final_error(refined(coarse)));
}

TEST(LongOpenBoundaries, ConvergeWithinHalfAnOrderOfThePeriodicRate) {
  for (const Model& model : all_models()) {
    const Settings periodic =
        manufactured_wave(model) + Settings{"time.method=ssprk54", "time.cfl=0.9", "time.end=0.2"};
    Settings open = periodic + model.enclosed_by(wave_boundary(model, "outflow"));
    open.push_back("boundary.x_min=" + wave_boundary(model, "state"));
    const int nodes = model.dimension == 1 ? 129 : 17;
    for (const auto& sbp : one_of_each_family(nodes)) {
      const Case problem = with_nodes(make_case(model, open), sbp, nodes);
      SCOPED_TRACE(describe(problem));
      const double periodic_order = observed_order(with_nodes(make_case(model, periodic), sbp, nodes));
      const double order = observed_order(problem);
      EXPECT_GT(periodic_order, mesh_of(problem).sbp.exact_degree + 0.5);
      EXPECT_GT(order, periodic_order - 0.5);
    }
  }
}

/// A stream at about half the speed of sound, which crosses the box in 10 units of time. It carries a
/// balanced vortex in 2D, and a hump that splits into all kinds of waves in 1D.
Settings disturbed_stream(const Model& model) {
  Settings settings{"mesh.x=[-3.5,3.5]", "time.method=ssprk54", "time.cfl=0.9"};
  if (model.dimension == 1) {
    settings = settings + Settings{"define.hump=1 + 0.3*exp(-2*x^2)", "initial.velocity_x=0.7"};
    if (model.is_water()) return settings + Settings{"initial.depth=hump"};
    return settings + Settings{"initial.density=hump^2", "initial.pressure=hump"};
  }
  settings = settings + Settings{"mesh.y=[-3.5,3.5]", "define.swirl=0.6*exp(-x^2 - y^2)",
                                 "initial.velocity_x=0.7 - swirl*y", "initial.velocity_y=swirl*x"};
  if (model.is_water()) return settings + Settings{"initial.depth=1 - swirl^2 / (4*gravity)"};
  return settings + Settings{"define.temperature=1 - (gamma - 1) / (4*gamma) * swirl^2",
                             "initial.density=temperature^(1 / (gamma - 1))",
                             "initial.pressure=temperature^(gamma / (gamma - 1))"};
}

/// The largest departure of any variable from the plain stream.
double disturbance(Solver& solver, const Model& model) {
  Field departures;
  const Fields variables = variables_of(solver, model);
  for (int k = 0; k < std::ssize(variables); ++k) {
    const double stream = k == 1 ? 0.7 : (k == 2 && model.dimension == 2 ? 0 : 1);
    for (const double value : variables[k]) departures.push_back(value - stream);
  }
  return largest_magnitude(departures);
}

TEST(LongOpenBoundaries, LetAVortexLeaveAndStayQuietForTenMoreCrossings) {
  constexpr double crossing = 10;
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(24)) {
      const Case problem =
          with_nodes(make_case(model, disturbed_stream(model) + model.enclosed_by("outflow")), sbp, 24);
      SCOPED_TRACE(describe(problem));
      Solver solver = start(problem);
      const double initial = disturbance(solver, model);
      // The far field knows only waves that meet a boundary head on, so a vortex leaves an echo. That must be
      // under a tenth of it, and halve with each crossing until it is a thousandth.
      for (double crossings = 0.5; crossings <= 10; crossings += 0.5) {
        ASSERT_TRUE(run_to(solver, crossing * (1 + crossings)));
        EXPECT_LT(disturbance(solver, model), initial * std::max(1e-3, 0.1 * std::exp2(-crossings)))
            << "at t = " << solver.progress().time;
      }
    }
  }
}

TEST(OpenBoundaries, KeepAUniformStreamAtAnySpeed) {
  for (const Model& model : flow_models()) {
    for (const std::string speed : {"-3", "-0.4", "0", "0.4", "3"}) {
      Settings settings = model.enclosed_by("outflow") + Settings{"initial.velocity_x=" + speed};
      if (model.dimension == 2) settings.push_back("initial.velocity_y=-0.9 * " + speed);
      for (const auto& sbp : one_of_each_family()) {
        const Case problem = with_nodes(make_case(model, settings), sbp, 8);
        for (const Field& rate : start(problem).right_hand_side()) {
          EXPECT_LT(largest_magnitude(rate), 1e-11) << describe(problem) << ", speed " << speed;
        }
      }
    }
  }
}

TEST(OpenBoundaries, HearTheFarFieldOnlyWhereItsWaveCanRunUpstream) {
  for (const Model& model : flow_models()) {
    const std::string far_field = model.is_water() ? "depth = 1.2" : "pressure = 1.2";
    for (const auto& sbp : one_of_each_family()) {
      const auto mass_gain = [&](const std::string& speed) {
        const Settings settings{"initial.velocity_x=" + speed, "boundary.x_min=outflow",
                                "boundary.x_max={kind = 'outflow', " + far_field + "}"};
        Solver solver = start(with_nodes(make_case(model, settings), sbp, 8));
        return integral(solver.mesh(), conserved_rates(solver, model)[0]);
      };
      EXPECT_NEAR(mass_gain("1.7"), 0, 1e-13) << model.name;
      EXPECT_GT(mass_gain("1"), 1e-3) << model.name << ": a back pressure holds the flow up";
    }
  }
}

TEST(OpenBoundaries, LetOnlyTheFlowThatEntersBringTheFarFieldsVelocityAlongTheBoundary) {
  for (const Model& model : {Model{"shallow-water", 2}, Model{"euler", 2}}) {
    const Settings stream{"initial.velocity_x=0.4", "boundary.x_min={kind = 'outflow', velocity_y = 0.1}",
                          "boundary.x_max={kind = 'outflow', velocity_y = 0.1}"};
    const Field rate = start(make_case(model, stream)).right_hand_side()[2];
    EXPECT_GT(rate[0], 0.1);
    EXPECT_NEAR(rate[3], 0, 1e-13);
  }
}

std::string inflow(const Model& model, const std::string& where = "") {
  return "{" + (where.empty() ? "" : "where = '" + where + "', ") + "velocity_x = 0.4, " +
         (model.is_water() ? "depth = 1.3}" : "density = 1.3, pressure = 1.1}");
}

TEST(ChangingBoundaries, ActAtEachNodeAsTheKindThatAppliesThere) {
  Random random(4);
  for (const Model& model : {Model{"shallow-water", 2}, Model{"euler", 2}}) {
    for (const auto& sbp : one_of_each_family()) {
      for (int face = 0; face < 4; ++face) {
        const std::string key =
            std::string("boundary.") + "xy"[face / 2] + (face % 2 == 0 ? "_min=" : "_max=");
        const auto with_boundary = [&](const std::string& boundary) {
          return on_mesh(make_case(model, model.enclosed_by("wall") + Settings{key + boundary}), sbp, {2, 2});
        };
        // One change falls inside a block. On the boundaries along x the other falls on an interface.
        const std::string along = face / 2 == 0 ? "y" : "x";
        const Case mixed = with_boundary("[" + inflow(model, along + " < 0.21") +
                                         ", {kind = 'outflow', where = '" + along + " < 0.5'}, 'wall']");
        const Fields variables = rough_state(model, mixed, random);
        Fields expected = start(with_boundary("wall"), variables).right_hand_side();
        const Fields given = start(with_boundary(inflow(model)), variables).right_hand_side();
        const Fields open = start(with_boundary("outflow"), variables).right_hand_side();
        const Mesh mesh = mesh_of(mixed);
        for (std::int64_t node = 0; node < mesh.nodes(); ++node) {
          const double place = face / 2 == 0
                                   ? mesh.field_axes[1].sample_point(node / mesh.field_axes[0].nodes())
                                   : mesh.field_axes[0].sample_point(node % mesh.field_axes[0].nodes());
          for (std::size_t k = 0; place < 0.5 && k < expected.size(); ++k) {
            expected[k][node] = (place < 0.21 ? given : open)[k][node];
          }
        }
        EXPECT_TRUE(agree(start(mixed, variables).right_hand_side(), expected, 0)) << describe(mixed) << key;
        EXPECT_FALSE(agree(given, open, 1e-3));
      }
    }
  }
}

TEST(ChangingBoundaries, OpenAGateOnTime) {
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      const Settings gate{"time.dt=0.002", "boundary.x_min=[" + inflow(model, "t > 0.0045") + ", 'wall']"};
      const Case problem = with_nodes(make_case(model, model.enclosed_by("wall") + gate), sbp, 8);
      SCOPED_TRACE(describe(problem));
      Solver solver = start(problem);
      const double mass = diagnostic(solver, "mass");
      ASSERT_TRUE(run_to(solver, 0.004));
      EXPECT_NEAR(diagnostic(solver, "mass"), mass, 1e-14);
      ASSERT_TRUE(run_to(solver, 0.006));
      EXPECT_GT(diagnostic(solver, "mass"), mass + 1e-4);
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
