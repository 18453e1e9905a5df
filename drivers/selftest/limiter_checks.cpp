// These checks compare the limited stages with exact solutions in 1D, and test what they must preserve in 2D.

#include <algorithm>
#include <array>
#include <cmath>

#include "drivers/selftest/check.hpp"
#include "drivers/selftest/reference.hpp"
#include "src/space/sampling.hpp"

namespace billow::selftest {
namespace {

constexpr std::array limiters{"scheme.limiter=positivity", "scheme.limiter=shock"};

/// `errors` are those of an independent solver on |x| < 3, for DG and then finite differences, each with
/// both limiters. They have two digits, and a limiter magnifies rounding, hence the margin.
void check_fan(const std::string& name, const Settings& data, double (*exact)(double x),
               const std::array<double, 4>& errors) {
  const Settings box = joined(data, {"mesh.x=[-6,6]", "boundary.x_min=periodic", "boundary.x_max=periodic"});
  constexpr double margin = 1.25;
  const double* expected = errors.data();
  for (const Settings& mesh : {Settings{"mesh.blocks=64"},
                               Settings{"mesh.blocks=8", "operator.family=upwind", "operator.order=6"}}) {
    for (const char* limiter : limiters) {
      Trial trial(load_reference_case(name, joined(joined(box, mesh), {limiter})));
      const double mass = trial.diagnostic("mass");
      trial.run().expect("the mass", trial.diagnostic("mass"), mass, 1e-12 * mass);
      const Field found = trial.solver.field(trial.solver.field_names()[0]);
      const Axis& axis = trial.solver.mesh().field_axes[0];
      double error = 0;
      double size = 0;
      for (Index node = 0; node < std::ssize(found); ++node) {
        const double x = axis.sample_point(node);
        if (std::abs(x) > 3) continue;
        error += axis.weight(node) * std::abs(found[node] - exact(x));
        size += axis.weight(node) * exact(x);
      }
      trial.expect("the relative L1 error", error / size, 0, margin * *expected);
      ++expected;
    }
  }
}

void check_dry_bed() {
  const auto depth = [](double x) { return std::pow(std::clamp((2 - x / 1.2) / 3, 0.0, 1.0), 2); };
  check_fan("ritter", {"initial.depth=x < 0 ? 1 : 1e-8", "time.end=1.2"}, depth,
            {0.0066, 0.0083, 0.0054, 0.0061});
}

void check_vacuum() {
  const auto density = [](double x) {
    const double sound = std::sqrt(1.4 * 0.4);
    return std::pow(std::clamp((sound + 0.2 * (std::abs(x) - 2)) / 1.2, sound - 0.4, sound) / sound, 5);
  };
  check_fan("double-rarefaction", {"time.end=1"}, density, {0.077, 0.046, 0.026, 0.024});
}

/// A blast that the scheme alone cannot survive keeps its mass and its symmetry.
void check_blast(const std::string& name, const Settings& blast) {
  const Settings still = joined(blast, {"initial.velocity_x=0", "initial.velocity_y=0",
                                        "define.inside=abs(x) < 0.4 && abs(y) < 0.4", "time.method=ssprk43"});
  for (const Settings& family : both_families()) {
    for (const char* limiter : limiters) {
      Trial trial(load_reference_case(name, joined(joined(still, family), {limiter})));
      const double mass = trial.diagnostic("mass");
      trial.run().expect("the mass", trial.diagnostic("mass"), mass, 1e-12 * mass);
      // Any fraction from 0.001 to 1 passes: the limiter must have acted.
      trial.expect("the share of limited faces", trial.diagnostic("limited_share"), 0.501, 0.5);
      trial.expect("the momentum", trial.diagnostic("momentum_x"), 0, 1e-9);
      trial.expect("the fastest flow along y", trial.diagnostic("max_velocity_y"),
                   trial.diagnostic("max_velocity_x"), 1e-6);
    }
  }
}

}  // namespace

Checks limiter_checks() {
  const Settings gas{"initial.density=1", "initial.pressure=inside ? 1 : 1e-6"};
  const Settings water{"initial.depth=inside ? 1 : 0", "define.bed=0.1*(x^2 + y^2)", "equation.coriolis=0"};
  return {{"limiters: a dry bed", check_dry_bed, "shallow-water"},
          {"limiters: a near vacuum", check_vacuum, "euler"},
          {"limiters: water in 2D", [=] { check_blast("wave-swe", water); }, "shallow-water"},
          {"limiters: gas in 2D", [=] { check_blast("wave-euler", gas); }, "euler"}};
}

}  // namespace billow::selftest
