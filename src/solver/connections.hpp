#pragma once

#include <functional>
#include <span>
#include <vector>

#include "src/mesh/geometry.hpp"
#include "src/solver/mesh_tables.hpp"

namespace billow {

/// How a rank's blocks join each other, other ranks and the sides of the mesh. A face whose twin is the
/// opposite face of one of the rank's blocks, in the same sense and with no turn, reads it in place. Any
/// other reads ghosts: first come those of the sides, then those of other ranks, and last those of turned
/// blocks.
struct Connections {
  /// `own` are the rank's blocks, in rising order.
  Connections(const Geometry& geometry, std::span<const BlockId> own,
              const std::function<int(BlockId)>& owner, const Layout& layout);

  struct SideFace {
    BlockId block;
    int face, side;
  };
  /// A run of edge faces that one other rank has the twins of, in the same order.
  struct Message {
    int rank;
    Index first_face, faces;
  };

  std::vector<Link> links;
  std::vector<PackLink> pack_links;
  std::vector<EdgeFace> edge_faces;    ///< Those on the sides, and those that other ranks need.
  std::vector<EdgeFace> turned_faces;  ///< The twins that fill the last ghosts.
  std::vector<SideFace> side_faces;    ///< Side by side.
  std::vector<Message> messages;
  /// The ghost faces, rising, that come across a turn which is no multiple of a right angle.
  std::vector<Index> oblique_ghosts;
};

/// The packs or tiles of a stage, in two parts: those that need no other rank's values come first.
struct WorkList {
  WorkList(const Layout& layout, const Connections& connections, const Tiling& tiling, int sides);

  std::vector<Index> items;
  Index interior{0};
  /// [pack][side]: how much later in the list the pack across comes. It is 0 if that is out of reach, or if
  /// the lanes' neighbours are not the lanes of one pack.
  std::vector<int> turns_later;
};

}  // namespace billow
