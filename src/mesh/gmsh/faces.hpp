#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>

#include "src/mesh/gmsh/quadrilaterals.hpp"

namespace billow {

/// A face of an element of a Gmsh file, numbered 4 · element + face.
using FaceId = std::int64_t;

/// The two end nodes of a face, the lower number first.
using Edge = std::pair<int, int>;
inline Edge edge_between(std::array<int, 2> ends) { return std::minmax(ends[0], ends[1]); }

/// Two faces that are to be joined. The second is the one whose nodes stay where they are.
struct FacePair {
  FaceId copy, original;
};

/// The elements of a Gmsh file, seen face by face.
struct Faces {
  const Quadrilaterals& shapes;

  [[nodiscard]] FaceId count() const { return 4 * std::ssize(shapes.elements); }
  [[nodiscard]] int order(FaceId face) const { return shapes.elements[face / 4].order; }
  /// Returns node k of a face, counted along the element's other axis.
  [[nodiscard]] int node(FaceId face, int k) const {
    return shapes.on_face(static_cast<int>(face / 4), static_cast<int>(face % 4), k);
  }
  [[nodiscard]] std::array<int, 2> ends(FaceId face) const {
    return {node(face, 0), node(face, order(face))};
  }

  /// Says whether a face's nodes are counted anticlockwise round the element.
  [[nodiscard]] static bool runs_forward(FaceId face) { return face % 4 == 1 || face % 4 == 2; }
  /// Says whether two faces count their nodes in opposite senses if they are joined. Two anticlockwise
  /// elements go along their common edge in opposite senses, so there is only one way to join them.
  [[nodiscard]] static bool join_reversed(FaceId a, FaceId b) { return runs_forward(a) == runs_forward(b); }
  /// A face runs from its tail to its head, for one who goes anticlockwise round the element.
  [[nodiscard]] const PlanePoint& tail(FaceId face) const {
    return shapes.points[ends(face)[runs_forward(face) ? 0 : 1]];
  }
  [[nodiscard]] const PlanePoint& head(FaceId face) const {
    return shapes.points[ends(face)[runs_forward(face) ? 1 : 0]];
  }
  /// Returns the node of the original that node k of the copy is joined to. The faces must have one order.
  [[nodiscard]] int original_node(const FacePair& pair, int k) const {
    return node(pair.original, join_reversed(pair.copy, pair.original) ? order(pair.copy) - k : k);
  }

  [[nodiscard]] std::string describe(FaceId face) const {
    return fmt::format("the edge of element {} from {} to {}", shapes.elements[face / 4].tag,
                       shapes.describe(shapes.points[ends(face)[0]]),
                       shapes.describe(shapes.points[ends(face)[1]]));
  }
};

}  // namespace billow
