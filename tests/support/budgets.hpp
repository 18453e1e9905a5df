#pragma once

// Conserved quantities and entropy, worked out from the equations without any of the kernels' code.

#include "tests/support/solver.hpp"

namespace billow::solver_tests {

/// u; (h, hu); or (ρ, ρu, E).
Fields conserved(const Model& model, const Fields& variables);
/// The gradient g of the entropy with respect to the conserved quantities.
Fields entropy_variables(Solver& solver, const Model& model);
/// The right-hand side as rates of the conserved quantities.
Fields conserved_rates(Solver& solver, const Model& model);

/// An integral, and that of its terms' magnitudes, which is the scale of its rounding errors.
struct Budget {
  double net, gross;
};
Budget budget(const Mesh& mesh, Field field);
/// ∫ g · dU/dt.
Budget entropy_production(Solver& solver, const Model& model);

}  // namespace billow::solver_tests
