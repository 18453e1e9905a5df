#include "src/solver/kernel_choice.hpp"

#include "src/case/case_formulas.hpp"

namespace billow {

KernelChoice::KernelChoice(const Case& problem)
    : equation(problem.equation.name),
      parameters(problem.equation.parameters),
      scheme(problem.scheme.name),
      dimension(problem.box.dimension),
      components(problem.components()),
      tracers(static_cast<int>(problem.equation.tracers.size())),
      is_limited(problem.scheme.limiter != Limiter::none),
      is_dg(problem.sbp.family == Family::dg),
      is_curved(problem.shape.is_curved()),
      has_slopes(!formulas_of(problem, problem.equation.fixed_fields).is_constant()) {}

}  // namespace billow
