#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/storage/traces.hpp"
#include "src/mesh/geometry.hpp"

namespace billow {

/// How a rank's blocks join each other, other ranks and the boundaries. A face reads its neighbour's trace in
/// place if that is the opposite face of one of the rank's blocks, in the same sense and with no rotation.
/// Any other face reads a halo. A halo has the faces on boundaries first, then those that other ranks send,
/// and last those of the rank's own blocks that have other axes.
struct Connections {
  /// `own` has the rank's blocks, in the order of the layout.
  Connections(const Geometry& geometry, std::span<const BlockId> own,
              const std::function<int(BlockId)>& owner, const Layout& layout);

  /// A run of faces whose neighbours one other rank has, in the same order.
  struct Message {
    int rank;
    Index first_face, faces;
  };

  std::vector<Link> links;
  std::vector<BundleLink> bundle_links;
  /// These faces' traces are collected. The first lie on boundaries, in the order of boundary_faces_of(), and
  /// the rest are sent to other ranks.
  std::vector<TraceFace> outer_faces;
  Index boundary_faces{0};
  std::vector<TraceFace> reoriented_faces;  ///< These faces' traces fill the end of the rank's own halo.
  std::vector<Message> messages;
  /// These faces of the halo, in rising order, come across a rotation that is no multiple of a right angle.
  std::vector<Index> oblique_faces;
};

}  // namespace billow
