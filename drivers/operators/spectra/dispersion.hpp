#pragma once

#include <vector>

#include "src/case/case.hpp"

namespace billow {

/// The wave exp(i k x − i ω t − σ t) of u_t + u_x = 0, in units of the mean gap between distinct nodes.
/// An exact scheme has ω = k and σ = 0.
struct Wave {
  double wavenumber, frequency, damping;
};

/// Returns the waves with k = π/count, 2π/count, … π, under the scheme's dissipation. For DG, each is the
/// Bloch mode of an endless row of blocks that is most like exp(i k x). For finite differences it is the wave
/// of the interior stencil, which meets no interface.
std::vector<Wave> dispersion_curve(const OperatorChoice& choice, const SchemeChoice& scheme, int count);

}  // namespace billow
