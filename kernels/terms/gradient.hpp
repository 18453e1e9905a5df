#pragma once

// What viscosity and the diffusion of tracers have in common. Both are the first scheme of Bassi and Rebay
// (1997): they find the variables g that diffuse, then ∇g = Σ a ∂g/𝒥, from that the flux a · Φ along each
// axis, and last its divergence ∂(a · Φ)/𝒥.

#include "kernels/physics/flow.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// Returns the gradient of N planes from `plane` on, as [coordinate][plane].
template <int N, class Real, class Space>
BILLOW_INLINE Vec<Vec<Real, N>, Space::components> gradient(const Site<Space::axes, Real>& site,
                                                            const Metric<Real, Space>& metric,
                                                            const FieldWithHalo& g, int plane) {
  auto result = filled<Vec<Real, N>, Space::components>(empty_sum<Real, N>());
  for_each_axis<Space::axes>([&](auto axis) INLINED {
    const auto change = site.template derivative<decltype(axis)::value, N>(g, plane);
    for (int a = 0; a < Space::components; ++a)
      accumulate(result[a], metric.normal[axis][a] * metric.inverse_volume, change);
  });
  return result;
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
