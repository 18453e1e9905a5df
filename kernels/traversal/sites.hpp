#pragma once

// Kernels that work straight from fields in global memory, in any layout. Those of viscosity and tracers do,
// because they have little to compute at a node and nothing to keep.

#include "kernels/storage/traces.hpp"

namespace billow {

/// One Real of nodes.
template <int Axes, class Real>
struct Site {
  const MeshViews& mesh;
  Index bundle;
  int column, row;
  Index position{mesh.layout.position(bundle, column, row)};

  [[nodiscard]] BILLOW_INLINE BlockShape shape() const { return mesh.shape<Axes>(); }
  [[nodiscard]] BILLOW_INLINE bool has_lanes_along_x() const {
    return width<Real> > 1 && mesh.layout.column_shift > 0;
  }
  /// Returns the site's place along an axis. Along x that is its column.
  [[nodiscard]] BILLOW_INLINE int place(int axis) const { return shape().place(axis, {column, row}); }
  /// Returns how far apart the positions of two sites are that follow each other along an axis.
  [[nodiscard]] BILLOW_INLINE Index stride(int axis) const {
    return axis == 0 ? mesh.layout.column_stride : shape().row_step(axis) * mesh.layout.row_stride;
  }
  /// Returns 1, except for 0 in lanes past the end of a block.
  [[nodiscard]] BILLOW_INLINE Real live() const {
    return has_lanes_along_x() ? mesh.sbp.live_lanes<Real>(column) : splat<Real>(1);
  }
  [[nodiscard]] BILLOW_INLINE Real& at(const FieldView& field, int plane) const {
    return field.at<Real>(position, plane);
  }

  /// Asks a CPU for N planes of the site two columns on, which the derivatives of the next column will read.
  template <int N>
  BILLOW_INLINE void prefetch(const FieldView& field, int plane = 0) const {
    field.from_plane(plane).prefetch<Real, N>(position + 2 * mesh.layout.column_stride);
  }

  /// Calls visit(Dᵢⱼ, Sᵢⱼ/2wᵢ, read) along a row of the operator, where read(field, plane) gives node j.
  template <int Axis, class Visit>
  BILLOW_INLINE void for_each_neighbour(const Visit& visit) const {
    const Layout& layout = mesh.layout;
    if (Axis == 0 && has_lanes_along_x()) {
      const Band band = mesh.sbp.column_bands[column];
      const double* entry = &mesh.sbp.coefficients[band.start];
      // It goes column by column, so that each field's address is found once for all the lanes.
      const int end = band.first + band.count;
      for (int i = band.first; i < end;) {
        const int other_column = i / width<Real>;
        const int first = other_column * width<Real>;
        const int column_end = first + width<Real> < end ? first + width<Real> : end;
        const Index other = layout.position(bundle, other_column, row);
        for (; i < column_end; ++i, entry += 2 * width<Real>) {
          visit(as<Real>(entry[0]), as<Real>(entry[width<Real>]),
                [&](const FieldView& field, int plane)
                    INLINED { return splat<Real>(field.address<Real>(other, plane)[i - first]); });
        }
      }
      return;
    }
    if constexpr (width<Real> == 1) {
      // Offsets of 32 bits take half the instructions of positions.
      const int rows = mesh.sbp.is_dg ? layout.nodes : 1;
      Band band{0, layout.nodes, mesh.sbp.all_rows[Axis] + place(Axis)};
      if (!mesh.sbp.is_dg) band = mesh.sbp.at(Axis, place(Axis)).band;
      const double* entries = &mesh.sbp.coefficients[band.start];
      const auto step = static_cast<int>(stride(Axis));
      BILLOW_UNROLL_ON_GPU(4)
      for (int k = 0; k < band.count; ++k) {
        const int entry = 2 * rows * k;
        const int offset = (band.first + k - place(Axis)) * step;
        visit(entries[entry], entries[entry + rows], [&](const FieldView& field, int plane) INLINED {
          return field.address(position, plane)[offset];
        });
      }
    } else {
      const Band band = mesh.sbp.at(Axis, place(Axis)).band;
      const double* entry = &mesh.sbp.coefficients[band.start];
      Index other = position + (band.first - place(Axis)) * stride(Axis);
      for (int k = 0; k < band.count; ++k, entry += 2, other += stride(Axis)) {
        visit(splat<Real>(entry[0]), splat<Real>(entry[1]),
              [&](const FieldView& field, int plane) INLINED { return field.at<Real>(other, plane); });
      }
    }
  }

  /// Calls visit(σ/2w, face) for each end of a line that the site holds. σ/2w is 0 in the other lanes.
  template <int Axis, class Visit>
  BILLOW_INLINE void for_each_end(const Visit& visit) const {
    const int last = mesh.layout.nodes - 1;
    const int shift = Axis == 0 ? mesh.layout.column_shift : 0;
    for (int end = 0; end < 2; ++end) {
      if (place(Axis) != end * last >> shift) continue;
      const Real lift = splat<Real>((2 * end - 1) * mesh.sbp.at(Axis, 0).lift);
      visit(shift == 0 ? lift : (is_lane<Real>(end * last % width<Real>) ? lift : Real{}), 2 * Axis + end);
    }
  }

  /// Returns N planes, from `plane` on, of the neighbour's trace across a face that the site lies on.
  template <int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> across(const FieldWithHalo& field, int plane, int face) const {
    const int axis = face / 2;
    if (!has_lanes_along_x())
      return trace_across<Axes, Real, N>(field, mesh, bundle, face, shape().line(axis, {column, row}), plane);
    const Layout& layout = mesh.layout;
    const Link link = mesh.link(bundle, face, 0);
    const auto line = [&](int i) INLINED { return shape().line(axis, {i, row}); };
    if (axis == 0) {  // All lanes look at one node.
      const NodeAddress node = find_across(field, layout, shape(), link, 0, row, plane);
      Vec<Real, N> result;
      for (int k = 0; k < N; ++k) result[k] = splat<Real>(node.first[k * node.plane_stride]);
      return result;
    }
    const int first = column * width<Real>;
    if (link >= 0)
      return field.own.from_plane(plane).template load<Real, N>(
          link + layout.along_face(shape(), axis, line(first)));
    return gather<Real, N>([&](int index) INLINED {
      const int k = line(first + index < layout.nodes ? first + index : 0);
      return NodeAddress{&field.halo.at(~link, k, plane), field.halo.face_nodes};
    });
  }

  /// Returns ∂ of N planes, from `plane` on.
  template <int Axis, int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> derivative(const FieldWithHalo& field, int plane) const {
    auto sum = empty_sum<Real, N>();
    for_each_neighbour<Axis>([&](Real entry, Real /*damping*/, const auto& read) INLINED {
      for (int k = 0; k < N; ++k) sum[k] += entry * read(field.own, plane + k);
    });
    for_each_end<Axis>([&](Real lift, int face) INLINED {
      const auto out = across<N>(field, plane, face);
      for (int k = 0; k < N; ++k) sum[k] += lift * (out[k] - at(field.own, plane + k));
    });
    return sum;
  }
};

/// Calls body(site) everywhere. It is called with each index below count(): a chunk on a CPU, and a node on a
/// GPU. If the body returns values, it is a chunk on both, whose largest go to body.record(bundle, largest).
/// If it has skips(bundle), the bundles for which that holds are left out.
template <int Axes, class Real, class Body>
struct EachSite {
  using Result = decltype(std::declval<Body>()(std::declval<Site<Axes, Real>>()));
  static constexpr bool has_result = !std::is_void_v<Result>,
                        takes_one_node = width<Real> == 1 && !has_result;
  static constexpr int threads_at_once = 640;

  Body body;

  BILLOW_INLINE static Index per_bundle(const MeshViews& mesh) {
    return takes_one_node ? Index{mesh.layout.nodes} * mesh.layout.rows : mesh.chunks.per_block();
  }
  [[nodiscard]] Index count() const {
    return mesh_views_of(body.views).layout.bundles * per_bundle(mesh_views_of(body.views));
  }

  BILLOW_INLINE void operator()(Index index) const {
    const MeshViews& mesh = mesh_views_of(body.views);
    const Index bundle = index / per_bundle(mesh);
    if constexpr (requires { body.skips(bundle); }) {
      if (body.skips(bundle)) return;
    }
    const auto part = static_cast<int>(index - bundle * per_bundle(mesh));
    Chunk chunk;
    if constexpr (takes_one_node) {
      const int i = part % mesh.layout.nodes;
      const int row = part / mesh.layout.nodes;
      chunk = {{i, i + 1}, {row, row + 1}};
    } else {
      chunk = Chunk::of(mesh.layout, mesh.chunks, part);
    }
    [[maybe_unused]] std::conditional_t<has_result, Result, Vec<Real, 1>> largest;
    for (int k = 0; k < largest.size; ++k) largest[k] = splat<Real>(-HUGE_VAL);
    for (int column = chunk.columns.begin; column < chunk.columns.end; ++column) {
      for (int row = chunk.rows.begin; row < chunk.rows.end; ++row) {
        const Site<Axes, Real> site{mesh, bundle, column, row};
        if constexpr (has_result) {
          const Result found = body(site);
          for (int k = 0; k < Result::size; ++k)
            largest[k] = site.live() > 0 ? max(found[k], largest[k]) : largest[k];
        } else {
          body(site);
        }
      }
    }
    if constexpr (has_result) body.record(bundle, largest);
  }
};

}  // namespace billow
