#pragma once

// What viscosity and the diffusion of tracers have in common. Both are the first scheme of Bassi and Rebay
// (1997): they find the variables g that diffuse, then ∇g = Σ a ∂g/𝒥, from that the flux a · Φ along each
// axis, and last its divergence ∂(a · Φ)/𝒥.

#include "kernels/physics/flow.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// The shape of a block at a node, which normal_of() and inverse_volume() take as they do a Point.
template <class Real, class Space>
struct CurvedShape {
  Metric<Real, Space> metric;
};
struct FlatShape {};

/// Returns the shape at a position. A CurvedShape serves flat blocks too, at the cost of some products.
template <class Real, class Space, bool MayBeCurved = true>
BILLOW_INLINE auto node_shape([[maybe_unused]] const MeshViews& mesh, [[maybe_unused]] Index position) {
  if constexpr (MayBeCurved) {
    return CurvedShape<Real, Space>{mesh.metric_at<Real, Space>(position)};
  } else {
    return FlatShape{};
  }
}

/// Returns the gradient of N values as [coordinate][value], from their ∂ along each axis.
template <int Components, class Shape, class Real, int N, int Axes>
BILLOW_INLINE auto gradient_from(const Shape& shape, const Vec<Vec<Real, N>, Axes>& changes) {
  auto result = filled<Vec<Real, N>, Components>(empty_sum<Real, N>());
  for_each_axis<Axes>([&](auto axis) INLINED {
    const auto normal = normal_of<decltype(axis)::value>(shape);
    for (int k = 0; k < normal.count; ++k)
      accumulate(result[normal.first + k], normal[k] * inverse_volume(shape), changes[axis]);
  });
  return result;
}

/// Returns the gradient of N planes of a field, from `plane` on.
template <int N, class Real, class Space>
BILLOW_INLINE auto gradient(const Site<Space::axes, Real>& site, const CurvedShape<Real, Space>& shape,
                            const FieldWithHalo& g, int plane) {
  Vec<Vec<Real, N>, Space::axes> changes;
  for_each_axis<Space::axes>([&](auto axis) INLINED {
    changes[axis] = site.template derivative<decltype(axis)::value, N>(g, plane);
  });
  return gradient_from<Space::components>(shape, changes);
}

/// Writes a · Φ along each axis, for a flux that is given as [coordinate][value].
template <int Axes, class Shape, class Real, int N, int Components>
BILLOW_INLINE void store_normal_fluxes(const AxisField& fluxes, int plane, Index position, const Shape& shape,
                                       const Vec<Vec<Real, N>, Components>& flux) {
  for_each_axis<Axes>([&](auto axis) INLINED {
    const auto normal = normal_of<decltype(axis)::value>(shape);
    auto sum = empty_sum<Real, N>();
    for (int k = 0; k < normal.count; ++k) accumulate(sum, normal[k], flux[normal.first + k]);
    fluxes.along(axis).own.from_plane(plane).store(position, sum);
  });
}

/// Where a fluid may run dry, masses that differ by more than this factor meet at a shore. What the thinner
/// fluid carries is nothing smooth to differentiate, and dry land carries nothing at all.
constexpr double shore_ratio = 10;

/// Returns the least and the greatest mass that a derivative at a site reads.
template <int Axes, class Real>
BILLOW_INLINE Vec<Real, 2> masses_around(const Site<Axes, Real>& site, const FieldWithHalo& state) {
  Real thinnest = site.at(state.own, mass);
  Real thickest = thinnest;
  const auto include = [&](Real other) INLINED {
    thinnest = min(other, thinnest);
    thickest = max(other, thickest);
  };
  for_each_axis<Axes>([&](auto axis) INLINED {
    constexpr int a = decltype(axis)::value;
    site.template for_each_neighbour<a>([&](Real /*derivative*/, Real /*damping*/, const auto& read)
                                            INLINED { include(read(state.own, mass)); });
    site.template for_each_end<a>([&](Real /*lift*/, int face)
                                      INLINED { include(site.template across<1>(state, mass, face)[0]); });
  });
  return {thinnest, thickest};
}

/// Returns whether a derivative at a site reaches across a shore.
template <int Axes, class Real>
BILLOW_INLINE auto is_at_shore(const Site<Axes, Real>& site, const FieldWithHalo& state) {
  const auto masses = masses_around(site, state);
  return shore_ratio * masses[0] <= masses[1];
}

}  // namespace billow
