// These checks cover walls and open boundaries.

#include <cmath>

#include "drivers/selftest/check.hpp"
#include "drivers/selftest/reference.hpp"

namespace billow::selftest {
namespace {

/// A box with walls is a quarter of the periodic box that holds its mirror images.
void check_walls(const std::string& name, const Settings& mirrored) {
  const Settings flow = joined(mirrored, {"initial.velocity_x=0.4*sin(pi*x)*cos(pi*y)",
                                          "initial.velocity_y=0.3*sin(pi*y)", "time.end=0.02"});
  for (const Settings& family : both_families()) {
    const Settings common = joined(flow, family);
    Trial whole(load_reference_case(name, joined(common, {"mesh.blocks=2"})));
    Trial quarter(load_reference_case(
        name, joined(common, {"mesh.blocks=1", "mesh.x=[0,1]", "mesh.y=[0,1]", "boundary.x_min=wall",
                              "boundary.x_max=wall", "boundary.y_min=wall", "boundary.y_max=wall"})));
    whole.run();
    quarter.run();
    for (const char* total : {"mass", "entropy", "kinetic_energy"})
      quarter.expect(total, quarter.diagnostic(total), whole.diagnostic(total) / 4, 1e-11);
  }
}

/// A wave of density drifts in through given states, and out through far fields.
void check_open_boundaries() {
  const std::string state = "density = 'wave', velocity_x = 0.5, velocity_y = 0.25, pressure = 1}";
  const Settings drift{"define.wave=2 + sin(x + y - 0.75*t)",
                       "initial.density=wave",
                       "initial.velocity_x=0.5",
                       "initial.velocity_y=0.25",
                       "initial.pressure=1",
                       "operator.order=9",
                       "mesh.blocks=2",
                       "boundary.x_min={kind = 'state', " + state,
                       "boundary.y_min={kind = 'outflow', " + state,
                       "boundary.x_max={kind = 'outflow', " + state,
                       "boundary.y_max={kind = 'state', " + state};
  Trial trial(load_reference_case("wave-euler", drift));
  const auto exact = [&](double x, double y) { return 2 + std::sin(x + y - 0.75 * trial.problem.time.end); };
  trial.expect("the density", trial.run().solver.field("density"), exact, 1e-8);
}

}  // namespace

Checks boundary_checks() {
  const Settings gas{"initial.density=1 + 0.4*cos(pi*x)", "initial.pressure=1 + 0.3*cos(pi*y)"};
  const Settings water{"equation.coriolis=0", "define.bed=0.2*cos(pi*x)*cos(pi*y)", "initial.depth=2"};
  return {{"walls: gas", [=] { check_walls("wave-euler", gas); }, "euler"},
          {"walls: water", [=] { check_walls("wave-swe", water); }, "shallow-water"},
          {"open sides", check_open_boundaries, "euler"}};
}

}  // namespace billow::selftest
