#pragma once

#include "tests/support/solver.hpp"

namespace billow::solver_tests {

/// A subsonic wave that crosses the box obliquely, with the sources that make it an exact solution.
/// Shallow water runs over a wavy bed.
Settings manufactured_wave(const Model& model);

/// A boundary of this kind, "state" or "outflow", that is given the manufactured wave.
std::string wave_boundary(const Model& model, const std::string& kind);

/// The L2 error of the first variable at the case's end.
double final_error(const Case& problem);

/// The same mesh with half the spacing: twice the blocks for DG, and twice the nodes for finite differences.
Case refined(Case problem);

}  // namespace billow::solver_tests
