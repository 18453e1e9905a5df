#pragma once

// What the launches of the flow's kernels have in common.

#include "src/space/kernels/bind.hpp"

namespace billow {

/// What a form is for.
enum class FormRole { flux, split, limited, shores };

/// Constructs a kernel from those of the views that it has members for.
template <class Kernel>
Kernel make_flow_kernel(const EquationSettings& settings, const FlowViews& views) {
  const decltype(Kernel::form) form(settings);
  if constexpr (
      requires { &Kernel::dense; } && requires { &Kernel::limiter; }) {
    return {form, views.stage, views.work, views.limiter, views.dense};
  } else if constexpr (requires { &Kernel::dense; }) {
    return {form, views.stage, views.work, views.dense};
  } else if constexpr (requires { &Kernel::limiter; }) {
    return {form, views.stage, views.work, views.limiter};
  } else if constexpr (requires { &Kernel::shores; }) {
    return {form, views.stage, views.work, views.shores};
  } else if constexpr (requires { &Kernel::tiles; }) {
    return {form, views.stage, views.work, views.tiles};
  } else {
    return {form, views.stage, views.work};
  }
}

}  // namespace billow
