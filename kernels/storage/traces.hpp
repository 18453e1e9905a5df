#pragma once

// A block's trace is its values on one of its faces. Blocks are coupled only through their neighbours'
// traces. A trace is read in place if the neighbour is on the same rank and has the same axes. Any other is
// copied into a halo, which also holds the exterior values at the boundaries.

#include "kernels/storage/mesh_views.hpp"

namespace billow {

/// Where the values of one node lie.
struct NodeAddress {
  const double* first;
  Index plane_stride;
};

/// Finds plane `plane` of node k of the face that a link leads to.
BILLOW_INLINE NodeAddress find_across(const FieldWithHalo& field, const Layout& layout, BlockShape shape,
                                      Link link, int axis, int k, int plane = 0) {
  if (link < 0) return {&field.halo.at(~link, k, plane), field.halo.face_nodes};
  return {field.own.address(link + layout.along_face(shape, axis, k), plane), field.own.plane_stride};
}

/// Returns N planes, in each lane from the node that address_of(lane) finds.
template <class Real, int N, class AddressOf>
BILLOW_INLINE Vec<Real, N> gather(const AddressOf& address_of) {
  Vec<NodeAddress, width<Real>> nodes;
  for (int index = 0; index < width<Real>; ++index) nodes[index] = address_of(index);
  Vec<Real, N> result;
  for (int k = 0; k < N; ++k) {
    result[k] = from_lanes<Real>([&](int index)
                                     INLINED { return nodes[index].first[k * nodes[index].plane_stride]; });
  }
  return result;
}

/// Returns N planes, from `plane` on, at node k of the face that a link leads to.
template <int N>
BILLOW_INLINE Vec<double, N> follow_link(const FieldWithHalo& field, const Layout& layout, BlockShape shape,
                                         Link link, int axis, int k, int plane = 0) {
  return gather<double, N>([&](int /*lane*/)
                               INLINED { return find_across(field, layout, shape, link, axis, k, plane); });
}

/// Returns N planes, from `plane` on, across node k of one face of a bundle whose lanes are blocks.
template <int Axes, class Real, int N>
BILLOW_INLINE Vec<Real, N> trace_across(const FieldWithHalo& field, const MeshViews& mesh, Index bundle,
                                        int face, int k, int plane = 0) {
  const Layout& layout = mesh.layout;
  const BlockShape shape = mesh.shape<Axes>();
  const auto address_of = [&](int index) INLINED {
    return find_across(field, layout, shape, mesh.link(bundle, face, index), face / 2, k, plane);
  };
  if constexpr (width<Real> == 1) {
    return gather<Real, N>(address_of);
  } else {
    const BundleLink& link = mesh.bundle_link(bundle, face);
    const NodeIndex node = shape.node_on(face / 2, 0, k);
    const double* first =
        field.own.address<Real>(link.position + layout.position(0, node.i, node.row), plane) + link.shift;
    Vec<Real, N> result;
    for (int c = 0; c < N; ++c) result[c] = load_unaligned<Real>(first + c * width<Real>);
    for (unsigned left = link.irregular_lanes; left != 0; left &= left - 1) {
      const int index = __builtin_ctz(left);
      const NodeAddress own = address_of(index);
      for (int c = 0; c < N; ++c)
        result[c] = is_lane<Real>(index) ? splat<Real>(own.first[c * own.plane_stride]) : result[c];
    }
    return result;
  }
}

/// A face whose trace is copied out of a field, for a boundary or for a neighbour that cannot read it in
/// place.
struct TraceFace {
  Index position;  ///< This is the position of its first node.
  int face;
  bool is_reversed;  ///< The neighbour counts the nodes in the opposite sense.
  bool is_flipped;   ///< The two blocks' axes across the face point opposite ways.
  /// Vectors rotate by this angle on their way to the neighbour, across a rotated periodic boundary.
  double cosine{1}, sine{0};
};

/// What the planes of a halo are, which says how they change on their way to a neighbour.
struct HaloContents {
  int planes;
  bool is_by_axis{false};  ///< The field is an AxisField, and each face gives the planes of its own axis.
  int fluxes{0};           ///< So many of the first planes are fluxes along that axis.
  int vectors{0};          ///< So many vectors start in the planes that `vector_starts` lists.
  Vec<int, max_vectors> vector_starts{};
};

/// Copies the traces of some faces out of a field, as their neighbours will see them. It is called for each
/// node.
struct CollectTraces {
  Layout layout;
  Array<const TraceFace> faces;
  FieldView field;
  HaloContents contents;
  FaceValues traces;

  BILLOW_INLINE void operator()(Index index) const {
    const auto k = static_cast<int>(index % layout.rows);
    const Index start = index - k;
    const TraceFace& face = faces[index / layout.rows];
    const int axis = face.face / 2;
    const Index position =
        face.position + layout.along_face(layout.shape(), axis, face.is_reversed ? layout.rows - 1 - k : k);
    for (int plane = 0; plane < contents.planes; ++plane) {
      const double value = field.at(position, (contents.is_by_axis ? axis * contents.planes : 0) + plane);
      traces.at(start, k, plane) = face.is_flipped && plane < contents.fluxes ? -value : value;
    }
    if (face.cosine == 1 && face.sine == 0) return;
    unrolled<max_vectors>([&](int vector) INLINED {
      if (vector >= contents.vectors) return;
      double& x = traces.at(start, k, contents.vector_starts[vector]);
      double& y = traces.at(start, k, contents.vector_starts[vector] + 1);
      const double rotated_x = face.cosine * x - face.sine * y;
      y = face.sine * x + face.cosine * y;
      x = rotated_x;
    });
  }
};

}  // namespace billow
