#pragma once

// These functions find which periodic boundaries of a Gmsh file are copies of which, and by what motion.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "src/mesh/gmsh/faces.hpp"

namespace billow {

/// A seam lists the faces of a periodic boundary, each with the face that it is a copy of.
using Seam = std::vector<FacePair>;

/// Returns the shift, or else the rotation, that takes a seam's originals onto its copies to some digits, if
/// there is one. A rotation among `known` is preferred, so that the curves of one boundary rotate alike.
std::optional<Motion> motion_of(const Faces& faces, const Seam& seam, const std::vector<Motion>& known = {});

/// Pairs off boundaries, given as faces by name, that are copies of each other node for node. Shifts come
/// before rotations, and one name may hold both of two separate curves. Faces without a partner are left
/// out. Throws InputError if a boundary has several partners to choose from.
std::vector<Seam> pair_boundaries(const Faces& faces,
                                  const std::map<std::string, std::vector<FaceId>>& named);

}  // namespace billow
