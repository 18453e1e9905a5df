#pragma once

// These functions find where the elements and curves of a Gmsh file touch without sharing their nodes.

#include <vector>

#include "src/mesh/gmsh/faces.hpp"

namespace billow {

/// Throws InputError if `face` and one of `outer_faces` touch, so that an end of one hangs on the other or
/// doubles one of its ends. An outer face is one that no second element shares.
void refuse_if_touching(const Faces& faces, FaceId face, const std::vector<FaceId>& outer_faces);

/// Throws InputError if one of these lines, none of which is an edge of an element, runs through the mesh.
/// `outer_faces` is sorted.
void refuse_if_inside(const Faces& faces, const GmshFile& file, std::vector<GmshFile::Line> lines,
                      const std::vector<FaceId>& outer_faces);

}  // namespace billow
