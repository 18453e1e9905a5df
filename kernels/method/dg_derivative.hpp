#pragma once

// DG's ∂ along a whole line, for a CPU. It takes one quantity at a time, so that the line stays in registers.
// It knows no equation, so each degree has unrolled code at little cost.

#include "kernels/core/vec.hpp"

namespace billow {

/// Some quantities along a line of a block. Distances count packs.
struct LineQuantities {
  const NativeReal* first;           ///< This is the Point at the line's start.
  Vec<const NativeReal*, 2> beyond;  ///< These are the Points across the interfaces at its ends.
  int stride;
  const int* members;  ///< The quantities lie at these places in a Point.
  int count;
};

/// Writes ∂ of the quantities as [place][quantity]. `halves` is the axis' part of OperatorViews::halves.
using LineDerivative = void (*)(const double* halves, const LineQuantities& line, NativeReal* out);

/// This has the function for each count of nodes, from 2 on.
extern const LineDerivative* const line_derivatives;

}  // namespace billow
