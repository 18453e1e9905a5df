#pragma once

#include <memory>

#include "src/space/kernels/kernel_choice.hpp"

namespace billow {

struct Case;
struct Kernels;

/// The native shape is SIMD packs on a CPU, and teams on a GPU. The tests also build teams for a CPU.
enum class Shape { native, team };

KernelChoice choose_kernels(const Case& problem);

/// Generated sources define these. They try each registered equation.
std::shared_ptr<Kernels> native_kernels(const KernelChoice& choice);
std::shared_ptr<Kernels> team_kernels(const KernelChoice& choice);

/// Returns the kernels for a case's equation, space, scheme and limiter.
template <Shape Kind>
std::shared_ptr<Kernels> make_kernels(const Case& problem) {
  if constexpr (Kind == Shape::native) {
    return native_kernels(choose_kernels(problem));
  } else {
    return team_kernels(choose_kernels(problem));
  }
}

}  // namespace billow
