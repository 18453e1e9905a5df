#pragma once

#include <span>
#include <vector>

#include "drivers/operators/spectra/eigenvalues.hpp"
#include "src/case/case.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// Estimates of the outer eigenvalues of the right-hand side's Jacobian: Arnoldi's Ritz values.
struct Spectrum {
  std::vector<Complex> eigenvalues;
  double radius{0};
  /// The radius after half of the iterations. It is far from `radius` if more are needed.
  double radius_halfway{0};
};

/// Linearises about the solver's present state, which it leaves as it was. The solver must have one rank and
/// no limiter.
Spectrum estimate_spectrum(const Case& problem, Solver& solver, int iterations);

/// Returns the longest step for which no eigenvalue leaves the method's stability region, or infinity if all
/// are zero. A positive real part counts as zero, since no choice of step removes growth that the equations
/// have.
double largest_stable_step(std::span<const Complex> eigenvalues, TimeMethod method);

}  // namespace billow
