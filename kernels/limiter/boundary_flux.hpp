#pragma once

#include "kernels/limiter/interfaces.hpp"
#include "kernels/terms/boundaries/boundary_fluxes.hpp"

namespace billow {

/// Gives the flux of the conserved quantities out of a boundary node, for a scheme with a limiter.
struct LimitedBoundaryFlux {
  template <int Axis, class Form>
  BILLOW_INLINE static Vec<double, Form::variables> outward(const Form& form, const BoundaryFluxViews& views,
                                                            const BoundaryNode& node) {
    const auto state = node.read<Form::stored>(views.boundary.inner);
    const auto own = node.point(form, views.boundary.inner);
    const auto outer =
        node.mesh.inputs_at<Form>(node.read<Form::stored>(views.boundary.exterior), node.position);
    const auto both = interface_fluxes<Axis>(
        form, views.stage, InterfaceNode<Form, double>{own, along_axis(Axis, form.dissipation(own)), state},
        outer, node.sign, FaceMark::of_boundary(node.is_mirror()));
    const double theta = views.is_for_walls ? 1 : views.stage.blending.at(Axis, node.position, 0);
    Vec<double, Form::variables> flux;
    for (int k = 0; k < Form::variables; ++k)
      flux[k] =
          both.low_outflow[k] + node.sign * theta * (both.antidiffusive[k] - views.viscous_flux(node, k));
    return flux;
  }
};

}  // namespace billow
