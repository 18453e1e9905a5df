// These checks cover the scheme without a limiter in a periodic box, and the choice of steps.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "drivers/selftest/check.hpp"
#include "drivers/selftest/reference.hpp"
#include "src/space/device/device.hpp"

namespace billow::selftest {
namespace {

void check_scratch() {
  const DeviceInfo device = device_info();
  if (device.team_scratch >= team_scratch_bytes) return;
  throw std::runtime_error(
      fmt::format("Kokkos grants a team {} bytes and not {}, so some kernels cannot start",
                  device.team_scratch, team_scratch_bytes));
}

void check_values(const std::string& name) {
  for (const ReferenceRow& row : reference_rows("values", name)) {
    Trial trial(row.problem());
    trial.run().expect("the entropy", trial.diagnostic("entropy"), row.number("entropy"), 1e-10);
    const Mesh& mesh = trial.solver.mesh();
    const Index node = 2 + (mesh.axes == 2 ? mesh.field_axes[0].nodes() : 0);
    const auto fields = trial.solver.field_names();
    for (std::size_t k = 0; k < trial.problem.initial.size(); ++k) {
      trial.expect(fields[k], trial.solver.field(fields[k])[node], row.number(k == 0 ? "first" : fields[k]),
                   1e-10);
    }
  }
}

void check_error(const std::string& name) {
  const ReferenceRow row = reference_rows("errors", name).front();
  Trial trial(row.problem());
  const double error = trial.run().diagnostic("l2_error_" + trial.solver.field_names()[0]);
  trial.expect("the error", error, row.number("l2_error"), 1e-3 * row.number("l2_error"));
}

/// Compares Burgers' right-hand side with plain loops, in a block that any device cuts into tiles. A smooth
/// periodic state is the same on both sides of an interface, so there are no terms at the ends of the block's
/// lines.
void check_tiles() {
  constexpr Index n = 161;
  Trial trial(load_reference_case(
      "wave-burgers", {"mesh.x=[0,1]", "mesh.y=[0,1]", "mesh.blocks=1", "operator.family=upwind",
                       "operator.order=2", "operator.nodes=161", "initial.u=sin(2*pi*x) + cos(14*pi*y)"}));
  const SbpOperator& sbp = trial.solver.mesh().sbp;
  const Field u = trial.solver.state(0);
  const auto [lowest, highest] = std::minmax_element(u.begin(), u.end());
  const double fastest = std::max(-*lowest, *highest);
  const auto along = [&](Index node, Index i, Index stride) {
    const SbpOperator::Row& row = sbp.rows[i];
    double rate = 0;
    for (Index k = 0; k < std::ssize(row.derivative); ++k) {
      const double value = u[node + (row.first + k - i) * stride];
      rate += fastest * row.dissipation[k] * value / (2 * sbp.weights[i]) -
              row.derivative[k] * (u[node] + value) * value / 3;
    }
    return rate;
  };
  const auto expected = [&](double x, double y) {
    const Index i = std::lround(x * (n - 1));
    const Index j = std::lround(y * (n - 1));
    return along(j * n + i, i, 1) + along(j * n + i, j, n);
  };
  trial.expect("du/dt", trial.solver.right_hand_side()[0], expected, 1e-7);
}

void check_vorticity() {
  Trial trial(load_reference_case("wave-euler", {"operator.order=12", "initial.density=2"}));
  constexpr double pi = std::numbers::pi;
  const auto exact = [](double x, double y) {
    return -0.6 * pi * std::sin(2 * pi * x) - 0.8 * pi * std::cos(pi * (x + 2 * y));
  };
  trial.expect("the vorticity", trial.solver.field("vorticity"), exact, 1e-6);
  trial.expect("the enstrophy", trial.diagnostic("enstrophy"), pi * pi, 1e-9);
}

/// With u = 1 + t³ in a block of degree 1, the steps of both a fixed cfl and the adaptive rule have closed
/// forms. ssprk43 finds u exactly, and estimates the error of a first step h as h³/8.
void check_steps() {
  const Settings cubic{"operator.order=1", "mesh.x=[0,1]", "mesh.blocks=1", "initial.u=1", "source.u=3*t^2"};
  Case problem = load_reference_case("burgers-manufactured", cubic);
  problem.time = {.end = 1, .rule = StepRule::cfl, .step = 0.2, .first_dt_per_dx = {}, .min_dt = {}};
  Trial waves(problem);
  for (const double speed : {1.0, 1.001}) {
    waves.solver.step(1);
    waves.expect("the step of cfl 0.2", waves.solver.progress().last_dt, 0.1 / speed, 1e-14);
  }
  problem.time = {.end = 1, .rtol = 1e-3, .atol = 1e-30, .first_dt_per_dx = 0.1, .min_dt = {}};
  Trial adaptive(problem);
  adaptive.solver.step(1);
  const double error = 1e-3 / 8 / (1e-3 * 1.001);
  adaptive.expect("the second adaptive step", adaptive.solver.progress().next_dt,
                  0.1 * 0.9 * std::pow(error, -7.0 / 30) * std::pow(1e-4, 2.0 / 15), 1e-12);
}

/// Under a drag of −ρu, uniform gas slows as exp(−t).
void check_drag() {
  Trial trial(load_reference_case(
      "wave-euler", {"initial.density=2", "initial.velocity_x=0.5", "initial.velocity_y=0",
                     "initial.pressure=1", "source.momentum_x=-state.density*state.velocity_x"}));
  trial.run().expect("the velocity", trial.diagnostic("max_velocity_x"),
                     0.5 * std::exp(-trial.problem.time.end), 1e-12);
}

}  // namespace

Checks scheme_checks() {
  const auto values = [](const char* what, const char* name, const char* equation) {
    return Check{fmt::format("reference values: {}", what), [name] { check_values(name); }, equation};
  };
  return {
      {"scratch memory", check_scratch, "", device_info().is_gpu ? "" : "this is no GPU"},
      values("Burgers", "wave-burgers", "burgers"),
      values("shallow water in 1D", "wave-swe-1d", "shallow-water"),
      values("shallow water in 2D", "wave-swe", "shallow-water"),
      values("Euler in 1D", "wave-euler-1d", "euler"),
      values("Euler in 2D", "wave-euler", "euler"),
      {"reference error: a source", [] { check_error("burgers-manufactured"); }, "burgers"},
      {"reference error: a vortex", [] { check_error("isentropic-vortex"); }, "euler"},
      {"a source that reads the state", check_drag, "euler"},
      {"large blocks", check_tiles, "burgers"},
      {"vorticity", check_vorticity, "euler"},
      {"choice of steps", check_steps, "burgers"},
  };
}

}  // namespace billow::selftest
