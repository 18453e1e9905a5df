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
  Chunk chunk{mesh, static_cast<int>(index - pack * mesh.chunks.per_block())};
  Real is_block{lanes_with_blocks()};

  [[nodiscard]] BILLOW_INLINE Real lanes_with_blocks() const {
    const Layout& layout = mesh.layout;
    if (layout.block_in(pack, layout.block_lanes - 1) < layout.blocks) return splat<Real>(1);
    return from_lanes<Real>([&](int k)
                                INLINED { return layout.block_in(pack, k) < layout.blocks ? 1.0 : 0.0; });
  }
  static Index count(const MeshViews& mesh) { return mesh.layout.packs * mesh.chunks.per_block(); }

  /// Calls visit(site, wᵢ). The weight is 0 in spare lanes.
  template <class Visit>
  BILLOW_INLINE void each_site(const Visit& visit) const {
    each_column([&](int column, Real weight) INLINED {
      for (int j = chunk.first_row; j < chunk.end_row; ++j) visit(Site<Real>{mesh, pack, column, j}, weight);
    });
  }

  /// Σ wᵢwⱼ integrand(site), where that gives N values.
  template <int N, class Integrand>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> integral(const Integrand& integrand) const {
    Vec<Real, N> sum{};
    each_column([&](int column, Real weight) INLINED {
      Vec<Real, N> along{};
      for (int j = chunk.first_row; j < chunk.end_row; ++j) {
        const Vec<Real, N> values = integrand(Site<Real>{mesh, pack, column, j});
        const double row_weight = mesh.sides > 2 ? mesh.row(1, j).weight : 1;
        for (int k = 0; k < N; ++k) along[k] += row_weight * values[k];
      }
      for (int k = 0; k < N; ++k) sum[k] += weight > 0 ? weight * along[k] : Real{};
    });
    return sum;
  }

  template <class Visit>
  BILLOW_INLINE void each_column(const Visit& visit) const {
    const Layout& layout = mesh.layout;
    for (int column = chunk.first_column; column < chunk.end_column; ++column)
      visit(column,
            layout.column_shift == 0 ? is_block * mesh.row(0, column).weight : weights_along_x(column));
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
