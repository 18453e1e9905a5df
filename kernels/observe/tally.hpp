#pragma once

// Sums and maxima that SIMD kernels find chunk by chunk, and keep for each block.

#include "kernels/traverse/sites.hpp"

namespace billow {

/// Calls keep(place, first lane, end lane) for each block of a pack that is the mesh's. `place` is where the
/// block's chunk number `part` stands among the partial results. A block has one lane or all of them.
template <class Real, class Keep>
BILLOW_INLINE void for_blocks_in(const MeshViews& mesh, Index pack, int part, const Keep& keep) {
  const Layout& layout = mesh.layout;
  // The results go pack by pack, so that each thread writes its own stretch of them.
  const Index fuller_packs = layout.blocks % layout.packs;
  const Index first = layout.blocks / layout.packs * pack + (pack < fuller_packs ? pack : fuller_packs);
  for (int block_lane = 0; block_lane < layout.block_lanes; ++block_lane) {
    if (layout.block_in(pack, block_lane) >= layout.blocks) break;
    keep((first + block_lane) * mesh.chunks.per_block() + part, block_lane,
         block_lane + width<Real> / layout.block_lanes);
  }
}

/// One chunk of a pack, for a kernel that adds to partial results which may hold those of earlier launches.
template <class Real>
struct TallyChunk {
  const MeshViews& mesh;
  Index index;
  Index pack{index / mesh.chunks.per_block()};
  int part{static_cast<int>(index % mesh.chunks.per_block())};

  static Index count(const MeshViews& mesh) { return mesh.layout.packs * mesh.chunks.per_block(); }

  /// Calls visit(site, wᵢwⱼ). The weight is 0 in the lanes past the end of a block.
  template <class Visit>
  BILLOW_INLINE void each_site(const Visit& visit) const {
    const Chunk chunk(mesh, part);
    for (int column = chunk.first_column; column < chunk.end_column; ++column) {
      const Real across = from_lanes<Real>([&](int index_of_lane) INLINED {
        const int i = mesh.layout.column_shift > 0 ? column * width<Real> + index_of_lane : column;
        return i < mesh.layout.nodes ? mesh.row(0, i).weight : 0.0;
      });
      for (int j = chunk.first_row; j < chunk.end_row; ++j)
        visit(Site<Real>{mesh, pack, column, j}, mesh.sides > 2 ? across * mesh.row(1, j).weight : across);
    }
  }

  BILLOW_INLINE void add(const Partials& partials, int quantity, Real value) const {
    for_blocks_in<Real>(mesh, pack, part, [&](Index place, int first, int end) INLINED {
      for (int k = first; k < end; ++k) partials(quantity, place) += lane(value, k);
    });
  }
  BILLOW_INLINE void raise(const Partials& partials, int quantity, Real value) const {
    for_blocks_in<Real>(mesh, pack, part, [&](Index place, int first, int end) INLINED {
      for (int k = first; k < end; ++k)
        partials(quantity, place) = max(lane(value, k), partials(quantity, place));
    });
  }
};

}  // namespace billow
