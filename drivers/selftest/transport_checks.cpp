// These checks cover viscosity, tracers, equilibria, and what passes through the boundaries.

#include <cmath>
#include <numbers>

#include "drivers/selftest/check.hpp"
#include "drivers/selftest/reference.hpp"

namespace billow::selftest {
namespace {

/// A step of dye drifts in through a boundary, beside a wave that diffuses.
void check_limited_dye() {
  const Settings drift{"mesh.blocks=[8,1]",    "operator.order=5",     "initial.density=1",
                       "initial.pressure=1",   "initial.velocity_x=1", "initial.velocity_y=0",
                       "scheme.limiter=shock", "time.method=ssprk43",  "time.dt=0.001",
                       "time.end=0.02"};
  Trial wave(load_reference_case("viscous-euler", joined(drift, {"initial.dye=sin(pi*x)"})));
  constexpr double pi = std::numbers::pi;
  const auto exact = [](double x, double /*y*/) {
    return std::exp(-0.002 * pi * pi * 0.02) * std::sin(pi * (x - 0.02));
  };
  wave.expect("the dye", wave.run().solver.field("dye"), exact, 1e-5);

  // This dye's extremes lie along the flow, so nothing is limited.
  Trial smooth(load_reference_case(
      "viscous-euler",
      joined(drift, {"initial.dye=y + (1 - y^2) * sin(pi*x) / 4", "equation.tracer_diffusivity=0",
                     "scheme.limiter=positivity", "operator.order=8"})));
  const auto carried = [](double x, double y) { return y + (1 - y * y) * std::sin(pi * (x - 0.02)) / 4; };
  smooth.expect("the smooth dye", smooth.run().solver.field("dye"), carried, 2e-10);

  Trial front(load_reference_case(
      "viscous-euler",
      joined(drift, {"initial.dye=x < 0", "equation.tracer_diffusivity=0", "boundary.x_max=copy",
                     "boundary.x_min={density = 1, velocity_x = 1, pressure = 1, dye = 1}"})));
  front.run().expect("the amount of dye", front.diagnostic("total_dye"), 2 * 1.02, 1e-12);
  front.expect("the most dye", front.diagnostic("max_dye"), 1, 1e-12);
  front.expect("the least dye", front.diagnostic("min_dye"), 0, 1e-12);
  front.expect("the mass that has left", front.diagnostic("outflow_x_max"), 2 * 0.02, 1e-14);
}

/// A GPU has kernels of its own for degree 7. A weak shear wave and a dye drift, and each decays at its rate.
void check_degree_seven(const Settings& fluid) {
  Trial trial(parse_case(R"toml(
    equation = { kinematic_viscosity = 0.02, tracers = ["dye"], tracer_diffusivity = 0.01 }
    mesh = { x = [-1, 1], y = [0, 1], blocks = [6, 1] }
    operator.order = 7
    initial = { velocity_x = 1, velocity_y = "1e-4 * sin(pi*x)", dye = "sin(pi*x)" }
    time = { end = 0.01, dt = 0.0005 })toml",
                         "a shear wave", fluid));
  constexpr double pi = std::numbers::pi;
  const auto wave = [](double size, double diffusivity) {
    return [=](double x, double /*y*/) {
      return size * std::exp(-diffusivity * pi * pi * 0.01) * std::sin(pi * (x - 0.01));
    };
  };
  trial.expect("the dye", trial.run().solver.field("dye"), wave(1, 0.01), 1e-7);
  trial.expect("the shear", trial.solver.field("velocity_y"), wave(1e-4, 0.02), 1e-11);
}

/// Couette's walls feel μU/H, and the pressure.
void check_forces() {
  Trial trial(load_reference_case("couette", {"operator.order=12", "mesh.blocks=[1,4]"}));
  trial.expect("the drag on the lower wall", trial.diagnostic("force_x_y_min"), 0.15, 1e-9);
  trial.expect("the push on the upper wall", trial.diagnostic("force_y_y_max"), 1, 1e-9);
}

void check_atmosphere() {
  Trial trial(load_reference_case("warm-bubble",
                                  {"define.warmth=0", "operator.order=1", "mesh.blocks=2", "time.end=5"}));
  trial.run().expect("the kinetic energy", trial.diagnostic("kinetic_energy"), 0, 1e-16);
}

}  // namespace

Checks transport_checks() {
  return {last_diagnostics_check("a viscous gas", "viscous-euler", "euler"),
          last_diagnostics_check("sliding walls", "viscous-couette", "euler"),
          last_diagnostics_check("a bent channel", "viscous-channel", "euler"),
          last_diagnostics_check("viscous water", "viscous-swe", "shallow-water"),
          {"degree 7: a shear wave with a dye",
           [] {
             check_degree_seven({"equation.name=euler", "initial.density=1", "initial.pressure=1"});
           },
           "euler"},
          {"degree 7: the same in water",
           [] {
             check_degree_seven({"equation.name=shallow-water", "equation.gravity=1", "initial.depth=1"});
           },
           "shallow-water"},
          {"limiters: a dye", check_limited_dye, "euler"},
          {"forces on walls", check_forces, "euler"},
          {"an atmosphere at rest", check_atmosphere, "euler"}};
}

}  // namespace billow::selftest
