#pragma once

// Kernels that work straight from arrays in global memory, in any layout. Diffusion and tracers do: they have
// little to compute at a node, and nothing to keep.

#include "kernels/equations/common.hpp"
#include "kernels/observe/reduction.hpp"

namespace billow {

/// Two state-shaped arrays, one for each axis, with the ghosts that each face has along its own.
struct AxisArrays {
  Array<double> values, ghosts;

  [[nodiscard]] BILLOW_INLINE bool is_present() const { return values.size() > 0; }
  /// The views are made anew: for a converted one, nvcc copies all of a kernel's arguments to the stack.
  [[nodiscard]] BILLOW_INLINE StateWithGhosts along(int axis, const Layout& layout) const {
    return {Array<const double>(values.data() + axis * layout.size(), layout.size()),
            Array<const double>(ghosts.data(), ghosts.size())};
  }
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real& at(const Layout& layout, int axis, Index offset, int plane) const {
    return as<Real>(values(axis * layout.size() + offset + plane * layout.variable_stride));
  }
};

/// One Real of nodes.
template <class Real>
struct Site {
  const MeshViews& mesh;
  Index pack;
  int column, j;
  Index offset{mesh.layout.slot(pack, column, j)};

  [[nodiscard]] BILLOW_INLINE bool has_lanes_along_x() const {
    return width<Real> > 1 && mesh.layout.column_shift > 0;
  }
  /// 1, but for 0 in lanes past the end of a block.
  [[nodiscard]] BILLOW_INLINE Real live() const {
    if (!has_lanes_along_x()) return splat<Real>(1);
    return as<Real>(mesh.column_inverse_weights(column * width<Real>)) > 0 ? splat<Real>(1) : Real{};
  }
  template <class Values>
  [[nodiscard]] BILLOW_INLINE auto& at(const Values& values, int plane) const {
    return as<Real>(values(offset + plane * mesh.variable_stride<Real>()));
  }

  /// Calls visit(Dᵢⱼ, Sᵢⱼ/2wᵢ, read) along a row of the operator, where read(array, plane) gives node j.
  template <int Axis, class Visit>
  BILLOW_INLINE void neighbours(const Visit& visit) const {
    const Layout& layout = mesh.layout;
    const Index planes = mesh.variable_stride<Real>();
    if (Axis == 0 && has_lanes_along_x()) {
      const Band band = mesh.column_bands(column);
      const double* entry = &mesh.coefficients(band.start);
      for (int k = 0; k < band.count; ++k, entry += 2 * width<Real>) {
        const Index other = pack * layout.pack_stride + layout.offset(band.first + k, j);
        visit(as<Real>(entry[0]), as<Real>(entry[width<Real>]), [&](const auto& values, int plane) INLINED {
          return splat<Real>(values(other + plane * planes));
        });
      }
      return;
    }
    const Band band = mesh.row(Axis, Axis == 0 ? column : j).band;
    const Index stride = Axis == 0 ? layout.column_stride : layout.row_stride;
    const double* entry = &mesh.coefficients(band.start);
    Index other = offset + (band.first - (Axis == 0 ? column : j)) * stride;
    for (int k = 0; k < band.count; ++k, entry += 2, other += stride) {
      visit(splat<Real>(entry[0]), splat<Real>(entry[1]),
            [&](const auto& values, int plane) INLINED { return as<Real>(values(other + plane * planes)); });
    }
  }

  /// Calls visit(σ/2w, side) for each end of a line that the site holds. σ/2w is 0 in the other lanes.
  template <int Axis, class Visit>
  BILLOW_INLINE void ends(const Visit& visit) const {
    const int last = mesh.layout.nodes - 1;
    const int shift = Axis == 0 ? mesh.layout.column_shift : 0;
    for (int end = 0; end < 2; ++end) {
      if ((Axis == 0 ? column : j) != end * last >> shift) continue;
      const Real lift = splat<Real>((2 * end - 1) * mesh.row(Axis, 0).lift);
      visit(shift == 0 ? lift : (is_lane<Real>(end * last % width<Real>) ? lift : Real{}), 2 * Axis + end);
    }
  }

  /// N planes from `plane` on, at the twins across that side.
  template <int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> twins(const StateWithGhosts& all, int plane, int side) const {
    const Layout& layout = mesh.layout;
    const StateWithGhosts field = all.from_plane(layout, plane);
    if (!has_lanes_along_x()) return field.twins<Real, N>(mesh, pack, side, side < 2 ? j : column);
    const Link link = mesh.link(pack, side, 0);
    if (side >= 2 && link >= 0) return mesh.load<Real, N>(field.values, link + column * layout.column_stride);
    return StateWithGhosts::gather<Real, N>([&](int index) INLINED {
      const int i = column * width<Real> + index;
      return field.find_twin(layout, link, side / 2, side < 2 ? j : (i < layout.nodes ? i : 0));
    });
  }

  /// ∂ of N planes from `plane` on.
  template <int Axis, int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> derivative(const StateWithGhosts& field, int plane) const {
    auto sum = empty_sum<Real, N>();
    neighbours<Axis>([&](Real entry, Real /*damping*/, const auto& read) INLINED {
      for (int k = 0; k < N; ++k) sum[k] += entry * read(field.values, plane + k);
    });
    ends<Axis>([&](Real lift, int side) INLINED {
      const auto out = twins<N>(field, plane, side);
      for (int k = 0; k < N; ++k) sum[k] += lift * (out[k] - at(field.values, plane + k));
    });
    return sum;
  }
};

/// Calls body(site) everywhere: a CPU's thread takes a chunk, and a GPU's a node. If the body returns values,
/// it gets the largest of them over that stretch in body.record(mesh, pack, largest).
template <class Real, class Body>
struct EachSite {
  MeshViews mesh;
  Body body;

  static Index count(const MeshViews& mesh) {
    const Layout& layout = mesh.layout;
    return layout.packs * (width<Real> == 1 ? Index{layout.nodes} * layout.rows : mesh.chunks.per_block());
  }

  BILLOW_INLINE void operator()(Index index) const {
    const std::conditional_t<BILLOW_GPU, const EachSite&, EachSite> work = *this;
    const Layout& layout = work.mesh.layout;
    const Index per_pack = width<Real> == 1 ? Index{layout.nodes} * layout.rows : mesh.chunks.per_block();
    const Index pack = index / per_pack;
    Chunk chunk(mesh, width<Real> == 1 ? 0 : static_cast<int>(index % per_pack));
    if constexpr (width<Real> == 1) {
      chunk.end_column = 1 + (chunk.first_column = static_cast<int>(index % per_pack % layout.nodes));
      chunk.end_row = 1 + (chunk.first_row = static_cast<int>(index % per_pack / layout.nodes));
    }
    const auto each = [&](const auto& visit) INLINED {
      for (int column = chunk.first_column; column < chunk.end_column; ++column) {
        for (int j = chunk.first_row; j < chunk.end_row; ++j) visit(Site<Real>{work.mesh, pack, column, j});
      }
    };
    using Result = decltype(body(std::declval<Site<Real>>()));
    if constexpr (std::is_void_v<Result>) {
      each(work.body);
    } else {
      Result largest = filled<Real, Result::size>(splat<Real>(-HUGE_VAL));
      each([&](const Site<Real>& site) INLINED {
        const Result found = work.body(site);
        for (int k = 0; k < Result::size; ++k)
          largest[k] = site.live() > 0 ? max(found[k], largest[k]) : largest[k];
      });
      body.record(mesh, pack, largest);
    }
  }
};

}  // namespace billow
