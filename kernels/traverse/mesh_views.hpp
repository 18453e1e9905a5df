#pragma once

#include <Kokkos_Core.hpp>

#include "kernels/geometry/sphere.hpp"
#include "kernels/traverse/layout.hpp"

namespace billow {

/// Kernels borrow their arrays, which spares every launch the reference counting.
template <class T>
using Array = Kokkos::View<T*, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

/// `count` values for each node, stored [group][value][node of the group]. A state is such an array, and on a
/// CPU a group is one pack.
struct Planes {
  Array<double> values;
  Index group;
  int count;

  [[nodiscard]] BILLOW_INLINE Index place(Index node, int k) const {
    return (node / group * count + k) * group + node % group;
  }
  /// `index` counts Reals.
  template <class Real = double>
  [[nodiscard]] BILLOW_INLINE Real& at(Index index, int k) const {
    return as<Real>(values(width<Real> == 1 ? place(index, k) : (index * count + k) * width<Real>));
  }
};

/// The mesh and its operator, as kernels see them.
struct MeshViews {
  Layout layout;
  Chunks chunks;
  int sides;
  bool is_rank_one;                  ///< S has rank one, as it has for DG.
  Array<const Link> links;           ///< [pack][side][lane]
  Array<const PackLink> pack_links;  ///< [pack][side]
  Array<const Row> rows;             ///< [axis][node]
  Array<const Band> column_bands;    ///< Along x, of the nodes of each column.
  Array<const Band> row_bands;       ///< Along y, of each batch of rows.
  Array<const double> coefficients;
  Vec<Index, 2> halves;  ///< Where DG's matrices for differentiate_line() start among them, for each axis.
  Array<const int> turns_later;                ///< [pack][side]: see WorkList.
  Array<const double> column_inverse_weights;  ///< Along x; 0 in the lanes past the end of a block.
  Array<const double> fixed;
  FixedPlanes planes;
  bool is_curved, has_forces;
  Vec<double, max_forces> uniform_forces;  ///< For those without a plane.

  [[nodiscard]] BILLOW_INLINE const Row& row(int axis, int node) const {
    return rows(axis * layout.nodes + node);
  }
  /// The nodes that the derivatives at some nodes of a line read.
  [[nodiscard]] BILLOW_INLINE Stretch read_by(int axis, const Stretch& nodes) const {
    const Band& last = row(axis, nodes.end - 1).band;
    return {row(axis, nodes.begin).band.first, last.first + last.count};
  }
  [[nodiscard]] BILLOW_INLINE Link link(Index pack, int side, int lane) const {
    return links((pack * sides + side) * layout.block_lanes + lane);
  }

  /// In a layout with lanes, the variables of a node follow each other.
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Index variable_stride() const {
    return width<Real> > 1 ? width<Real> : layout.variable_stride;
  }

  template <class Real, int N, class Values>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> load(const Values& values, Index offset) const {
    Vec<Real, N> result;
    for (int k = 0; k < N; ++k) result[k] = as<Real>(values(offset + k * variable_stride<Real>()));
    return result;
  }
  template <class Real, int N>
  BILLOW_INLINE void store(const Array<double>& values, Index offset, const Vec<Real, N>& node) const {
    for (int k = 0; k < N; ++k) as<Real>(values(offset + k * variable_stride<Real>())) = node[k];
  }
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real fixed_value(int plane, Index offset) const {
    return as<Real>(fixed(planes.start[plane] + offset));
  }
  /// A form's inputs, from a state and the metric that value(plane) reads.
  template <class Form, class Real, class Value>
  [[nodiscard]] BILLOW_INLINE static Vec<Real, inputs<Form>> with_metric(const Vec<Real, Form::stored>& state,
                                                                         const Value& value) {
    Vec<Real, inputs<Form>> result;
    unrolled<inputs<Form>>([&](int k) INLINED {
      result[k] = k < Form::stored ? state[k % Form::stored] : value(k - Form::stored);
    });
    return result;
  }
  /// The same with the metric of one node. A twin's state takes that of the node which looks at it.
  template <class Form, class Real>
  [[nodiscard]] BILLOW_INLINE auto at_node(const Vec<Real, Form::stored>& state, Index offset) const {
    return with_metric<Form>(state, [&](int plane) INLINED { return fixed_value<Real>(plane, offset); });
  }
  template <class Form, class Real>
  [[nodiscard]] BILLOW_INLINE auto load_inputs(const Array<const double>& state, Index offset) const {
    return at_node<Form>(load<Real, Form::stored>(state, offset), offset);
  }
  template <class Form, class Real>
  BILLOW_INLINE void prefetch_inputs(const Array<const double>& state, Index offset) const {
    prefetch<Real, Form::stored>(state, offset);
    for (int k = 0; k < inputs<Form> - Form::stored; ++k) prefetch<Real, 1>(fixed, planes.start[k] + offset);
  }
  /// For kernels that serve every mesh. In a box the operator's rows hold the size of a block.
  template <class Real, int N>
  [[nodiscard]] BILLOW_INLINE Metric<Real, N> metric(Index offset) const {
    Vec<Real, Metric<Real, N>::size> values;
    unrolled<Metric<Real, N>::size>([&](int k) INLINED {
      const bool is_one = k == 0 || k == N || k >= N + 2;
      values[k] = N > 1 && is_curved ? fixed_value<Real>(k, offset) : splat<Real>(is_one ? 1 : 0);
    });
    return Metric<Real, N>::from_end_of(values);
  }
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Vec<Real, max_forces> forces(Index offset) const {
    Vec<Real, max_forces> values;
    for (int k = 0; k < max_forces; ++k) {
      const int plane = FixedPlanes::forces + k;
      values[k] = planes.start[plane] < 0 ? splat<Real>(uniform_forces[k]) : fixed_value<Real>(plane, offset);
    }
    return values;
  }

  template <class Real, int N, class Values>
  BILLOW_INLINE static void prefetch([[maybe_unused]] const Values& values, [[maybe_unused]] Index offset) {
#if !BILLOW_GPU
    if constexpr (width<Real> != 1) {
      for (int k = 0; k < N * width<Real>; k += 8) __builtin_prefetch(values.data() + offset + k, 0, 2);
    }
#endif
  }
};

/// A state together with the values that lie across the edges of this rank's blocks.
struct StateWithGhosts {
  Array<const double> values, ghosts;

  /// The same, but for its first planes.
  [[nodiscard]] BILLOW_INLINE StateWithGhosts from_plane(const Layout& layout, int plane) const {
    const auto rest = [](const Array<const double>& all, Index skipped) INLINED {
      return all.size() > 0 ? Array<const double>(all.data() + skipped, all.size() - skipped) : all;
    };
    return {rest(values, plane * layout.variable_stride), rest(ghosts, Index{plane} * layout.rows)};
  }

  /// Where the twin of node k of a face lies, and the stride of its variables.
  struct Twin {
    const double* first;
    Index stride;
  };
  [[nodiscard]] BILLOW_INLINE Twin find_twin(const Layout& layout, Link link, int axis, int k) const {
    if (link < 0) return {&ghosts(~link + k), layout.rows};
    return {&values(link + layout.along_face(axis, k)), layout.variable_stride};
  }

  /// The N values of the twin that twin_of(lane) finds, for each lane.
  template <class Real, int N, class TwinOf>
  [[nodiscard]] BILLOW_INLINE static Vec<Real, N> gather(const TwinOf& twin_of) {
    Vec<Twin, width<Real>> twins;
    for (int index = 0; index < width<Real>; ++index) twins[index] = twin_of(index);
    Vec<Real, N> result;
    for (int k = 0; k < N; ++k) {
      result[k] =
          from_lanes<Real>([&](int index) INLINED { return twins[index].first[k * twins[index].stride]; });
    }
    return result;
  }

  /// Where the twins of node k of one face of a pack lie, but for its strays.
  [[nodiscard]] BILLOW_INLINE static Index twin_offset(const MeshViews& mesh, Index pack, int side, int k) {
    return mesh.pack_links(pack * mesh.sides + side).target +
           k * (side < 2 ? mesh.layout.row_stride : mesh.layout.column_stride);
  }
  template <class Real, int N>
  BILLOW_INLINE void prefetch_twins(const MeshViews& mesh, Index pack, int side, int k) const {
    if constexpr (width<Real> != 1) mesh.prefetch<Real, N>(values, twin_offset(mesh, pack, side, k));
  }

  /// The twins of node k of one face of a pack whose lanes are blocks.
  template <class Real, int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> twins(const MeshViews& mesh, Index pack, int side, int k) const {
    const auto twin_of = [&](int index) INLINED {
      return find_twin(mesh.layout, mesh.link(pack, side, index), side / 2, k);
    };
    if constexpr (width<Real> == 1) {
      return gather<Real, N>(twin_of);
    } else {
      const Index offset = twin_offset(mesh, pack, side, k);
      Vec<Real, N> result;
      for (int c = 0; c < N; ++c) result[c] = load_unaligned<Real>(&values(offset + Index{c} * width<Real>));
      for (unsigned left = mesh.pack_links(pack * mesh.sides + side).strays; left != 0; left &= left - 1) {
        const int index = __builtin_ctz(left);
        const Twin twin = twin_of(index);
        for (int c = 0; c < N; ++c)
          result[c] = is_lane<Real>(index) ? splat<Real>(twin.first[c * twin.stride]) : result[c];
      }
      return result;
    }
  }
};

}  // namespace billow
