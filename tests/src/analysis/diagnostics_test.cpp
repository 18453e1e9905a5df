// The integrals and extremes that a run reports.

#include <algorithm>
#include <cmath>
#include <map>

#include "tests/support/budgets.hpp"

namespace billow::solver_tests {
namespace {

/// The diagnostics of a 2D flow, whose exact solution is said to be 0.5 in every variable.
std::map<std::string, double> expected_diagnostics(Solver& solver, const Model& model, const Fields& q) {
  const auto integrate = [&](const std::function<double(std::size_t)>& term) {
    Field terms(q[0].size());
    for (std::size_t node = 0; node < terms.size(); ++node) terms[node] = term(node);
    return integral(solver.mesh(), terms);
  };
  const Fields totals = conserved(model, q);
  const Field vorticity = solver.field("vorticity");
  std::map<std::string, double> expected{
      {"mass", integral(solver.mesh(), totals[0])},
      {"momentum_x", integral(solver.mesh(), totals[1])},
      {"momentum_y", integral(solver.mesh(), totals[2])},
      {"kinetic_energy",
       integrate([&](auto i) { return q[0][i] * (q[1][i] * q[1][i] + q[2][i] * q[2][i]) / 2; })},
      {"enstrophy", integrate([&](auto i) { return vorticity[i] * vorticity[i] / q[0][i]; })}};
  if (model.is_euler()) {
    expected["energy"] = integral(solver.mesh(), totals[3]);
    expected["entropy"] =
        integrate([&](auto i) { return -q[0][i] * std::log(q[3][i] / std::pow(q[0][i], heat_ratio)); });
  } else {
    const Field bed = solver.field("topography");
    expected["energy"] = expected["entropy"] = expected["kinetic_energy"] + integrate([&](auto i) {
                                                 return gravity * q[0][i] * (q[0][i] / 2 + bed[i]);
                                               });
  }
  for (std::size_t k = 0; k < q.size(); ++k) {
    const std::string name = model.variables()[k];
    const auto [lowest, highest] = std::minmax_element(q[k].begin(), q[k].end());
    expected["min_" + name] = *lowest;
    expected["max_" + name] = *highest;
    expected["max_error_" + name] = std::max(0.5 - *lowest, *highest - 0.5);
    expected["l2_error_" + name] = std::sqrt(integrate([&](auto i) { return std::pow(q[k][i] - 0.5, 2); }));
  }
  return expected;
}

TEST(Diagnostics, AreTheIntegralsAndExtremesOfTheFields) {
  Random random(19);
  for (const Model& model : {Model{"shallow-water", 2}, Model{"euler", 2}}) {
    Settings settings = on_rough_bed(model);
    for (const auto& name : model.variables()) settings.push_back("exact." + name + "=0.5");
    const Case base = make_case(model, settings);
    // Blocks that do not fill their last pack, and one that is summed in several chunks.
    for (const Case& problem : {on_mesh(base, {.order = 2}, {3, 3}),
                                on_mesh(base, {.family = Family::drp, .order = 4, .nodes = 99}, {1, 1})}) {
      const Fields variables = rough_state(model, problem, random);
      Solver solver = start(problem, variables);
      const auto expected = expected_diagnostics(solver, model, variables);
      const auto columns = solver.diagnostics();
      EXPECT_EQ(columns.size(), expected.size());
      for (const auto& [name, value] : columns) {
        EXPECT_NEAR(value, expected.at(name), 1e-13 * (1 + std::abs(value)))
            << name << ", " << describe(problem);
      }
    }
  }
}

TEST(Diagnostics, VorticityIsExactForAQuadraticFlowAndIncludesTheRotation) {
  // The sides are given the same flow, so nothing jumps at them.
  const Model model{"shallow-water", 2};
  const Settings flow{"initial.velocity_x=x*y - y^2", "initial.velocity_y=2*x^2 + y", "equation.coriolis=3"};
  for (const auto& sbp : one_of_each_family()) {
    Solver solver = start(on_mesh(make_case(model, flow + model.enclosed_by("outflow")), sbp, {3, 2}));
    const auto& [across, down] = solver.mesh().field_axes;
    Field expected;
    for (int j = 0; j < down.nodes(); ++j) {
      for (int i = 0; i < across.nodes(); ++i)
        expected.push_back(3 * across.coordinate(i) + 2 * down.coordinate(j) + 3);
    }
    EXPECT_TRUE(agree({solver.field("vorticity")}, {expected}, 1e-10)) << to_string(sbp.family);
  }
}

}  // namespace
}  // namespace billow::solver_tests
