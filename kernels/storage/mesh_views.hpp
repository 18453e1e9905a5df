#pragma once

#include "kernels/geometry/metric.hpp"
#include "kernels/physics/description.hpp"
#include "kernels/storage/field.hpp"
#include "kernels/storage/layout.hpp"
#include "kernels/storage/operator_views.hpp"

namespace billow {

/// A Link says what lies across one face of a block. It is the position of the first node of the neighbour's
/// face or, if it is negative, the complement of that face's start in a halo.
using Link = Index;

/// What lies across one face of a whole bundle. The neighbour of lane k starts in lane k + shift of the pack
/// at `position`, unless bit k of `irregular_lanes` is set. Such a lane follows its own Link.
struct BundleLink {
  Index position;
  int shift;
  unsigned irregular_lanes;
};

/// The values of the equation's forces.
struct ForceViews {
  FieldView varying;
  Vec<int, max_forces> plane;       ///< Each force has this plane of `varying`, or −1 if it is uniform.
  Vec<double, max_forces> uniform;  ///< These are the values of the uniform ones.

  template <class Real, int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> at(Index position) const {
    Vec<Real, N> values;
    for (int k = 0; k < N; ++k) {
      values[k] = splat<Real>(uniform[k]);
      if (plane[k] >= 0) values[k] = varying.at<Real>(position, plane[k]);
    }
    return values;
  }
};

/// A rank's part of the mesh, and all else that is fixed in time, as kernels see it.
struct MeshViews {
  Layout layout;
  Chunks chunks;
  OperatorViews sbp;
  Array<const Link> links;               ///< These are stored [bundle][face][lane].
  Array<const BundleLink> bundle_links;  ///< These are stored [bundle][face].
  FieldView metric;                      ///< Only curved blocks have it.
  ForceViews forces;

  /// Returns the shape of a block, for a kernel that knows its count of axes.
  template <int Axes>
  [[nodiscard]] BILLOW_INLINE BlockShape shape() const {
    return {Axes, layout.nodes};
  }
  [[nodiscard]] BILLOW_INLINE Link link(Index bundle, int face, int lane) const {
    return links[(bundle * layout.faces() + face) * (BILLOW_GPU ? 1 : layout.block_lanes) + lane];
  }
  [[nodiscard]] BILLOW_INLINE const BundleLink& bundle_link(Index bundle, int face) const {
    return bundle_links[bundle * layout.faces() + face];
  }

  /// Returns a form's inputs, from a state and the planes of the metric that value(plane) reads.
  template <class Form, class Real, class Value>
  [[nodiscard]] BILLOW_INLINE static Vec<Real, inputs_of<Form>> with_metric(
      const Vec<Real, Form::stored>& state, [[maybe_unused]] const Value& value) {
    if constexpr (IsCurved<Form>) {
      Vec<Real, inputs_of<Form>> result;
      for (int k = 0; k < Form::stored; ++k) result[k] = state[k];
      unrolled<inputs_of<Form> - Form::stored>([&](int k) INLINED { result[Form::stored + k] = value(k); });
      return result;
    } else {
      return slice<Form::stored>(state);
    }
  }
  /// Returns a form's inputs, from a state and the metric at a position. A state from across an interface
  /// takes the metric of the node that looks at it.
  template <class Form, class Real>
  [[nodiscard]] BILLOW_INLINE auto inputs_at(const Vec<Real, Form::stored>& state, Index position) const {
    return with_metric<Form>(state, [&](int plane) INLINED { return metric.at<Real>(position, plane); });
  }
  template <class Form, class Real>
  [[nodiscard]] BILLOW_INLINE auto load_inputs(const FieldView& state, Index position) const {
    return inputs_at<Form>(state.load<Real, Form::stored>(position), position);
  }
  template <class Form, class Real>
  BILLOW_INLINE void prefetch_inputs(const FieldView& state, Index position) const {
    state.prefetch<Real, Form::stored>(position);
    if constexpr (IsCurved<Form>) metric.prefetch<Real, inputs_of<Form> - Form::stored>(position);
  }

  /// These two serve the kernels that are compiled once for flat and curved blocks. In a box the metric is
  /// the identity, because the operator holds the size of a block.
  template <class Real, class Space>
  [[nodiscard]] BILLOW_INLINE Metric<Real, Space> metric_at(Index position) const {
    using Result = Metric<Real, Space>;
    const bool is_curved = Space::is_sphere || (Space::axes > 1 && metric.is_present());
    Vec<Real, Result::size> values;
    if (is_curved) {
      assign(values, metric.load<Real, Result::size>(position));
    } else {
      unrolled<Result::size>([&](int k) INLINED { values[k] = splat<Real>(Result::of_a_box(k)); });
    }
    return Result::from_end_of(values);
  }
  template <class Real, int Axes>
  [[nodiscard]] BILLOW_INLINE Real inverse_volume_at(Index position) const {
    return Axes > 1 && metric.is_present() ? metric.at<Real>(position, metric.planes - 1) : splat<Real>(1);
  }
};

/// A kernel has all that it reads and writes in one struct of views. That holds the mesh, or a stage with its
/// mesh.
template <class Views>
BILLOW_INLINE const MeshViews& mesh_views_of(const Views& views) {
  if constexpr (requires { views.stage; }) {
    return views.stage.mesh;
  } else {
    return views.mesh;
  }
}

}  // namespace billow
