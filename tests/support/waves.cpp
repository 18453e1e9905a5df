#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

/// Depth, density and pressure are the wave; the velocity is constant.
std::string wave_formula(const std::string& variable) {
  return variable == "velocity_x" ? "0.5" : (variable == "velocity_y" ? "0.3" : "wave");
}

}  // namespace

Settings manufactured_wave(const Model& model) {
  const bool is_2d = model.dimension == 2;
  // ∂wave/∂x = slope, ∂wave/∂y = slope/1.5 and ∂wave/∂t = −slope. `drift` is u · ∇wave / slope.
  Settings settings{is_2d ? "define.phase=2*pi*(x + y/1.5 - t)" : "define.phase=2*pi*(x - t)",
                    "define.wave=2 + 0.3*sin(phase)", "define.slope=0.6*pi*cos(phase)"};
  for (const auto& variable : model.variables()) {
    for (const char* table : {"initial.", "exact."}) {
      settings.push_back(table + variable + "=" + wave_formula(variable));
    }
  }
  if (!model.is_flow()) {
    return settings +
           Settings{is_2d ? "source.u=slope * (wave * (1 + 1/1.5) - 1)" : "source.u=slope * (wave - 1)"};
  }
  settings = settings + Settings{is_2d ? "define.drift=0.7" : "define.drift=0.5",
                                 "define.gain=(drift - 1) * slope", "source.mass=gain"};
  if (is_2d) settings.emplace_back("source.momentum_y=0.3*gain + push/1.5");
  if (model.is_water()) {
    return settings + Settings{"equation.topography=0.1*sin(2*pi*x)", "define.push=gravity * wave * slope",
                               "source.momentum_x=0.5*gain + push + gravity * wave * 0.2*pi*cos(2*pi*x)"};
  }
  return settings + Settings{"define.push=slope", "source.momentum_x=0.5*gain + push",
                             is_2d ? "define.kinetic=0.17" : "define.kinetic=0.125",
                             "source.energy=gain * (1/(gamma - 1) + kinetic) + drift * slope"};
}

std::string wave_boundary(const Model& model, const std::string& kind) {
  std::string table = "{kind = '" + kind + "'";
  for (const auto& variable : model.variables())
    table += ", " + variable + " = '" + wave_formula(variable) + "'";
  return table + "}";
}

double final_error(const Case& problem) {
  Solver solver = start(problem);
  EXPECT_TRUE(run_to(solver, problem.time.end)) << describe(problem);
  return diagnostic(solver, "l2_error_" + solver.field_names()[0]);
}

Case refined(Case problem) {
  if (problem.sbp.family != Family::dg) {
    problem.sbp.nodes = 2 * problem.sbp.nodes - 1;
    return problem;
  }
  return on_mesh(problem, problem.sbp, {2 * problem.box.blocks[0], 2 * problem.box.blocks[1]});
}

}  // namespace billow::solver_tests
