// The limiters `positivity` and `shock`.

#include <algorithm>
#include <cmath>

#include "tests/support/budgets.hpp"
#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

const Settings limiters{"scheme.limiter=positivity", "scheme.limiter=shock"};

testing::AssertionResult is_admissible(const Model& model, const Fields& variables) {
  for (const Field& field : variables) {
    if (!std::isfinite(largest_magnitude(field))) return testing::AssertionFailure() << "not finite";
  }
  const double least = *std::min_element(variables[0].begin(), variables[0].end());
  const double least_last = *std::min_element(variables.back().begin(), variables.back().end());
  if (model.is_water() ? least >= 0 : least > 0 && least_last > 0) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the first and last variables reach " << least << " and "
                                     << least_last;
}

/// A walled or open box has a rough bed too.
enum class Enclosure { periodic, walled, open };

void expect_survival(const Model& model, const Case& problem, Enclosure box, const Fields& variables,
                     int steps) {
  Solver solver = start(problem, variables);
  for (int step = 0; step < steps; ++step) {
    ASSERT_TRUE(take_steps(solver, 1));
    ASSERT_TRUE(is_admissible(model, variables_of(solver, model))) << "after step " << step;
  }
  const Fields before = conserved(model, variables);
  const Fields after = state_of(solver);
  for (int k = 0; box != Enclosure::open && k < std::ssize(before); ++k) {
    if (box == Enclosure::walled && k > 0 && k <= model.dimension) continue;  // Walls take up momentum.
    const Budget first = budget(solver.mesh(), before[k]);
    const Budget last = budget(solver.mesh(), after[k]);
    EXPECT_NEAR(last.net, first.net, 1e-13 * std::max(first.gross, last.gross)) << "total " << k;
  }
  // The limiter may not buy positivity with short steps, nor make up fast waves that force them.
  const Progress& progress = solver.progress();
  EXPECT_LE(progress.rejected_steps, steps / 2);
  EXPECT_GT(progress.time, 0.25 * steps * problem.time.step * progress.first_wave_dt);
}

/// Each operator meets every model, limiter and box, with the three schemes in turn.
void expect_survival_of_extreme_starts(const std::vector<OperatorChoice>& operators, int steps) {
  std::uint64_t seed = 0;
  for (const Model& model : flow_models()) {
    for (const auto& limiter : limiters) {
      for (const Enclosure box : {Enclosure::periodic, Enclosure::walled, Enclosure::open}) {
        Settings settings{limiter, "time.cfl=0.5"};
        if (box != Enclosure::periodic) {
          settings = settings + on_rough_bed(model) +
                     model.enclosed_by(box == Enclosure::walled ? "wall" : "outflow");
        }
        const Case base = make_case(model, settings);
        for (const auto& sbp : operators) {
          Random random(++seed);
          Case problem = with_nodes(base, sbp, model.dimension == 1 ? 60 : 12);
          problem.scheme.name =
              std::array{Scheme::dp, Scheme::sbp, Scheme::dp, Scheme::central, Scheme::dp}[seed % 5];
          SCOPED_TRACE(describe(problem) + ", seed " + std::to_string(seed));
          const int patch = static_cast<int>(random.between(1, 6));
          expect_survival(model, problem, box, extreme_state(model, problem, random, patch), steps);
        }
      }
    }
  }
}

TEST(Limiters, KeepExtremeStartsAdmissibleAndConserveTotals) {
  expect_survival_of_extreme_starts(one_of_each_family(13), 8);
}

TEST(LongLimiters, KeepExtremeStartsAdmissibleAndConserveTotalsWithEveryOperator) {
  expect_survival_of_extreme_starts(all_operators(), 20);
}

TEST(Limiters, AreWhatSavesThoseStarts) {
  Random random(5);
  const Model model{"euler", 1};
  for (const auto& sbp : one_of_each_family()) {
    const Case problem = with_nodes(make_case(model, {"time.cfl=0.5"}), sbp, 60);
    Solver solver = start(problem, extreme_state(model, problem, random, 3));
    EXPECT_FALSE(take_steps(solver, 8)) << describe(problem);
  }
}

TEST(Limiters, RedoAStepThatIsTooLongForTheLowOrderScheme) {
  Random random(6);
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      Case problem = with_nodes(make_case(model, {limiters[0], "time.cfl=64"}), sbp, 13);
      SCOPED_TRACE(describe(problem));
      const Fields variables = extreme_state(model, problem, random, 2);
      if (model.is_euler()) {  // A gas would not take a cfl step that its dissipation cannot bear.
        problem.time.step *= start(problem, variables).progress().first_wave_dt;
        problem.time.rule = StepRule::dt;
      }
      Solver solver = start(problem, variables);
      ASSERT_TRUE(take_steps(solver, 1));
      const Progress& progress = solver.progress();
      EXPECT_GT(progress.rejected_steps, 0);
      EXPECT_DOUBLE_EQ(progress.time, 64 * progress.first_wave_dt / std::exp2(progress.rejected_steps));
      EXPECT_TRUE(is_admissible(model, variables_of(solver, model)));

      // Nothing of the failed attempts may be left over.
      Case direct = problem;
      direct.time.step /= std::exp2(progress.rejected_steps);
      Solver fresh = start(direct, variables);
      ASSERT_TRUE(take_steps(fresh, 1));
      EXPECT_TRUE(agree(state_of(solver), state_of(fresh), 0));
      EXPECT_EQ(progress.limited_fraction, fresh.progress().limited_fraction);
    }
  }
}

TEST(Limiters, LeaveSmoothFlowUntouched) {
  for (const Model& model : flow_models()) {
    // A limiter changes the variables that Euler advances, and the flux between blocks of water. The steps
    // here are too short for either to show. It also changes water's dissipation, so water takes the central
    // scheme, which has none.
    Settings settings = manufactured_wave(model) + Settings{"time.dt=2e-5"};
    if (model.is_water()) settings = settings + Settings{"scheme.name=central", "time.dt=2e-8"};
    if (model.is_water() && model.dimension == 2) settings.emplace_back("equation.coriolis=3");
    const int nodes = model.is_water() ? 42 : 21;
    for (const auto& sbp : one_of_each_family(21)) {
      Solver plain = start(with_nodes(make_case(model, settings), sbp, nodes));
      ASSERT_TRUE(take_steps(plain, 2));
      for (const auto& limiter : limiters) {
        const Case problem = with_nodes(make_case(model, settings + Settings{limiter}), sbp, nodes);
        SCOPED_TRACE(describe(problem));
        Solver limited = start(problem);
        ASSERT_TRUE(take_steps(limited, 2));
        EXPECT_EQ(diagnostic(limited, "limited_share"), 0);
        EXPECT_TRUE(agree(variables_of(limited, model), variables_of(plain, model), 1e-13));
      }
    }
  }
}

TEST(LongLimiters, KeepTheErrorAndSoTheOrderOfSmoothFlow) {
  for (const Model& model : flow_models()) {
    const Settings settings = manufactured_wave(model) + Settings{"time.cfl=0.5", "time.end=0.02"};
    for (const auto& sbp : one_of_each_family(21)) {
      // On five blocks of DG, the water's wave is rough enough to count as a bore.
      const Case coarse = with_nodes(make_case(model, settings), sbp, model.is_water() ? 42 : 21);
      for (Case problem : {coarse, refined(coarse)}) {
        const double unlimited = final_error(problem);
        for (const Limiter limiter : {Limiter::positivity, Limiter::shock}) {
          problem.scheme.limiter = limiter;
          // Limited water's dissipation follows the local wave speed, which may make its error smaller.
          const double error = final_error(problem);
          EXPECT_LT(error, 1.02 * unlimited) << describe(problem);
          EXPECT_GT(error, (model.is_water() ? 0.5 : 0.98) * unlimited) << describe(problem);
        }
      }
    }
  }
}

/// A raised pressure or depth where `inside` holds.
Settings blast(const Model& model, const std::string& inside) {
  return {model.is_water() ? "initial.depth=" + inside + " ? 1 : 1e-6"
                           : "initial.pressure=" + inside + " ? 1000 : 0.01"};
}

TEST(Limiters, ReportTheShareOfLimitedFaces) {
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      // The same two fronts, in boxes of ever more calm blocks. The counts do not fill the SIMD lanes alike.
      const auto limited_faces = [&](int blocks) {
        const Settings box{"mesh.x=[0," + std::to_string(blocks) + "]", limiters[0]};
        const Case problem = on_mesh(make_case(model, box + blast(model, "x < 1.4")), sbp, {blocks, 1});
        Solver solver = start(problem);
        EXPECT_TRUE(take_steps(solver, 1));
        const double share = diagnostic(solver, "limited_share");
        EXPECT_GT(share, 0) << describe(problem);
        return share * 4 * model.dimension * static_cast<double>(solver.mesh().nodes());  // Four stages.
      };
      const double count = limited_faces(9);
      EXPECT_NEAR(count, std::round(count), 1e-9);
      EXPECT_NEAR(limited_faces(16), count, 1e-9) << model.name << " in " << model.dimension << "D";
    }
  }
}

TEST(Limiters, CountAsManyFacesInAMirrorImage) {
  Random random(22);
  for (const Model& model : flow_models()) {
    const Case problem = on_mesh(make_case(model, {limiters[0]}), {}, {9, 2});
    const Fields variables = extreme_state(model, problem, random, 1, 3);
    Solver solver = start(problem, variables);
    Solver image = start(problem, reflected(model, solver.mesh(), variables, 0));
    ASSERT_TRUE(take_steps(solver, 1) && take_steps(image, 1));
    EXPECT_EQ(solver.progress().limited_fraction, image.progress().limited_fraction) << describe(problem);
  }
}

TEST(Limiters, CapTheDissipationInsideBlocksAndBetweenThem) {
  Random random(23);
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      Case problem = on_mesh(make_case(model, {limiters[0], "scheme.strength=1e12"}), sbp, {3, 2});
      const Fields variables = rough_state(model, problem, random);
      Solver strong = start(problem, variables);
      problem.scheme.strength *= 1000;
      Solver stronger = start(problem, variables);
      ASSERT_TRUE(take_steps(strong, 1) && take_steps(stronger, 1));
      EXPECT_TRUE(agree(state_of(stronger), state_of(strong), 0)) << describe(problem);
    }
  }
}

TEST(Limiters, DryOutWhatIsTooThinToHaveAVelocity) {
  const Settings film{"initial.depth=1e-70", "initial.velocity_x=1", "time.dt=0.01", limiters[0]};
  Solver solver = start(make_case({"shallow-water", 1}, film));
  ASSERT_TRUE(take_steps(solver, 1));
  for (const Field& component : state_of(solver)) EXPECT_EQ(largest_magnitude(component), 0);
}

TEST(Limiters, KeepALakeAtRestAroundAnIsland) {
  for (const int dimension : {1, 2}) {
    const Model model{"shallow-water", dimension};
    const std::string distance = dimension == 1 ? "abs(x - 0.45)" : "hypot(x - 0.45, y - 0.7)";
    for (const std::string bed :
         {"exp(-20*r^2)", "max(0, 0.9 - 2*r) + 0.1*sin(90*r)", "r < 0.25 ? 0.8 : 0.1"}) {
      for (const auto& limiter : limiters) {
        const Settings lake{"define.r=" + distance, "equation.topography=" + bed,
                            "initial.depth=max(0, 0.5 - topography)", limiter};
        const Case base = make_case(model, lake + model.enclosed_by("wall"));
        for (const auto& sbp : one_of_each_family(13)) {
          const Case problem = with_nodes(base, sbp, dimension == 1 ? 52 : 16);
          SCOPED_TRACE(describe(problem) + ", bed " + bed);
          Solver solver = start(problem);
          const Field depth = solver.field("depth");
          ASSERT_EQ(diagnostic(solver, "min_depth"), 0);
          ASSERT_TRUE(take_steps(solver, dimension == 1 ? 40 : 10));
          const Fields after = variables_of(solver, model);
          EXPECT_TRUE(agree(after, {depth}, 1e-13));
          for (int k = 1; k <= dimension; ++k) EXPECT_LT(largest_magnitude(after[k]), 1e-12);
        }
      }
    }
  }
}

/// Runs a symmetric start in the box [−1, 1]² with `positivity`.
void expect_symmetry(const Model& model, Settings settings, double end) {
  settings = settings + Settings{limiters[0], "mesh.x=[-1,1]"};
  if (model.dimension == 2) settings.emplace_back("mesh.y=[-1,1]");
  for (const auto& sbp : one_of_each_family(13)) {
    const Case problem = with_nodes(make_case(model, settings), sbp, model.dimension == 1 ? 256 : 40);
    SCOPED_TRACE(describe(problem));
    Solver solver = start(problem);
    ASSERT_TRUE(run_to(solver, end));
    const Fields state = state_of(solver);
    for (int axis = 0; axis < model.dimension; ++axis) {
      EXPECT_TRUE(agree(reflected(model, solver.mesh(), state, axis), state, 1e-8)) << "along axis " << axis;
    }
    if (model.dimension == 2) {
      EXPECT_TRUE(agree(transposed(model, solver.mesh(), state), state, 1e-8));
    }
  }
}

TEST(LongLimiters, PositivityKeepsABlastSymmetric) {
  for (const Model& model : flow_models()) {
    const std::string inside = model.dimension == 1 ? "abs(x) < 0.21" : "hypot(x, y) < 0.21";
    expect_symmetry(model, blast(model, inside), model.is_water() ? 0.4 : 0.06);
  }
}

TEST(Limiters, AFilmThatDrainsIntoADeepPoolGainsNoSpeed) {
  // The shelves are level, and the film's own pressure is nothing, so no force acts on it.
  const Model model{"shallow-water", 1};
  const Settings shelves{"define.shelf=abs(x - 0.5) > 0.25",
                         "equation.topography=2 * shelf",
                         "initial.depth=shelf ? 1e-30 : 1",
                         "initial.velocity_x=shelf * sign(0.5 - x)",
                         "time.cfl=0.5",
                         limiters[0]};
  for (const auto& sbp : one_of_each_family()) {
    Solver solver = start(on_mesh(make_case(model, shelves), sbp, {5, 1}));
    ASSERT_TRUE(take_steps(solver, 40));
    EXPECT_LE(largest_magnitude(solver.field("velocity_x")), 1 + 1e-9);
  }
}

TEST(LongLimiters, PositivityKeepsAFloodUpABeachSymmetric) {
  for (const int dimension : {1, 2}) {
    const Settings bowl{dimension == 1 ? "define.r=abs(x)" : "define.r=hypot(x, y)",
                        "equation.topography=r^2", "initial.depth=max(0, 0.4 - 2*r^2)"};
    expect_symmetry({"shallow-water", dimension}, bowl, 0.3);
  }
}

TEST(LongLimiters, ShockLeavesNoStripesBehindASlowShock) {
  // The weaker shock of four-quadrants, which brings the gas to rest.
  const Model model{"euler", 1};
  const Settings shock{"initial.density=x < 0.8 ? 77/558 : 33/62",
                       "initial.velocity_x=x < 0.8 ? 4/sqrt(11) : 0",
                       "initial.pressure=x < 0.8 ? 9/310 : 0.3", limiters[1]};
  for (const auto& sbp : one_of_each_family(25)) {
    Solver solver = start(with_nodes(make_case(model, shock + model.enclosed_by("outflow")), sbp, 200));
    ASSERT_TRUE(run_to(solver, 1));
    const Field density = solver.field("density");
    const auto [lowest, highest] = std::minmax_element(density.begin() + 90, density.begin() + 144);
    EXPECT_LT(*highest - *lowest, 0.025 * 33 / 62) << to_string(sbp.family);
  }
}

TEST(LongLimiters, PositivityCarriesKelvinHelmholtzAtAtwoodNumber099ToItsEnd) {
  const Settings settings{"define.atwood=0.99", "mesh.blocks=16", "time.cfl=0.5"};
  Solver unlimited = start(load_case("kelvin-helmholtz", settings));
  EXPECT_FALSE(run_to(unlimited, 15));

  Solver solver = start(load_case("kelvin-helmholtz", settings + Settings{limiters[0]}));
  const double mass = diagnostic(solver, "mass");
  const double energy = diagnostic(solver, "energy");
  ASSERT_TRUE(run_to(solver, 15));
  EXPECT_NEAR(diagnostic(solver, "mass"), mass, 1e-12 * mass);
  EXPECT_NEAR(diagnostic(solver, "energy"), energy, 1e-12 * energy);
}

}  // namespace
}  // namespace billow::solver_tests
