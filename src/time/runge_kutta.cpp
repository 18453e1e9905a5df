#include "src/time/runge_kutta.hpp"

#include <array>
#include <utility>

namespace billow {
namespace {

/// Kraaijevanger's method is y ← E((2y + E(E(E(y))))/3), where E is a forward-Euler step of half the length.
std::vector<StageRequest> ssprk43_stages(const StepRegisters& registers, double t, double dt) {
  const Register y = registers.start;
  const Register even = registers.result;
  const Register odd = registers.odd;
  return {{y, odd, t, dt / 2},
          {odd, even, t + dt / 2, dt / 2},
          {even, odd, t + dt, dt / 6, {{y, 2.0 / 3}}},
          {odd, even, t + dt / 2, dt / 2}};
}

/// This is the method of Spiteri and Ruuth. Its last stage also uses L(y₃), which is recovered from y₄ here,
/// so that no right-hand side is ever stored.
std::vector<StageRequest> ssprk54_stages(const StepRegisters& registers, double t, double dt) {
  const auto [y, even, odd, fourth] = registers;
  constexpr double y3_in_y4 = 0.821920045606868;
  constexpr double l3_in_y4 = 0.544974750228521;
  constexpr double y3_in_new = 0.096059710526147;
  constexpr double y4_in_new = 0.386708617503269;
  constexpr double l3_ratio = 0.063692468666290 / l3_in_y4;
  return {{y, odd, t, 0.391752226571890 * dt},
          {odd, even, t + 0.391752226571890 * dt, 0.368410593050371 * dt, {{y, 1 - 0.555629506348765}}},
          {even, odd, t + 0.586079689311540 * dt, 0.251891774271694 * dt, {{y, 1 - 0.379898148511597}}},
          {odd, fourth, t + 0.474542363121400 * dt, l3_in_y4 * dt, {{y, 1 - y3_in_y4}}},
          {fourth,
           even,
           t + 0.935010630967653 * dt,
           0.226007483236906 * dt,
           {{y, -l3_ratio * (1 - y3_in_y4)},
            {even, 1 - y3_in_new - y4_in_new},
            {odd, y3_in_new - l3_ratio * y3_in_y4}}}};
}

}  // namespace

std::vector<StageRequest> runge_kutta_stages(TimeMethod method, const StepRegisters& registers, double time,
                                             double dt) {
  return method == TimeMethod::ssprk43 ? ssprk43_stages(registers, time, dt)
                                       : ssprk54_stages(registers, time, dt);
}

std::vector<StageRequest> with_weights_in_step(std::vector<StageRequest> stages) {
  // The loop goes back from the last stage, and keeps the factor on each register in the step's result.
  std::array<double, 4> factors{};
  factors[stages.back().output] = 1;
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    const double on_output = std::exchange(factors[stage->output], 0);
    stage->weight_in_step = on_output * stage->step;
    factors[stage->input] += on_output;
    for (const auto& [state, weight] : stage->bases) {
      factors[state] += on_output * weight;
      factors[stage->input] -= on_output * weight;
    }
  }
  return stages;
}

}  // namespace billow
