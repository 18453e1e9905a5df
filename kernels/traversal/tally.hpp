#pragma once

#include "kernels/storage/partials.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// Returns the number of chunks of all bundles. A kernel that uses TallyChunk is called for each.
inline Index tally_chunks(const Layout& layout, const Chunks& chunks) {
  return layout.bundles * chunks.per_block();
}
/// Returns the partial results that such a kernel keeps for each quantity: one for each lane of each chunk.
inline Index tally_entries(const Layout& layout, const Chunks& chunks) {
  return tally_chunks(layout, chunks) * layout.lanes();
}

/// Returns the product of the quadrature weights of a row along y and z.
BILLOW_INLINE double row_weight(const OperatorViews& sbp, BlockShape shape, int row) {
  double weight = shape.axes > 1 ? sbp.at(1, shape.fast_index(row)).weight : 1;
  if (shape.axes > 2) weight *= sbp.at(2, shape.slow_index(row)).weight;
  return weight;
}

/// One chunk of a bundle, for a kernel that adds to partial results which may hold those of earlier launches.
/// Lanes never mix, so each result depends on one block alone.
template <int Axes, class Real>
struct TallyChunk {
  const MeshViews& mesh;
  Index index;
  Index bundle{index / mesh.chunks.per_block()};
  Chunk chunk{
      Chunk::of(mesh.layout, mesh.chunks, static_cast<int>(index - bundle * mesh.chunks.per_block()))};
  Real is_block{lanes_with_blocks()};

  /// Calls visit(site, wᵢ), with the weight along x. That is 0 in spare lanes.
  template <class Visit>
  BILLOW_INLINE void for_each_site(const Visit& visit) const {
    for (int column = chunk.columns.begin; column < chunk.columns.end; ++column) {
      const Real weight = column_weight(column);
      for (int row = chunk.rows.begin; row < chunk.rows.end; ++row)
        visit(Site<Axes, Real>{mesh, bundle, column, row}, weight);
    }
  }

  /// Returns the quadrature of the N values of integrand(site), without 𝒥.
  template <int N, class Integrand>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> integral(const Integrand& integrand) const {
    Vec<Real, N> sum{};
    for (int column = chunk.columns.begin; column < chunk.columns.end; ++column) {
      const Real weight = column_weight(column);
      Vec<Real, N> in_column{};
      for (int row = chunk.rows.begin; row < chunk.rows.end; ++row) {
        const Vec<Real, N> values = integrand(Site<Axes, Real>{mesh, bundle, column, row});
        accumulate(in_column, row_weight(mesh.sbp, mesh.shape<Axes>(), row), values);
      }
      for (int k = 0; k < N; ++k) sum[k] += weight > 0 ? weight * in_column[k] : Real{};
    }
    return sum;
  }

  BILLOW_INLINE void add(const Partials& partials, int quantity, Real value) const {
    as<Real>(partials(quantity, index * width<Real>)) += value;
  }
  BILLOW_INLINE void raise(const Partials& partials, int quantity, Real value) const {
    Real& largest = as<Real>(partials(quantity, index * width<Real>));
    largest = max(value, largest);
  }

  [[nodiscard]] BILLOW_INLINE Real lanes_with_blocks() const {
    const Layout& layout = mesh.layout;
    if (layout.block_in(bundle, layout.block_lanes - 1) < layout.blocks) return splat<Real>(1);
    return from_lanes<Real>([&](int k)
                                INLINED { return layout.block_in(bundle, k) < layout.blocks ? 1.0 : 0.0; });
  }
  [[nodiscard]] BILLOW_INLINE Real column_weight(int column) const {
    if (mesh.layout.column_shift == 0) return is_block * mesh.sbp.at(0, column).weight;
    return from_lanes<Real>([&](int k) INLINED {
      const int i = column * width<Real> + k;
      return i < mesh.layout.nodes ? mesh.sbp.at(0, i).weight : 0.0;
    });
  }
};

}  // namespace billow
