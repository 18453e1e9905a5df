// What the scheme for shores promises on any bed: rest stays rest, mass is kept, and the energy never rises.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/case/keys.hpp"
#include "src/operators/squares.hpp"
#include "tests/support/budgets.hpp"
#include "tests/support/curved_meshes.hpp"

namespace billow::solver_tests {
namespace {

/// Returns a bed about 1 deep, with hills at the scale of the mesh and of its nodes. Some are islands.
std::string random_islands(Random& random, int dimension) {
  std::string bed = "-0.7";
  for (const double wavenumber : {7.0, 19.0, 61.0, 410.0}) {
    bed += fmt::format(" + {} * sin({} * x + {} * {} + {})", random.between(0.2, 0.6),
                       wavenumber * random.between(0.6, 1), wavenumber * random.between(-1, 1),
                       dimension == 1 ? "0" : "y", random.between(0, 6));
  }
  return "equation.topography=" + bed;
}

/// Calls check(model, case) for a lake at level 0 with each operator, in a walled box, with the default step.
template <class Check>
void for_random_lakes(const std::vector<OperatorChoice>& operators, const std::string& level,
                      const Check& check) {
  Random random(41);
  for (const int dimension : {1, 2}) {
    const Model model{"shallow-water", dimension};
    for (const OperatorChoice& sbp : operators) {
      const char* limiter = random.between(0, 1) < 0.5 ? "scheme.limiter=positivity" : "scheme.limiter=shock";
      Case problem =
          make_case(model, Settings{random_islands(random, dimension), limiter, "initial.level=" + level} +
                               model.enclosed_by("wall"));
      problem = with_nodes(problem, sbp, dimension == 1 ? 90 : 24);
      problem.time.step = limited_cfl(problem);
      SCOPED_TRACE(describe(problem));
      check(model, problem);
    }
  }
}

void expect_rest(const Model& model, const Case& problem) {
  Solver solver = start(problem);
  const Field depth = solver.field("depth");
  ASSERT_EQ(diagnostic(solver, "min_depth"), 0);
  ASSERT_TRUE(take_steps(solver, 200));
  const Fields after = variables_of(solver, model);
  EXPECT_TRUE(agree(after, {depth}, 1e-13));
  for (int k = 1; k <= model.dimension; ++k) EXPECT_LT(largest_magnitude(after[k]), 1e-12);
}

void expect_falling_energy(const Case& problem, double end) {
  Solver solver = start(problem);
  const double mass = diagnostic(solver, "mass");
  const double first = diagnostic(solver, "energy");
  double energy = first;
  while (solver.progress().time < end) {
    ASSERT_TRUE(take_steps(solver, 1));
    ASSERT_LE(diagnostic(solver, "energy"), energy + 1e-15 * std::abs(first))
        << "at t = " << solver.progress().time;
    energy = diagnostic(solver, "energy");
  }
  EXPECT_NEAR(diagnostic(solver, "mass"), mass, 1e-13 * mass);
  EXPECT_EQ(solver.progress().rejected_steps, 0);
}

const std::string ripple = "0.001 * sin(23 * x) + 0.0003 * sin(997 * x * x)";

TEST(Shores, KeepRoughLakesWithIslandsAtRest) { for_random_lakes(one_of_each_family(13), "0", expect_rest); }

TEST(LongShores, KeepThemAtRestWithEveryOperator) { for_random_lakes(all_operators(), "0", expect_rest); }

TEST(Shores, NeverRaiseTheEnergyOfARipple) {
  for_random_lakes(one_of_each_family(13), ripple,
                   [](const Model& /*model*/, const Case& problem) { expect_falling_energy(problem, 2); });
}

/// A wave crosses the box in a time of about 1.
TEST(LongShores, NeverRaiseItOverManyCrossingsWithAnyOperator) {
  for_random_lakes(all_operators(), ripple,
                   [](const Model& /*model*/, const Case& problem) { expect_falling_energy(problem, 10); });
}

TEST(Shores, DoBothOnCurvedBlocksAndAcrossTheSeamsOfASphere) {
  Random random(42);
  const Model model{"shallow-water", 2};
  for (const auto& sbp : one_of_each_family(13)) {
    for (const std::string& level : {std::string("0"), ripple}) {
      const Settings lake{random_islands(random, 2), "scheme.limiter=positivity", "initial.level=" + level,
                          "equation.coriolis=0.3 * x", "time.cfl=2.4"};
      for (const Case& problem :
           {on_random_mesh(model, sbp, lake + Settings{"boundary.rim=wall"}), on_sphere_of(2, sbp, lake)}) {
        SCOPED_TRACE(describe(problem));
        expect_falling_energy(problem, 1);
        Solver solver = start(problem);
        ASSERT_TRUE(take_steps(solver, 50));
        EXPECT_LT(diagnostic(solver, "kinetic_energy"), level == "0" ? 1e-26 : 1e-4);
      }
    }
  }
}

/// The step is so short that only the rate shows, whose energy cannot be positive whatever θ is.
TEST(Shores, MakeNoEnergyInAnyState) {
  Random random(43);
  for (const int dimension : {1, 2}) {
    const Model model{"shallow-water", dimension};
    for (const auto& sbp : all_operators()) {
      const Settings settings{"scheme.limiter=shock", "scheme.name=sbp", "time.cfl=1e-4"};
      const Case problem =
          with_nodes(make_case(model, settings + on_rough_bed(model) + model.enclosed_by("wall")), sbp, 20);
      for (const Fields& variables :
           {rough_state(model, problem, random, 0.3), extreme_state(model, problem, random, 2, 3)}) {
        Solver solver = start(problem, variables);
        const double before = diagnostic(solver, "energy");
        ASSERT_TRUE(take_steps(solver, 1));
        EXPECT_LT(diagnostic(solver, "energy"), before) << describe(problem);
      }
    }
  }
}

TEST(Shores, SquaresSumToTheOperatorsDissipation) {
  for (OperatorChoice choice : all_operators()) {
    if (choice.family == Family::drp) continue;
    choice.nodes += choice.order % 2 * 9;
    const SbpOperator sbp = make_operator(choice);
    const Squares squares = squares_of(choice);
    const auto span = static_cast<int>(squares.pattern.size());
    EXPECT_GT(std::ranges::min(squares.weights), 0);
    // Beyond order 5, only the rows outside the corners are such a sum.
    const int corner = choice.family == Family::upwind && choice.order > 5
                           ? minimum_nodes(choice.family, choice.order) / 2
                           : 0;
    for (int i = corner; i < sbp.size() - corner; ++i) {
      for (int j = 0; j < sbp.size(); ++j) {
        double sum = 0;
        for (int k = std::max(0, std::max(i, j) - span + 1); k <= std::min({i, j, sbp.size() - span}); ++k)
          sum += squares.weights[k] * squares.pattern[i - k] * squares.pattern[j - k];
        ASSERT_NEAR(-sum, sbp.dissipation(i, j), 1e-12)
            << to_string(choice.family) << choice.order << " at " << i << ", " << j;
      }
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
