// These checks cover data on the device, friction, gauges and extremes.

#include <cmath>

#include "drivers/selftest/check.hpp"
#include "drivers/selftest/reference.hpp"
#include "src/case/load.hpp"
#include "src/data/raster.hpp"
#include "src/data/series.hpp"

namespace billow::selftest {
namespace {

/// Friction alone slows a uniform stream as u₀/(1 + G n² u₀ t/h^(4/3)). With a limiter it is of first order.
void check_friction() {
  const Settings stream{"equation.coriolis=0", "equation.manning=0.5",   "define.bed=0",
                        "initial.depth=0.125", "initial.velocity_x=0.3", "initial.velocity_y=0.4",
                        "time.method=ssprk43", "time.dt=0.001",          "output.extremes=true"};
  for (const Settings& family : both_families()) {
    for (const bool is_limited : {false, true}) {
      Trial trial(load_reference_case(
          "wave-swe", joined(joined(stream, family),
                             {is_limited ? "scheme.limiter=positivity" : "scheme.limiter=none"})));
      trial.run().expect("the velocity", trial.diagnostic("max_velocity_y"), 0.4 / (1 + 4 * 0.05),
                         is_limited ? 3e-4 : 1e-8);
      trial.expect(
          "the greatest speed", trial.solver.field("max_speed"), [](double, double) { return 0.5; }, 1e-14);
    }
  }
}

/// A polynomial of the operator's order is its own interpolant.
void check_gauges() {
  for (const Settings& family : both_families()) {
    Trial trial(load_reference_case("wave-swe", joined(family, {"define.bed=x*y", "initial.depth=3 + x^3*y^2",
                                                                "gauges.one=[0.4, -0.7]"})));
    const std::vector<Diagnostic> row = trial.solver.gauges();
    trial.expect(row[0].name, row[0].value, 3 + 0.064 * 0.49, 1e-12);
    trial.expect(row[1].name, row[1].value, 3 + 0.064 * 0.49 - 0.28, 1e-12);
  }
}

/// A uniform stream passes h (u Δy − v Δx) to the right of any line.
void check_sections() {
  const Settings stream{"define.bed=0",           "initial.depth=2",
                        "initial.velocity_x=0.3", "initial.velocity_y=0.4",
                        "time.method=ssprk43",    "sections.one=[[-0.5, -0.7], [0.1, 0.2], [0.7, 0.3]]"};
  for (const Settings& family : both_families()) {
    for (const char* limiter : {"scheme.limiter=none", "scheme.limiter=positivity"}) {
      Trial trial(load_reference_case("wave-swe", joined(joined(stream, family), {limiter})));
      trial.expect("the discharge", trial.solver.gauges().at(0).value, 2 * (0.3 * 1 - 0.4 * 1.2), 1e-12);
    }
  }
}

/// The source looks up a series and a raster by the state, which gives u' = 1 + u/2 + (u + 2 · 3)/4, from u =
/// 0.
void check_data() {
  Case problem = parse_case(R"toml(
    data = { line = "none", plane = "none" }
    equation.name = "burgers"
    mesh = { x = [0, 1], blocks = 3 }
    initial.u = 0
    source.u = "line(state.u) + plane(state.u, 3) / 4"
    time = { end = 0.2, dt = 0.002, method = "ssprk54" })toml",
                            "data");
  const DataChoice plain{};
  problem.data["line"].loaded =
      std::make_shared<Series>("line", SeriesFile(SeriesText("-2 0\n0.25 1.125\n4 3"), plain), plain, 0);
  RasterFile plane;
  plane.columns = plane.rows = 8;
  plane.transform = {-2.5, 1, 0, 6.5, 0, -1};
  plane.read = [](int /*column*/, int /*row*/, int /*width*/, std::span<double> values) {
    for (int k = 0; k < 8 * 8; ++k) {
      const int x = k % 8 - 2;
      const int y = 6 - k / 8;
      values[k] = x + 2 * y;
    }
  };
  problem.data["plane"].loaded = std::make_shared<Raster>("plane", plane, plain, false);
  Trial trial(problem);
  trial.run().expect("u", trial.diagnostic("max_u"), 2.5 / 0.75 * std::expm1(0.75 * 0.2), 1e-11);
}

}  // namespace

Checks terrain_checks() {
  return {{"friction and extremes", check_friction, "shallow-water"},
          {"gauges", check_gauges, "shallow-water"},
          {"sections", check_sections, "shallow-water"},
          {"series and rasters", check_data, "burgers"}};
}

}  // namespace billow::selftest
