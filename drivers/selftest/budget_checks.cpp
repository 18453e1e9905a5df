// These checks cover what sources add and what leaves, and the steps that sources and tracers ask for.

#include <cmath>

#include "drivers/selftest/check.hpp"
#include "src/case/load.hpp"

namespace billow::selftest {
namespace {

/// Returns the case of a uniform stream of gas with a dye in it.
Case dyed_stream(const Settings& changes) {
  return parse_case(R"toml(
    equation = { name = "euler", tracers = ["dye"] }
    mesh = { x = [0, 2], y = [0, 1], blocks = [3, 1] }
    initial = { density = 1, velocity_x = 2, pressure = 1, dye = 3 }
    time.end = 0.02)toml",
                    "a stream", changes);
}

void check_budgets() {
  for (const Settings& family : both_families()) {
    for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=positivity"}) {
      const Settings method = joined(family, {limiter, "time.dt=0.001"});
      Trial fed(dyed_stream(joined(method, {"source.mass=t", "source.dye=x"})));
      fed.run().expect("the added mass", fed.diagnostic("added_mass"), 0.02 * 0.02, 1e-13);
      fed.expect("the added dye", fed.diagnostic("added_dye"), 2 * 0.02, 1e-13);

      // A dye that grows along x by 1 leaves with 2 more than it enters with.
      Trial open(
          dyed_stream(joined(method, {"initial.dye=x", "boundary.x_max=copy",
                                      "boundary.x_min={density=1, velocity_x=2, pressure=1, dye='-2*t'}"})));
      open.run().expect("the dye that has left", open.diagnostic("left_dye"),
                        2 - open.diagnostic("total_dye"), 1e-12);
      open.expect("the dye that is left", open.diagnostic("total_dye"), 2 - 2 * 2 * 0.02, 1e-3);

      Trial pushed(dyed_stream(joined(method, {"equation.acceleration_x=3"})));
      pushed.run().expect("the added momentum", pushed.diagnostic("added_momentum_x"), 2 * 3 * 0.02, 1e-13);

      // No dye may diffuse through the walls. It slopes at just one, so that two leaks cannot cancel.
      Trial closed(dyed_stream(joined(method, {"initial.dye=y^2", "equation.tracer_diffusivity=0.01",
                                               "boundary.y_min=wall", "boundary.y_max=wall"})));
      closed.run().expect("the dye between walls", closed.diagnostic("total_dye"), 2.0 / 3, 1e-13);
    }
  }
}

/// A source of rate k gets steps of 1/4k at cfl 0.5, however slow the waves are.
void check_stiff_source() {
  Trial trial(dyed_stream({"source.dye=-1000*state.dye", "time.cfl=0.5", "time.end=0.0101"}));
  const double z = -0.25;
  const auto growth = [](double step) {
    return 1 + step + step * step / 2 + std::pow(step, 3) / 6 + std::pow(step, 4) / 48;
  };
  const double expected = 3 * std::pow(growth(z), 40) * growth(-0.1);
  trial.run().expect("the dye", trial.diagnostic("max_dye") / expected, 1, 1e-8);
}

/// The step of cfl 1 is w/λ. Depths that differ ninefold make it a third of that.
void check_contrast() {
  Trial trial(parse_case(R"toml(
    equation = { name = "shallow-water", gravity = 1, topography = "x < 0.5 ? -9 : -1", tracers = ["dye"] }
    mesh = { x = [0, 1], blocks = 2 }
    initial.level = 0
    time = { end = 1, cfl = 1 })toml",
                         "a shelf"));
  trial.expect("the first step", trial.solver.progress().first_wave_dt, (0.5 / 12) / 3 / 3, 1e-14);
}

}  // namespace

Checks budget_checks() {
  return {{"budgets", check_budgets, "euler"},
          {"a stiff source", check_stiff_source, "euler"},
          {"a shelf", check_contrast, "shallow-water"}};
}

}  // namespace billow::selftest
