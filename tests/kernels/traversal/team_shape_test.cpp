// The shape of the kernels that a GPU runs, with teams of CPU threads, against the vector shape.

#include <cmath>

#include "src/case/case_mesh.hpp"
#include "src/space/device/device.hpp"
#include "src/space/discretisation.hpp"
#include "src/space/kernels/registry.hpp"
#include "tests/support/partly_calm.hpp"
#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

/// Among many nodes some film of water is so thin that its velocity is rounding; then compare `only_states`.
void expect_same_in_both_shapes(const Case& problem, const Fields& variables, bool only_states = false) {
  SCOPED_TRACE(describe(problem));
  ASSERT_GT(device_info().threads, 1) << "teams of one thread prove little: set OMP_NUM_THREADS=2";
  Solver vector = start(problem, variables);
  Solver team(problem, std::make_unique<Discretisation>(problem, make_mesh(problem), Communicator::self(),
                                                        SolverOptions{}, make_kernels<Shape::team>(problem)));
  initialize(team, variables);
  ASSERT_TRUE(take_steps(vector, 1));
  ASSERT_TRUE(take_steps(team, 1));

  // The shapes round differently, since only one has fused multiply-adds.
  EXPECT_TRUE(agree(state_of(team), state_of(vector), 1e-12));
  EXPECT_NEAR(team.progress().time, vector.progress().time, 1e-9 * vector.progress().time);
  EXPECT_NEAR(team.progress().next_dt, vector.progress().next_dt, 1e-9 * vector.progress().next_dt);
  if (only_states) return;
  for (const auto& name : vector.field_names()) {
    EXPECT_TRUE(agree({team.field(name)}, {vector.field(name)}, 1e-10)) << name;
  }
  const auto expected = vector.diagnostics();
  const auto found = team.diagnostics();
  for (std::size_t k = 0; k < expected.size(); ++k) {
    EXPECT_NEAR(found.at(k).value, expected[k].value, 1e-10 * (1 + std::abs(expected[k].value)))
        << expected[k].name;
  }
}

/// With sources, a bed and rotation; periodic, or with every kind of boundary.
Case busy_case(const Model& model, bool has_boundaries, const Settings& more) {
  Settings settings = manufactured_wave(model) + on_rough_bed(model) + more;
  if (model.is_water() && model.dimension == 2) settings.emplace_back("equation.coriolis=3");
  if (has_boundaries) {
    settings = settings + model.enclosed_by(model.is_flow() ? "wall" : "outflow");
    settings.push_back("boundary.x_min=" + wave_boundary(model, "state"));
    if (model.dimension == 2) settings.emplace_back("boundary.y_max=outflow");
  }
  return make_case(model, settings);
}

/// Enough DG blocks for several teams, of which the last is not full.
Case on_small_mesh(const Case& problem, const OperatorChoice& sbp) {
  if (sbp.family != Family::dg) return on_mesh(problem, sbp, {2, 1});
  return on_mesh(problem, sbp, {problem.box.dimension == 1 ? 37 : 3, 3});
}

TEST(TeamShape, MatchesForEverySchemeFamilyAndBoundary) {
  Random random(15);
  for (const Model& model : all_models()) {
    for (const bool has_boundaries : {false, true}) {
      const Settings steps =
          has_boundaries ? Settings{"time.method=ssprk54", "time.cfl=0.5"} : Settings{"time.rtol=1e-2"};
      Case base = busy_case(model, has_boundaries, steps);
      for (const Scheme scheme : model.schemes()) {
        base.scheme.name = scheme;
        for (const auto& sbp : one_of_each_family(13)) {
          const Case problem = on_small_mesh(base, sbp);
          expect_same_in_both_shapes(problem, rough_state(model, problem, random, 0.3));
        }
      }
    }
  }
}

TEST(TeamShape, MatchesForEveryLimiterFamilyAndBoundary) {
  Random random(16);
  for (const Model& model : flow_models()) {
    for (const bool has_boundaries : {false, true}) {
      for (const std::string limiter : {"positivity", "shock"}) {
        Case base = busy_case(model, has_boundaries, {"scheme.limiter=" + limiter});
        base.source.clear();  // It would drain the nodes that are dry.
        for (const auto& sbp : one_of_each_family(13)) {
          const Case problem = on_small_mesh(base, sbp);
          expect_same_in_both_shapes(problem, extreme_state(model, problem, random, 3, 3));
        }
      }
    }
  }
}

TEST(TeamShape, MatchesWhereSomeBlocksAreCalm) {
  Random random(33);
  for (const Case& problem : partly_calm_cases())
    expect_same_in_both_shapes(problem, partly_calm_state(problem, random));
}

TEST(TeamShape, MatchesOnCurvedMeshes) {
  Random random(18);
  for (const Model& model : plane_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      for (const std::string limiter : {"none", "shock"}) {
        if (limiter != "none" && !model.is_flow()) continue;
        const Settings settings = on_rough_bed(model) + model.if_water("equation.coriolis=3*x") +
                                  Settings{"scheme.limiter=" + limiter};
        const std::string rim = model.is_flow() ? "boundary.rim=wall" : "boundary.rim=outflow";
        std::vector cases{on_random_mesh(model, sbp, settings + manufactured_wave(model) + Settings{rim})};
        if (model.is_water()) cases.push_back(on_sphere_of(1, sbp, settings));
        for (const Case& problem : cases)
          expect_same_in_both_shapes(problem, rough_state(model, problem, random, 0.5));
      }
    }
  }
}

TEST(TeamShape, MatchesWithViscosityAndTracers) {
  Random random(19);
  const Settings mixing{"equation.kinematic_viscosity=0.01", "equation.tracers=['dye']",
                        "equation.tracer_diffusivity=0.02"};
  auto operators = one_of_each_family(13);
  for (const int degree : {1, 5, 7}) operators.push_back({.family = Family::dg, .order = degree});
  for (const Model& model : flow_models()) {
    for (const auto& sbp : operators) {
      for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=shock"}) {
        const Settings settings = mixing + Settings{limiter, "time.cfl=0.3"};
        std::vector cases{on_small_mesh(
            make_case(model, settings + model.enclosed_by("no-slip") + Settings{"boundary.x_max=outflow"}),
            sbp)};
        if (model.dimension == 2) cases.push_back(on_random_mesh(model, sbp, settings));
        for (const Case& problem : cases)
          expect_same_in_both_shapes(problem, rough_state(model, problem, random, 0.5));
      }
    }
  }
}

TEST(TeamShape, MatchesWhereBlocksOutgrowTheScratchMemory) {
  Random random(17);
  for (const Model& model : all_models()) {
    const Case base = busy_case(model, true, {"time.cfl=0.2"});
    const OperatorChoice tiled{
        .family = Family::upwind, .order = 9, .nodes = model.dimension == 1 ? 300 : 37};
    for (const Case& problem : {on_mesh(base, {.order = 16}, {3, 1}), on_mesh(base, tiled, {1, 1})}) {
      expect_same_in_both_shapes(problem, rough_state(model, problem, random, 0.3));
    }
  }
}

/// Enough blocks that a CPU thread finds most traces among the bundles that it keeps, at a degree that is
/// unrolled and at one that is not.
TEST(TeamShape, MatchesWhereTwinsAreKept) {
  Random random(20);
  for (const Model& model : flow_models()) {
    for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=shock"}) {
      std::vector cases{make_case(model, on_rough_bed(model) + Settings{limiter, "time.cfl=0.3"})};
      if (model.dimension == 2) {
        const std::string warp =
            "mesh.map=['box.x + 0.05*sin(4*pi*box.y/3)', 'box.y + 0.05*sin(2*pi*box.x)']";
        cases.push_back(make_case(model, {limiter, "time.cfl=0.3", warp}));
      }
      for (const Case& base : cases) {
        for (const int degree : {3, 4}) {
          const Case problem = on_mesh(base, {.order = degree}, {model.dimension == 1 ? 70 : 5, 32});
          expect_same_in_both_shapes(problem, rough_state(model, problem, random, 0.5));
        }
      }
    }
  }
}

TEST(TeamShape, MatchesWhereALimitedBlockIsTakenInStrips) {
  Random random(21);
  const Settings viscous{"equation.kinematic_viscosity=1e-3", "equation.tracers=['dye']"};
  for (const Model& model : flow_models()) {
    if (model.dimension == 1) continue;
    const Settings limited = Settings{"scheme.limiter=shock", "time.cfl=0.3"} + model.enclosed_by("wall");
    const Case plain =
        on_mesh(make_case(model, limited), {.family = Family::upwind, .order = 9, .nodes = 145}, {1, 1});
    expect_same_in_both_shapes(plain, extreme_state(model, plain, random, 3, 3), model.is_water());
    const Case mixing = on_mesh(make_case(model, limited + viscous),
                                {.family = Family::drp, .order = 5, .nodes = 100}, {1, 1});
    expect_same_in_both_shapes(mixing, rough_state(model, mixing, random, 0.5));
  }
}

}  // namespace
}  // namespace billow::solver_tests
