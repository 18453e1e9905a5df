#pragma once

// The diffusive fluxes of tracers. terms/gradient.hpp has the scheme.

#include "kernels/terms/gradient.hpp"
#include "kernels/terms/tracers/tracer_views.hpp"

namespace billow {

/// Finds a · κρ∇φ of one tracer. At a shore it is not a number, and the faces nearby take a flux of two
/// points.
template <class Space, class Real>
struct FindTracerFluxes {
  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Space::axes, Real>& site) const {
    const auto metric = site.mesh.template metric_at<Real, Space>(site.position);
    const auto slopes = gradient<1>(site, metric, views.concentrations, views.tracer.index);
    Real stored_mass = site.at(views.stage.input.own, mass);
    if (views.may_dry) stored_mass = is_at_shore(site, views.stage.input) ? splat<Real>(NAN) : stored_mass;
    Vec<Real, Space::components> flux;
    for (int a = 0; a < Space::components; ++a)
      flux[a] = views.tracer.diffusivity * density_from(stored_mass, views.stores_roots) * slopes[a][0];
    for (int axis = 0; axis < Space::axes; ++axis) {
      const auto& normal = metric.normal[axis];
      views.diffusion.at<Real>(axis, site.position, views.tracer.index) = dot(normal, flux);
      if (!views.may_dry) continue;
      views.diffusion.at<Real>(axis, site.position, views.conductance_plane()) =
          2 * site.mesh.sbp.at(axis, 0).lift * normal.length * normal.length * metric.inverse_volume;
    }
  }
};

/// Gives the diffusive fluxes their exterior values, so that the inner flux passes a boundary which holds the
/// values, and nothing passes any other. The gradients are done by then, so the exterior concentrations
/// become those that the flow carries.
struct FillTracerFluxes {
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    const auto inner = [&](int plane) INLINED { return views.diffusion.at(node.axis, node.position, plane); };
    for (int k = 0; k < views.concentrations.own.planes; ++k) {
      node.at(views.diffusion.halo, k) = node.holds_values() ? inner(k) : -inner(k);
      node.at(views.concentrations.halo, k) = views.concentration_in(views.boundary.exterior, node, k);
    }
    if (views.may_dry)
      node.at(views.diffusion.halo, views.conductance_plane()) =
          node.holds_values() ? inner(views.conductance_plane()) : 0;
  }
};

}  // namespace billow
