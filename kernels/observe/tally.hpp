#pragma once

#include "kernels/traverse/sites.hpp"

namespace billow {

/// The partial results that TallyChunk keeps for each quantity: one for each lane of each chunk of each pack.
inline Index tally_entries(const MeshViews& mesh) {
  return mesh.layout.packs * mesh.chunks.per_block() * (mesh.layout.block_lanes << mesh.layout.column_shift);
}

/// One chunk of a pack, for a kernel that adds to partial results which may hold those of earlier launches.
/// Lanes never mix, so each result depends on one block alone.
template <class Real>
struct TallyChunk {
  const MeshViews& mesh;
  Index index;
  Index pack{index / mesh.chunks.per_block()};

  static Index count(const MeshViews& mesh) { return mesh.layout.packs * mesh.chunks.per_block(); }

  /// Calls visit(site, wᵢwⱼ). The weight is 0 in spare lanes.
  template <class Visit>
  BILLOW_INLINE void each_site(const Visit& visit) const {
    const Layout& layout = mesh.layout;
    const Chunk chunk(mesh, static_cast<int>(index - pack * mesh.chunks.per_block()));
    const Real is_block =
        from_lanes<Real>([&](int k) INLINED { return layout.block_in(pack, k) < layout.blocks ? 1.0 : 0.0; });
    for (int column = chunk.first_column; column < chunk.end_column; ++column) {
      const Real across =
          layout.column_shift == 0 ? is_block * mesh.row(0, column).weight : weights_along_x(column);
      for (int j = chunk.first_row; j < chunk.end_row; ++j)
        visit(Site<Real>{mesh, pack, column, j}, mesh.sides > 2 ? across * mesh.row(1, j).weight : across);
    }
  }
  [[nodiscard]] BILLOW_INLINE Real weights_along_x(int column) const {
    return from_lanes<Real>([&](int k) INLINED {
      const int i = column * width<Real> + k;
      return i < mesh.layout.nodes ? mesh.row(0, i).weight : 0.0;
    });
  }

  BILLOW_INLINE void add(const Partials& partials, int quantity, Real value) const {
    as<Real>(partials(quantity, index * width<Real>)) += value;
  }
  BILLOW_INLINE void raise(const Partials& partials, int quantity, Real value) const {
    Real& largest = as<Real>(partials(quantity, index * width<Real>));
    largest = max(value, largest);
  }
};

}  // namespace billow
