#pragma once

#include "kernels/terms/tracers/find_carrier.hpp"

namespace billow {

/// Adds what the tracers pass through an open boundary without a limiter to that node's sums. That is what is
/// left at the end of a line when its rates are integrated.
template <class Form>
struct CountTracerOutflow {
  Form form;
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryViews& boundary = views.boundary;
    const BoundaryNode node{views.stage.mesh, boundary, index};
    if (node.is_mirror()) return;
    Vec<double, CarrierPlanes::count> own{};
    Vec<double, CarrierPlanes::count> out{};
    node.with_axis<axes_of<Form>>([&](auto axis) INLINED {
      constexpr int a = decltype(axis)::value;
      own = carrier_of<a>(form, node.point(form, boundary.inner), node.at(boundary.inner, mass));
      out = carrier_of<a>(form, node.point(form, boundary.exterior), node.at(boundary.exterior, mass));
    });
    double flow = 0.5 * (own[CarrierPlanes::flow] + out[CarrierPlanes::flow]);
    if (stores_roots<Form>) flow *= node.at(boundary.inner, mass) * node.at(boundary.exterior, mass);
    const auto penalty = [&](int k)
                             INLINED { return 0.5 * views.stage.interface_strength * max(own[k], out[k]); };
    const double moved = penalty(CarrierPlanes::mass_coefficient) *
                         (out[CarrierPlanes::mass_variable] - own[CarrierPlanes::mass_variable]);

    const AxisField& diffusion = views.stage.tracer_fluxes;
    for (int k = 0; k < views.count; ++k) {
      const double phi = views.concentration_in(boundary.inner, node, k);
      const double out_phi = views.concentration_in(boundary.exterior, node, k);
      double flux = 0.5 * flow * (phi + out_phi);
      if (diffusion.is_present())
        flux -= 0.5 * (diffusion.at(node.axis, node.position, k) + node.at(diffusion.halo, k));
      const double dissipated = TracerScheme<double, false>::interface_dissipation(
          phi, out_phi, penalty(CarrierPlanes::tracer_coefficient), moved);
      views.outflows[index * boundary.inner.planes + views.first_plane + k] +=
          views.outflow_weight * node.width() * (node.sign * flux - dissipated);
    }
  }
};

}  // namespace billow
