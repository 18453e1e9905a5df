#pragma once

#include <string>
#include <vector>

#include "src/mesh/block_graph.hpp"
#include "src/mesh/gmsh/quadrilaterals.hpp"

namespace billow {

/// What a case says of a physical curve.
struct NamedSide {
  std::string name;
  bool is_periodic;
};

/// What lies across each face of each element, as [element][face]. Sides are places in `sides`. Periodic
/// curves are joined unless `sides` gives them another kind, and their nodes are moved to fit exactly.
/// Throws InputError, saying where and what to do, for a face that has neither a neighbour nor a side.
std::vector<Neighbour> join_elements(const GmshFile& file, Quadrilaterals& shapes,
                                     const std::vector<NamedSide>& sides);

}  // namespace billow
