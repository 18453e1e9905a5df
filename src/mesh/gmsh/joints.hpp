#pragma once

#include <string>
#include <vector>

#include "src/mesh/gmsh/quadrilaterals.hpp"
#include "src/mesh/neighbour.hpp"

namespace billow {

/// This holds what a case says of a physical curve.
struct NamedBoundary {
  std::string name;
  bool is_periodic;
};

struct Joints {
  /// This holds what lies across each face of each element, as [element][face].
  std::vector<Neighbour> neighbours;
  /// A message calls the first two boundaries that a rotation joins by this. It is empty if there are none.
  std::string rotated_boundaries;
};

/// Finds what lies across each face. Boundaries are indices into `boundaries`, and a curve between two
/// elements that has a kind there is a boundary of both. Curves that the file makes periodic are joined
/// unless `boundaries` gives them another kind, and so are those that only `boundaries` calls periodic. Their
/// nodes are moved to fit exactly. Throws InputError, saying where and what to do, for a face that has
/// neither a neighbour nor a boundary.
Joints join_elements(const GmshFile& file, Quadrilaterals& shapes,
                     const std::vector<NamedBoundary>& boundaries);

}  // namespace billow
