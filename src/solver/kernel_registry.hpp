#pragma once

#include <memory>

#include "kernels/registered_equations.hpp"
#include "src/solver/kernel_choice.hpp"

namespace billow {

class FormKernels;

/// `native` is SIMD packs on a CPU and teams on a GPU. The tests also build `team` for the CPU.
enum class Shape { native, team };

/// Defined in generated sources, one each per equation and shape.
template <template <int> class Equation, Shape Kind>
std::shared_ptr<FormKernels> make_flat_kernels(const KernelChoice& choice);
template <template <int> class Equation, Shape Kind>
std::shared_ptr<FormKernels> make_curved_kernels(const KernelChoice& choice);

template <Shape Kind, template <int> class... Equations>
std::shared_ptr<FormKernels> make_kernels(const KernelChoice& choice, EquationList<Equations...> /*list*/) {
  std::shared_ptr<FormKernels> kernels;
  ((Equations<1>::description().name == choice.equation &&
    (kernels = choice.is_curved ? make_curved_kernels<Equations, Kind>(choice)
                                : make_flat_kernels<Equations, Kind>(choice))) ||
   ...);
  return kernels;
}

/// The kernels for a case's equation, dimension, scheme and limiter.
template <Shape Kind>
std::shared_ptr<FormKernels> make_kernels(const Case& problem) {
  return make_kernels<Kind>(KernelChoice(problem), RegisteredEquations{});
}

}  // namespace billow
