#pragma once

// DG's sums along a line are not found node by node. A thread takes up to four places of the line, so that
// each value that it reads serves them all.

#include "kernels/storage/traces.hpp"

namespace billow {

constexpr int places_per_part = 4;

/// Returns into how many parts a BlockFrame's lines are divided.
template <class Frame>
BILLOW_INLINE auto parts_of_lines(const Frame& frame) {
  if constexpr (Frame::is_fixed) {
    return Constant<(decltype(frame.nodes())::value + places_per_part - 1) / places_per_part>{};
  } else {
    return (frame.nodes() + places_per_part - 1) / places_per_part;
  }
}

/// One part of a line of a bundle.
template <int Axis, class Frame>
struct LinePart {
  using Real = typename Frame::Real;

  const Frame& frame;
  const double* operators;  ///< These are the values of DenseOperators.
  Index bundle;
  int line, part;
  const Link* links{nullptr};  ///< A GPU's team keeps the block's links at hand.

  [[nodiscard]] BILLOW_INLINE DenseOperator sbp() const {
    return {operators + Axis * DenseOperator::size(frame.nodes()), frame.nodes()};
  }
  [[nodiscard]] BILLOW_INLINE int first() const { return Frame::is_unrolled ? 0 : part * places_per_part; }
  [[nodiscard]] BILLOW_INLINE int last() const { return frame.nodes() - 1; }
  [[nodiscard]] BILLOW_INLINE NodeIndex node(int place) const {
    return frame.shape().node_on(Axis, place, line);
  }
  /// Returns whether the part has the first node of its line, or for `end` = 1 the last.
  [[nodiscard]] BILLOW_INLINE bool has_end(int end) const {
    return end == 0 ? part == 0 : first() + places_per_part > last();
  }
  /// Returns N planes, from `plane` on, across the interface at one end.
  template <int N>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> across(const FieldWithHalo& field, int plane, int end) const {
    const MeshViews& mesh = frame.stage.mesh;
    if constexpr (width<Real> == 1) {
      return follow_link<N>(field, mesh.layout, frame.shape(), links[2 * Axis + end], Axis, line, plane);
    } else {
      return trace_across<Frame::axes, Real, N>(field, mesh, bundle, 2 * Axis + end, line, plane);
    }
  }

  /// Calls body(end) for each end that the part has. A GPU's threads take different ends side by side.
  template <class Body>
  BILLOW_INLINE void for_each_end(const Body& body) const {
    if constexpr (Frame::is_unrolled) {
      unrolled<2>(body);
    } else if constexpr (width<Real> != 1) {
      unrolled<2>([&](int end) INLINED {
        if (has_end(end)) body(end);
      });
    } else if constexpr (Frame::is_fixed) {
      static_assert(decltype(parts_of_lines(frame))::value == 2);
      body(part);
    } else {
      BILLOW_ROLLED_ON_GPU
      for (int end = has_end(0) ? 0 : 1; end < (has_end(1) ? 2 : 1); ++end) body(end);
    }
  }

  /// Calls body(k, place) for the part's places, which k counts.
  template <class Body>
  BILLOW_INLINE void for_each_place(const Body& body) const {
    unrolled<places_per_part>([&](int k) INLINED {
      if (first() + k <= last()) body(k, first() + k);
    });
  }

  /// Returns ∂f at the part's places. at(place) gives f along the line, once for each place, and beyond(end)
  /// gives it across the interfaces.
  template <int N, class At, class Beyond>
  [[nodiscard]] BILLOW_INLINE auto derivatives(const At& at, const Beyond& beyond) const {
    auto sums = filled<Vec<Real, N>, places_per_part>(empty_sum<Real, N>());
    for_each_end([&](int end) INLINED {
      const Vec<Real, N> out = beyond(end);
      unrolled<places_per_part>([&](int k) INLINED {
        if (end == 0 ? k == 0 : first() + k == last())
          accumulate(sums[k], end == 0 ? -sbp().lift() : sbp().lift(), out);
      });
    });
    const auto add = [&](int other) INLINED {
      const Vec<Real, N> values = at(other);
      unrolled<places_per_part>([&](int k) INLINED {
        if (Frame::is_unrolled && k == other) return;
        accumulate(sums[k], sbp().derivative(first() + k < last() ? first() + k : last(), other), values);
      });
    };
    if constexpr (Frame::is_fixed) {
      unrolled<decltype(frame.nodes())::value>(add);
    } else {
      BILLOW_UNROLL_ON_GPU(4)
      for (int other = 0; other <= last(); ++other) add(other);
    }
    return sums;
  }

  /// Returns ∂ of N planes of a flux, from `plane` on.
  template <int N>
  [[nodiscard]] BILLOW_INLINE auto derivatives_of(const AxisField& fluxes, int plane) const {
    const FieldWithHalo field = fluxes.along(Axis);
    const FieldView own = field.own.from_plane(plane);
    return derivatives<N>([&](int place)
                              INLINED { return own.load<Real, N>(frame.position(bundle, node(place))); },
                          [&](int end) INLINED { return across<N>(field, plane, end); });
  }
};

}  // namespace billow
