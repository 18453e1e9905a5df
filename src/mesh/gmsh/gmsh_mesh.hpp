#pragma once

#include "src/mesh/geometry.hpp"
#include "src/mesh/gmsh/joints.hpp"

namespace billow {

/// The quadrilaterals of a Gmsh file, each cut into refine² blocks. Blocks are numbered
/// [element][row][column].
class GmshMesh final : public Geometry {
 public:
  /// Throws InputError, with a message that does not name the file.
  GmshMesh(const GmshFile& file, const std::vector<NamedBoundary>& boundaries, int refine);

  [[nodiscard]] BlockId blocks() const override { return std::ssize(shapes_.elements) * refine_ * refine_; }
  [[nodiscard]] Neighbour across(BlockId block, int face) const override;
  [[nodiscard]] Place place_from_origin(BlockId block, const UnitPoint& within) const override;
  [[nodiscard]] std::string name_of(BlockId block) const override;

 private:
  Quadrilaterals shapes_;
  std::vector<Neighbour> neighbours_;
  BlockId refine_;
};

}  // namespace billow
