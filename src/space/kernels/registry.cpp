#include "src/space/kernels/registry.hpp"

#include "src/case/case_formulas.hpp"

namespace billow {

KernelChoice choose_kernels(const Case& problem) {
  const EquationChoice& equation = problem.equation;
  return {.equation = equation.name,
          .settings = {equation.parameters, !formulas_of(problem, equation.fixed_fields).is_constant()},
          .scheme = problem.scheme.name,
          .axes = problem.box.dimension,
          .components = problem.components(),
          .tracers = static_cast<int>(equation.tracers.size()),
          .is_limited = problem.scheme.limiter != Limiter::none,
          .is_dg = problem.sbp.family == Family::dg,
          .is_curved = problem.shape.is_curved()};
}

}  // namespace billow
