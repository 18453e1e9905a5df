// Slip walls.

#include <cmath>

#include "tests/support/budgets.hpp"

namespace billow::solver_tests {
namespace {

/// The flow joined to its mirror images in the sides x = 0 and y = 0.
Fields unfolded(const Model& model, const Mesh& mesh, const Fields& variables) {
  const std::int64_t width = mesh.field_axes[0].nodes();
  const std::int64_t height = mesh.field_axes[1].nodes();
  Fields result(variables.size());
  for (int k = 0; k < std::ssize(result); ++k) {
    for (std::int64_t j = model.dimension == 2 ? -height : 0; j < height; ++j) {
      for (std::int64_t i = -width; i < width; ++i) {
        const double sign = (k == 1 && i < 0) || (k == 2 && j < 0) ? -1 : 1;
        result[k].push_back(sign * variables[k][(j < 0 ? -1 - j : j) * width + (i < 0 ? -1 - i : i)]);
      }
    }
  }
  return result;
}

void expect_part_of_mirrored_run(const Model& model, const Case& walled, const Fields& variables) {
  SCOPED_TRACE(describe(walled));
  Case periodic = walled;
  periodic.boundary = Case{}.boundary;
  for (int axis = 0; axis < model.dimension; ++axis) {
    periodic.box.lower[axis] = -walled.box.upper[axis];
    periodic.box.blocks[axis] *= 2;
  }
  Solver part = start(walled, variables);
  Solver whole = start(periodic, unfolded(model, part.mesh(), variables));
  ASSERT_TRUE(take_steps(part, 3));
  ASSERT_TRUE(take_steps(whole, 3));
  EXPECT_TRUE(agree(unfolded(model, part.mesh(), state_of(part)), state_of(whole), 1e-12));
  if (walled.scheme.limiter != Limiter::none) {
    EXPECT_GT(part.progress().limited_fraction, 0);
  }
}

Case walled_box(const Model& model, const OperatorChoice& sbp, const Settings& settings) {
  const Case problem = make_case(model, model.enclosed_by("wall") + on_rough_bed(model) + settings);
  return on_mesh(problem, sbp, sbp.family == Family::dg ? std::array{3, 2} : std::array{2, 1});
}

TEST(Walls, GiveAQuarterOfTheMirroredPeriodicRun) {
  Random random(1);
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      Case walled = walled_box(model, sbp, {"time.cfl=0.2"});
      for (const Scheme scheme : model.schemes()) {
        walled.scheme.name = scheme;
        expect_part_of_mirrored_run(model, walled, rough_state(model, walled, random, 0.3));
      }
    }
  }
}

TEST(Walls, GiveAQuarterOfTheMirroredPeriodicRunWithALimiter) {
  Random random(2);
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family(13)) {
      for (const std::string limiter : {"positivity", "shock"}) {
        const Case walled = walled_box(model, sbp, {"scheme.limiter=" + limiter});
        expect_part_of_mirrored_run(model, walled, extreme_state(model, walled, random, 3, 3));
      }
    }
  }
}

TEST(Walls, ConserveMassAndEnergyAndProduceNoEntropy) {
  Random random(3);
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family()) {
      Case problem = walled_box(model, sbp, {});
      const Fields variables = rough_state(model, problem, random);
      std::map<Scheme, Budget> production;
      for (const Scheme scheme : model.schemes()) {
        problem.scheme.name = scheme;
        SCOPED_TRACE(describe(problem));
        Solver solver = start(problem, variables);
        const Fields rates = conserved_rates(solver, model);
        for (const Field& rate : {rates[0], model.is_euler() ? rates.back() : rates[0]}) {
          const Budget change = budget(solver.mesh(), rate);
          EXPECT_NEAR(change.net, 0, 1e-14 * change.gross);
        }
        production[scheme] = entropy_production(solver, model);
      }
      SCOPED_TRACE(describe(problem));
      // Euler's split form conserves the energy, not the entropy, so there only the dissipation has a sign.
      if (model.is_water()) {
        EXPECT_NEAR(production[Scheme::central].net, 0, 1e-14 * production[Scheme::central].gross);
      }
      EXPECT_LT(production[Scheme::sbp].net, production[Scheme::central].net);
      EXPECT_LT(production[Scheme::dp].net, production[Scheme::sbp].net);
    }
  }
}

TEST(Walls, PushBackAFlowThatMeetsThem) {
  // On one block the only interfaces are the walls, so this is their own effect.
  for (const Model& model : flow_models()) {
    for (const auto& sbp : one_of_each_family()) {
      const Case problem = on_mesh(
          make_case(model, model.enclosed_by("wall") + Settings{"initial.velocity_x=0.3"}), sbp, {1, 1});
      SCOPED_TRACE(describe(problem));
      Solver solver = start(problem);
      EXPECT_LT(integral(solver.mesh(), conserved_rates(solver, model)[1]), -0.1);
      EXPECT_LT(entropy_production(solver, model).net, -0.01);
    }
  }
}

}  // namespace
}  // namespace billow::solver_tests
