// What the scheme must do on curved blocks that are turned every way, and on the sphere.

#include <cmath>

#include "src/mesh/block_metric.hpp"
#include "src/space/sampling.hpp"
#include "tests/support/budgets.hpp"
#include "tests/support/curved_meshes.hpp"
#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

const Model shallow_water{"shallow-water", 2};
const Model perfect_gas{"euler", 2};

std::vector<OperatorChoice> curved_operators() {
  std::vector<OperatorChoice> choices = one_of_each_family(13);
  choices.insert(choices.end(), {{.order = 1}, {.order = 6}});
  return choices;
}
std::vector<Settings> limiters_of(const Model& model) {
  if (!model.is_flow()) return {{"time.cfl=0.5"}};
  return {{"time.cfl=0.5"}, {"scheme.limiter=positivity"}, {"scheme.limiter=shock"}};
}

void expect_unchanged_by_steps(const Case& problem) {
  Solver solver = start(problem);
  const Fields before = state_of(solver);
  ASSERT_TRUE(take_steps(solver, 2)) << describe(problem);
  EXPECT_TRUE(agree(state_of(solver), before, 1e-13, 1)) << describe(problem);
}

void expect_same_totals(Solver& found, Solver& expected, const std::vector<std::string>& names,
                        double tolerance) {
  for (const std::string& name : names) {
    const double value = diagnostic(expected, name);
    EXPECT_NEAR(diagnostic(found, name), value, tolerance * (1 + std::abs(value))) << name;
  }
}

TEST(Curved, AUniformFlowStaysUniform) {
  Random random(21);
  int turns = 0;
  for (const Model& model : plane_models()) {
    Settings flow;
    for (const auto& name : model.variables())
      flow.push_back("initial." + name + "=" + std::to_string(random.between(0.5, 1.5)));
    for (const auto& sbp : curved_operators()) {
      for (const Settings& limiter : limiters_of(model)) {
        const Settings sides{++turns % 2 == 0 ? "boundary.rim=outflow" : "boundary.rim=periodic"};
        expect_unchanged_by_steps(on_random_mesh(model, sbp, flow + limiter + sides, turns));
      }
    }
  }
}

TEST(Curved, ALakeStaysAtRestAndWithALimiterRoundIslands) {
  for (const auto& sbp : curved_operators()) {
    for (const Settings& limiter : limiters_of(shallow_water)) {
      const std::string level = limiter[0].starts_with("time") ? "0.7" : "0.1";
      const Settings lake =
          limiter + Settings{"equation.topography=0.2*sin(9*x + 5*y)", "equation.coriolis=1 + x",
                             "initial.depth=max(0, " + level + " - topography)"};
      expect_unchanged_by_steps(on_random_mesh(shallow_water, sbp, lake + Settings{"boundary.rim=wall"}));
      expect_unchanged_by_steps(on_sphere_of(1, sbp, lake));
      expect_unchanged_by_steps(
          on_sphere_of(2, sbp, lake + Settings{"mesh.solid=z > 1", "boundary.solid=wall"}));
    }
  }
}

TEST(Curved, TotalsAreConservedAndOnlyTheDissipationChangesTheEntropy) {
  Random random(22);
  int turns = 0;
  for (const Model& model : plane_models()) {
    for (const auto& sbp : curved_operators()) {
      for (const bool has_walls : {false, true}) {
        if (has_walls && !model.is_flow()) continue;
        const Settings settings = on_rough_bed(model) + model.if_water("equation.coriolis=3 + x") +
                                  Settings{has_walls ? "boundary.rim=wall" : "mesh.refine=2"};
        Case problem = on_random_mesh(model, sbp, settings, ++turns);
        SCOPED_TRACE(describe(problem));
        const Fields variables = rough_state(model, problem, random);
        double before = HUGE_VAL;
        for (const Scheme scheme : {Scheme::central, Scheme::sbp, Scheme::dp}) {
          problem.scheme.name = scheme;
          Solver solver = start(problem, variables);
          const Fields rates = conserved_rates(solver, model);
          for (std::size_t k = 0; k < rates.size(); ++k) {
            const bool is_momentum = k == 1 || k == 2;
            if (is_momentum && (has_walls || model.is_water())) continue;
            const Budget change = budget(solver.mesh(), rates[k]);
            EXPECT_NEAR(change.net, 0, 1e-14 * change.gross) << k;
          }
          const Budget entropy = entropy_production(solver, model);
          EXPECT_TRUE(scheme != Scheme::central || model.is_euler() ||
                      std::abs(entropy.net) < 1e-14 * entropy.gross);
          EXPECT_LT(entropy.net, before);
          before = entropy.net;
        }
      }
    }
  }
}

// A wall removes c (β uₙ)² of entropy per unit of its length in the block, with c = Σ nᵢ² cᵢ.
TEST(Curved, ASlantedWallOnlyRemovesEntropy) {
  Random random(23);
  for (const auto& sbp : curved_operators()) {
    const Settings settings = perfect_gas.enclosed_by("wall") + Settings{bent_box, "scheme.name=central"};
    Case problem = on_mesh(make_case(perfect_gas, settings), sbp, {1, 1});
    const Fields q = rough_state(perfect_gas, problem, random);
    Solver central = start(problem, q);
    problem.scheme.name = Scheme::sbp;
    Solver damped = start(problem, q);
    const BlockMetric metric(damped.mesh(), 0);
    const int n = sbp.nodes_per_block();
    double expected = 0;
    for (int face = 0; face < 4; ++face) {
      for (int k = 0; k < n; ++k) {
        const int node = face < 2 ? k * n + face * (n - 1) : (face - 2) * (n - 1) * n + k;
        const Vector& a = metric.nodes[node].normal[face / 2];
        const double flow = (a[0] * q[1][node] + a[1] * q[2][node]) / length(a);
        const double beta = (heat_ratio - 1) * q[0][node] / q[3][node];
        const double speed = length(a) * (std::abs(flow) + std::sqrt(heat_ratio * q[3][node] / q[0][node]));
        double c = 0;
        for (int i = 0; i < 2; ++i)
          c += std::pow(a[i] / length(a), 2) * speed * q[0][node] /
               (beta + std::pow(beta * q[1 + i][node], 2));
        expected -= damped.mesh().sbp.weights[k] * c * std::pow(beta * flow, 2);
      }
    }
    const Budget total = entropy_production(damped, perfect_gas);
    EXPECT_NEAR(total.net - entropy_production(central, perfect_gas).net, expected, 1e-14 * total.gross)
        << describe(problem);
  }
}

// Where only the direction of the velocity jumps, an interface removes c β² |R u_out − u|²/2 of entropy
// per unit of its length in the block. Its c = λρ/(β + β²|u|²/2) is the same from both, whatever the turn R.
TEST(Curved, AnObliqueJoinOnlyRemovesEntropy) {
  constexpr double angle = 0.6;
  Random random(25);
  for (const auto& sbp : curved_operators()) {
    const Settings sector{"mesh.x=[1, 2]", "mesh.y=[0.3, 0.9]",
                          "mesh.map=['box.x*cos(box.y)', 'box.x*sin(box.y)']",
                          "boundary={x_min='wall', x_max='wall'}", "scheme.name=central"};
    Case problem = on_mesh(make_case(perfect_gas, sector), sbp, {1, 1});
    const int n = sbp.nodes_per_block();
    const BlockMetric metric(mesh_of(problem), 0);
    const std::vector<double> weights = mesh_of(problem).sbp.weights;
    const Field ones(metric.nodes.size(), 1);
    Fields q{ones, Field(ones.size()), Field(ones.size()), ones};
    const double beta = heat_ratio - 1;
    double expected = 0;
    for (int k = 1; k + 1 < n; ++k) {  // The gas rests at the walls, which so remove nothing.
      const double speed = random.between(0.5, 3);
      const std::array directions{random.between(0, 7), random.between(0, 7)};
      double fastest = 0;
      for (const int end : {0, 1}) {
        const int node = end * (n - 1) * n + k;
        q[1][node] = speed * std::cos(directions[end]);
        q[2][node] = speed * std::sin(directions[end]);
        const Vector& a = metric.nodes[node].normal[1];
        fastest = std::max(
            fastest, std::abs(a[0] * q[1][node] + a[1] * q[2][node]) + length(a) * std::sqrt(heat_ratio));
      }
      const double jump = 2 * speed * std::sin((directions[0] + angle - directions[1]) / 2);
      expected -=
          0.5 * weights[k] * fastest / (beta + std::pow(beta * speed, 2) / 2) * std::pow(beta * jump, 2);
    }
    Solver central = start(problem, q);
    problem.scheme.name = Scheme::sbp;
    Solver damped = start(problem, q);
    const Budget total = entropy_production(damped, perfect_gas);
    EXPECT_NEAR(total.net - entropy_production(central, perfect_gas).net, expected, 1e-13 * total.gross)
        << describe(problem);
  }
}

TEST(Curved, HowBlocksAreTurnedDoesNotMatter) {
  for (const Model& model : plane_models()) {
    const std::string first = model.variables()[0];
    for (const auto& sbp : one_of_each_family(13)) {
      for (const Settings& limiter : limiters_of(model)) {
        const std::string step = limiter[0].starts_with("time") ? "0.5" : "0.02";
        const Settings blast = manufactured_wave(model) + limiter +
                               Settings{"initial." + first + "=hypot(x - 0.4, y - 0.7) < 0.3 ? 1 : " + step};
        Solver straight = start(on_random_mesh(model, sbp, blast, 0));
        Solver turned = start(on_random_mesh(model, sbp, blast, 5));
        ASSERT_TRUE(take_steps(straight, 3) && take_steps(turned, 3));
        SCOPED_TRACE(describe(on_random_mesh(model, sbp, blast)));
        expect_same_totals(turned, straight, {"mass", "entropy", "min_" + first, "l2_error_" + first}, 1e-10);
        if (model.is_flow()) expect_same_totals(turned, straight, {"enstrophy"}, 1e-9);
      }
    }
  }
}

TEST(Curved, AMapThatChangesNothingGivesTheBox) {
  Random random(24);
  for (const Model& model : plane_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      for (const Settings& limiter : limiters_of(model)) {
        const Settings settings =
            manufactured_wave(model) + limiter + model.if_water("equation.coriolis=2 + y") +
            model.enclosed_by(model.is_flow() ? "wall" : "outflow") +
            Settings{"boundary.x_min=" + wave_boundary(model, "state"), "boundary.y_max=outflow"} +
            model.if_water("boundary.x_max={kind = 'discharge', total = 0.3}");
        const Case box = on_mesh(make_case(model, settings), sbp, {1, 3});
        const Fields variables = rough_state(model, box, random, 0.4);
        Solver plain = start(box, variables);
        Solver mapped =
            start(on_mesh(make_case(model, settings + Settings{"mesh.map=['box.x', 'box.y']"}), sbp, {1, 3}),
                  variables);
        ASSERT_TRUE(take_steps(plain, 2) && take_steps(mapped, 2));
        EXPECT_TRUE(agree(state_of(mapped), state_of(plain), 1e-10)) << describe(box);
      }
    }
  }
}

// Water's scheme knows no preferred direction, and so shows that each kind of boundary finds its normal.
TEST(Curved, ATurnedOrMirroredChannelFlowsAsAStraightOne) {
  const Settings channel{"initial.depth=1 + 0.2*sin(3*box.x + box.y)",
                         "boundary.x_min={kind = 'discharge', total = 0.4}",
                         "boundary.x_max={kind = 'level', level = 0.9}",
                         "boundary.y_min=wall",
                         "boundary.y_max=outflow",
                         "time.dt=0.004"};
  for (const auto& sbp : one_of_each_family(13)) {
    Solver straight = start(on_mesh(make_case(shallow_water, channel), sbp, {1, 2}));
    ASSERT_TRUE(take_steps(straight, 5));
    for (const char* map : {"mesh.map=['0.8*box.x - 0.6*box.y', '0.6*box.x + 0.8*box.y']",
                            "mesh.map=['0.8*box.x + 0.6*box.y', '0.6*box.x - 0.8*box.y']"}) {
      Solver turned = start(on_mesh(make_case(shallow_water, channel + Settings{map}), sbp, {1, 2}));
      ASSERT_TRUE(take_steps(turned, 5));
      EXPECT_TRUE(agree({turned.field("depth")}, {straight.field("depth")}, 1e-12)) << map;
      expect_same_totals(turned, straight, {"kinetic_energy", "enstrophy"}, 1e-11);
    }
  }
}

TEST(Curved, LimitersKeepExtremeStatesAdmissibleAndTheirTotals) {
  Random random(25);
  for (const Model& model : {shallow_water, perfect_gas}) {
    for (const auto& sbp : one_of_each_family(13)) {
      for (const std::string limiter : {"scheme.limiter=positivity", "scheme.limiter=shock"}) {
        std::vector cases{on_random_mesh(model, sbp, Settings{limiter} + on_rough_bed(model), 7),
                          on_random_mesh(model, sbp, {limiter, "boundary.rim=wall"}, 8)};
        if (model.is_water()) cases.push_back(on_sphere_of(1, sbp, {limiter}));
        for (const Case& problem : cases) {
          SCOPED_TRACE(describe(problem));
          const Fields variables = extreme_state(model, problem, random, 3, 6);
          Solver before = start(problem, variables);
          Solver after = start(problem, variables);
          ASSERT_TRUE(take_steps(after, 4));
          EXPECT_GE(diagnostic(after, "min_" + model.variables()[0]), 0);
          expect_same_totals(after, before, {"mass", model.is_euler() ? "energy" : "mass"}, 1e-13);
        }
      }
    }
  }
}

TEST(Sphere, KeepsMassEnergyAndTheFlowOnItsSurface) {
  Random random(26);
  for (const auto& sbp : curved_operators()) {
    Case problem = on_sphere_of(sbp.family == Family::dg ? 3 : 1, sbp,
                                {"equation.coriolis=3*z", "equation.topography=0.2*sin(9*x + 5*z)"});
    const Fields variables = rough_state(shallow_water, problem, random);
    for (const Scheme scheme : {Scheme::central, Scheme::dp}) {
      problem.scheme.name = scheme;
      SCOPED_TRACE(describe(problem));
      Solver solver = start(problem, variables);
      EXPECT_TRUE(agree({solver.field("velocity_east"), solver.field("velocity_north")},
                        {variables[1], variables[2]}, 1e-14));
      const Fields state = state_of(solver);
      const Fields rates = solver.right_hand_side();
      Field power = solver.field("topography");
      for (std::size_t node = 0; node < power.size(); ++node)
        power[node] = gravity * (power[node] + state[0][node]) * rates[0][node];
      Field upward(power.size());
      for (int k = 1; k <= 3; ++k) {
        const Field coordinate = geometry_field(solver.mesh(), std::string(1, "xyz"[k - 1]));
        for (std::size_t node = 0; node < power.size(); ++node) {
          const double velocity = state[k][node] / state[0][node];
          power[node] += velocity * (rates[k][node] - velocity * rates[0][node] / 2);
          upward[node] += coordinate[node] * rates[k][node];
        }
      }
      EXPECT_LT(largest_magnitude(upward), 1e-14 * largest_magnitude(rates[1]));
      const Budget mass = budget(solver.mesh(), rates[0]);
      const Budget energy = budget(solver.mesh(), power);
      EXPECT_NEAR(mass.net, 0, 1e-14 * mass.gross);
      EXPECT_TRUE(scheme == Scheme::dp ? energy.net < -1e-3 * energy.gross
                                       : std::abs(energy.net) < 1e-14 * energy.gross);
    }
  }
}

TEST(Sphere, VorticityAndSourcesGoByEastAndNorth) {
  const Settings solid_turn{"initial.velocity_east=cos(lat)", "equation.coriolis=3*sin(lat)"};
  Solver free = start(on_sphere_of(2, {.order = 10}, solid_turn));
  Field expected = geometry_field(free.mesh(), "lat");
  for (double& value : expected) value = (2 / 1.3 + 3) * std::sin(value);
  EXPECT_TRUE(agree({free.field("vorticity")}, {expected}, 1e-7));

  Solver dragged = start(
      on_sphere_of(2, {.order = 10}, solid_turn + Settings{"source.momentum_east=-2*state.velocity_east"}));
  Fields change = dragged.right_hand_side();
  const Fields rates = free.right_hand_side();
  Fields drag = state_of(free);
  for (std::size_t k = 0; k < rates.size(); ++k) {
    for (std::size_t node = 0; node < rates[k].size(); ++node) {
      change[k][node] -= rates[k][node];
      drag[k][node] *= k == 0 ? 0 : -2;
    }
  }
  EXPECT_TRUE(agree(change, drag, 1e-13, 1));
}

TEST(LongCurved, SmoothSolutionsConvergeAtTheRatesOfTheBox) {
  for (const Model& model : plane_models()) {
    for (const auto& sbp : one_of_each_family(17)) {
      const auto order = [&](const Settings& more) {
        const Settings steps{"time.end=0.05", "time.method=ssprk54", "time.cfl=0.8"};
        const Case coarse = with_nodes(make_case(model, manufactured_wave(model) + steps + more), sbp, 64);
        return std::log2(final_error(coarse) / final_error(refined(coarse)));
      };
      EXPECT_GT(order({bent_box}), order({}) - 0.4) << model.name << " " << to_string(sbp.family);
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
