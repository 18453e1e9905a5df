#pragma once

// Finds where the elements and curves of a Gmsh file touch without sharing their nodes.

#include <vector>

#include "src/mesh/gmsh/faces.hpp"

namespace billow {

/// Throws InputError if an end of one face hangs on the other, or else doubles one of its ends. The other
/// faces are those of the mesh's `rim`.
void refuse_if_touching(const Faces& faces, FaceId face, const std::vector<FaceId>& rim);

/// Throws InputError if one of these lines, none of which is an edge of an element, runs through the mesh.
/// `rim` is sorted.
void refuse_if_inside(const Faces& faces, const GmshFile& file, std::vector<GmshFile::Line> lines,
                      const std::vector<FaceId>& rim);

}  // namespace billow
