#pragma once

#include <optional>

#include "src/equations/equation_info.hpp"
#include "src/space/discretisation.hpp"
#include "src/time/crash.hpp"

namespace billow {

/// Fills in where a step failed, and in which variable. `failed` is the state that was not admissible, if
/// there was one. It is collective.
void locate_crash(Crash& crash, Discretisation& space, const EquationInfo& equation, Register last_good,
                  std::optional<Register> failed);

}  // namespace billow
