#pragma once

#include <memory>

#include "kernels/registered_equations.hpp"
#include "src/case/case.hpp"

namespace billow {

class FormKernels;

/// `native` is SIMD packs on a CPU and teams on a GPU. The tests also build `team` for the CPU.
enum class Shape { native, team };

/// Defined in generated sources, one each per equation and shape.
template <template <int> class Equation, Shape Kind>
std::shared_ptr<FormKernels> make_flat_kernels(const Case& problem);
template <template <int> class Equation, Shape Kind>
std::shared_ptr<FormKernels> make_curved_kernels(const Case& problem);

template <Shape Kind, template <int> class... Equations>
std::shared_ptr<FormKernels> make_kernels(const Case& problem, EquationList<Equations...> /*list*/) {
  std::shared_ptr<FormKernels> kernels;
  ((Equations<1>::description().name == problem.equation.name &&
    (kernels = problem.shape.is_curved() ? make_curved_kernels<Equations, Kind>(problem)
                                         : make_flat_kernels<Equations, Kind>(problem))) ||
   ...);
  return kernels;
}

/// The kernels for a case's equation, dimension, scheme and limiter.
template <Shape Kind>
std::shared_ptr<FormKernels> make_kernels(const Case& problem) {
  return make_kernels<Kind>(problem, RegisteredEquations{});
}

}  // namespace billow
