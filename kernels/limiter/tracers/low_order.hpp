#pragma once

#include "kernels/limiter/tracers/tracer_faces.hpp"

namespace billow {

/// Finds every tracer's φ.
template <int Axes, class Real>
struct FindConcentrations {
  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Axes, Real>& site) const {
    views.find_concentrations<Real>(site.position);
  }
};

/// Finds φᴸ as a mean of what stays and what enters, which rounding cannot take out of their range.
template <int Axes, class Real>
struct FindLowTracer {
  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Axes, Real>& site) const {
    const Real phi = site.at(views.concentrations.own, views.tracer.index);
    Real staying = site.at(views.stage.input.own, mass);
    Real entering{};
    Real brought{};
    for_each_tracer_face(views, site, [&](const auto& face) INLINED {
      const Real inflow = max(-face.low_mass, Real{});
      staying -= max(face.low_mass, Real{});
      entering += inflow;
      brought += inflow * face.beyond(views.concentrations, views.tracer.index)[0];
    });
    staying = max(staying, Real{});
    site.at(views.bounds.own, TracerBounds::low) = (staying * phi + brought) / (staying + entering);
  }
};

/// Beyond a boundary, φᴸ is the exterior state's φ, and any flux is allowed.
struct FillTracerBounds {
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    const bool is_wet = node.at(views.boundary.exterior, mass) > 0;
    node.at(views.bounds.halo, TracerBounds::low) =
        is_wet ? node.at(views.concentrations.halo, views.tracer.index) : NAN;
    node.at(views.bounds.halo, TracerBounds::inflow) = node.at(views.bounds.halo, TracerBounds::outflow) = 1;
  }
};

}  // namespace billow
