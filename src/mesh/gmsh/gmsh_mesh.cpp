#include "src/mesh/gmsh/gmsh_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/mesh/patches.hpp"

namespace billow {

GmshMesh::GmshMesh(const GmshFile& file, const std::vector<NamedBoundary>& boundaries, int refine)
    : shapes_(file), refine_(refine) {
  Joints joints = join_elements(file, shapes_, boundaries);
  neighbours_ = std::move(joints.neighbours);
  rotated_boundaries = joints.rotated_boundaries;
  has_rotated_joins = !rotated_boundaries.empty();
  key = "mesh.file";
  cure = "in Gmsh, use smaller elements there, or set Mesh.HighOrderOptimize = 2";
  origin = shapes_.origin;
  bounds = {{{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}}};
  for (const int node : file.quadrilateral_nodes) {
    for (int k = 0; k < 2; ++k) {
      bounds[0][k] = std::min(bounds[0][k], file.points[node][k]);
      bounds[1][k] = std::max(bounds[1][k], file.points[node][k]);
    }
  }
}

Neighbour GmshMesh::across(BlockId block, int face) const {
  return across_patches(block, face, refine_,
                        [&](BlockId element) { return neighbours_[4 * element + face]; });
}

Place GmshMesh::place_from_origin(BlockId block, const UnitPoint& within) const {
  const auto in_element = [&](BlockId index, double fraction) {
    return (static_cast<double>(index % refine_) + fraction) / static_cast<double>(refine_);
  };
  const auto [x, y] = shapes_.at(static_cast<int>(block / (refine_ * refine_)), in_element(block, within[0]),
                                 in_element(block / refine_, within[1]));
  return {x, y};
}

std::string GmshMesh::name_of(BlockId block) const {
  return fmt::format("element {}", shapes_.elements[block / (refine_ * refine_)].tag);
}

}  // namespace billow
