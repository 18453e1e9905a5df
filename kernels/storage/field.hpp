#pragma once

// Values at every node, and values on the faces at the edge of a rank's blocks.

#include <cassert>

#include "kernels/core/vec.hpp"

namespace billow {

/// A field has some planes, each with a value at every position. Where there are lanes it is stored
/// [position of a pack][plane][lane], which is one stream for a CPU's prefetcher. Otherwise it is stored
/// [plane][position], so that a GPU's neighbouring threads read neighbouring values.
struct FieldView {
  double* values{nullptr};
  int planes{0};
  int lane_mask{0};
  Index position_stride{0}, plane_stride{0};

  static FieldView over(double* values, int planes, int lanes, Index positions) {
    return {values, planes, lanes - 1, lanes > 1 ? planes : 1, lanes > 1 ? lanes : positions};
  }

  /// A term that a case does not have leaves its fields absent.
  [[nodiscard]] BILLOW_INLINE bool is_present() const { return values != nullptr; }
  /// Returns the field without its first planes.
  [[nodiscard]] BILLOW_INLINE FieldView from_plane(int plane) const {
    return {values + plane * plane_stride, planes - plane, lane_mask, position_stride, plane_stride};
  }

  /// A double can be taken from any position of any layout. A pack needs the position of its first lane.
  template <class Real = double>
  [[nodiscard]] BILLOW_INLINE double* address(Index position, int plane = 0) const {
    if constexpr (width<Real> != 1) return values + position * position_stride + plane * width<Real>;
    if constexpr (BILLOW_GPU) return values + position + plane * plane_stride;
    return values + index_of(position, plane);
  }
  [[nodiscard]] BILLOW_INLINE Index index_of(Index position, int plane) const {
    const Index lane = position & lane_mask;
    return (position - lane) * position_stride + lane + plane * plane_stride;
  }
  template <class Real = double>
  [[nodiscard]] BILLOW_INLINE Real& at(Index position, int plane) const {
#if BILLOW_SANITIZED
    assert(plane >= 0 && plane < planes && position >= 0);
#endif
    return *reinterpret_cast<Real*>(address<Real>(position, plane));
  }

  /// These two read and write the first N planes.
  template <class Real, int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> load(Index position) const {
    const double* first = &lane_zero<Real, N>(position);
    Vec<Real, N> result;
    for (int k = 0; k < N; ++k) result[k] = as<Real>(first[k * stride_of<Real>()]);
    return result;
  }
  template <class Real, int N>
  BILLOW_INLINE void store(Index position, const Vec<Real, N>& node) const {
    double* first = &lane_zero<Real, N>(position);
    for (int k = 0; k < N; ++k) as<Real>(first[k * stride_of<Real>()]) = node[k];
  }

  /// Asks a CPU to fetch the first N planes of a pack into its second-level cache.
  template <class Real, int N>
  BILLOW_INLINE void prefetch([[maybe_unused]] Index position) const {
    if constexpr (width<Real> != 1) prefetch_packs<Real, N>(address<Real>(position));
  }
  template <class Real, int N>
  BILLOW_INLINE static void prefetch_packs([[maybe_unused]] const double* first) {
#if !BILLOW_GPU
    constexpr int cache_line = 8;
    for (int k = 0; k < N * width<Real>; k += cache_line) __builtin_prefetch(first + k, 0, 2);
#endif
  }

 private:
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Index stride_of() const {
    return width<Real> > 1 ? width<Real> : plane_stride;
  }
  template <class Real, int N>
  [[nodiscard]] BILLOW_INLINE double& lane_zero(Index position) const {
#if BILLOW_SANITIZED
    assert(N <= planes && position >= 0);
#endif
    return *address<Real>(position);
  }
};

/// Values on a list of faces, stored [face][plane][node]. A face is addressed by its `start`, which is the
/// count of nodes on the faces before it.
struct FaceValues {
  double* values{nullptr};
  int planes{0}, face_nodes{0};

  [[nodiscard]] BILLOW_INLINE bool is_present() const { return values != nullptr; }
  [[nodiscard]] BILLOW_INLINE double& at(Index start, int node, int plane) const {
    return values[start * planes + plane * face_nodes + node];
  }
};

/// A field together with its halo: the values across those faces whose neighbours cannot be read in place.
struct FieldWithHalo {
  FieldView own;
  FaceValues halo;
};

/// A field that has `halo.planes` planes for each axis, such as a flux. Each face of its halo has the planes
/// of the axis across it.
struct AxisField {
  FieldView own;
  FaceValues halo;

  [[nodiscard]] BILLOW_INLINE bool is_present() const { return own.is_present(); }
  [[nodiscard]] BILLOW_INLINE FieldWithHalo along(int axis) const {
    return {own.from_plane(axis * halo.planes), halo};
  }
  template <class Real = double>
  [[nodiscard]] BILLOW_INLINE Real& at(int axis, Index position, int plane) const {
    return own.at<Real>(position, axis * halo.planes + plane);
  }
};

}  // namespace billow
