#pragma once

#include <string>
#include <vector>

#include "src/case/case.hpp"
#include "src/mesh/mesh.hpp"

namespace billow {

/// One property of a dual-pairing SBP operator, and how far the assembled matrices are from having it.
struct Condition {
  static constexpr double tolerance = 1e-11;

  std::string statement;
  /// The defect is relative to the size of the terms, so that rounding alone gives about 1e-16.
  double defect;

  [[nodiscard]] bool holds() const { return defect <= tolerance; }
};

/// Assembles the mesh's operators along one axis of the case and checks them.
std::vector<Condition> verify_operators(const Case& problem, const Mesh& mesh, int axis);

inline bool is_periodic(const Case& problem, int axis) {
  return problem.boundary[2 * static_cast<std::size_t>(axis)].empty();
}

}  // namespace billow
