#pragma once

#include <vector>

#include "src/space/requests.hpp"

namespace billow {

/// The part that each register plays in one step.
struct StepRegisters {
  Register start{0};   ///< This holds the state at the start, which the step leaves untouched.
  Register result{1};  ///< The even stages write here, and so does the last.
  Register odd{2};     ///< The first and third stages write here.
  Register fourth{3};  ///< Only ssprk54 has this register, for its fourth stage.
};

/// Returns the stages of one step, each with a weight of 0, so that the budgets count none of them.
std::vector<StageRequest> runge_kutta_stages(TimeMethod method, const StepRegisters& registers, double time,
                                             double dt);

/// Returns the stages of a step with StageRequest::weight_in_step filled in.
std::vector<StageRequest> with_weights_in_step(std::vector<StageRequest> stages);

}  // namespace billow
