#pragma once

// Kernels that run seldom go node by node, in any layout.

#include "kernels/storage/mesh_views.hpp"

namespace billow {

/// One of a rank's nodes.
struct RankNode {
  Index block;
  NodeIndex at;
  Index origin;  ///< This is the position of its block's first node.
  Index position;
};

/// A position of a field. A spare lane stands for the node that it repeats.
struct FieldSlot {
  RankNode node;
  Index index;  ///< This is the node's index in a plain array of [block][row][i].
  bool is_spare;
};

/// Calls body(FieldSlot) for every position. It is called for each line along x of each lane, because finding
/// a block takes divisions, which are slow.
template <class Body>
struct EachPosition {
  Body body;

  [[nodiscard]] Index count() const {
    const Layout& layout = mesh_views_of(body.views).layout;
    return layout.bundles * layout.block_lanes * layout.rows;
  }

  BILLOW_INLINE void operator()(Index line) const {
    const Layout& layout = mesh_views_of(body.views).layout;
    const auto row = static_cast<int>(line % layout.rows);
    const Index lane_block = line / layout.rows;
    const Index block = lane_block < layout.blocks ? lane_block : layout.blocks - 1;
    const Index origin = layout.origin(lane_block);
    const Index first = (block * layout.rows + row) * layout.nodes;
    for (int lane_i = 0; lane_i < layout.columns << layout.column_shift; ++lane_i) {
      const int i = lane_i < layout.nodes ? lane_i : layout.nodes - 1;
      body(FieldSlot{{block, {i, row}, origin, origin + layout.offset({lane_i, row})},
                     first + i,
                     block != lane_block || i != lane_i});
    }
  }
};

}  // namespace billow
