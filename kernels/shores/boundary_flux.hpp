#pragma once

#include "kernels/shores/face_flux.hpp"
#include "kernels/terms/boundaries/boundary_fluxes.hpp"

namespace billow {

/// Gives the flux of the conserved quantities out of a boundary node, for water with shores.
struct ShoreBoundaryFlux {
  template <int Axis, class Form>
  BILLOW_INLINE static Vec<double, Form::variables> outward(const Form& form, const BoundaryFluxViews& views,
                                                            const BoundaryNode& node) {
    const auto water_in = [&](const FaceValues& states) INLINED {
      WaterNode<Form, double> water;
      water.template evaluate<Axis>(
          form, node.mesh.inputs_at<Form>(node.read<Form::stored>(states), node.position));
      return water;
    };
    const auto inner = water_in(views.boundary.inner);
    auto flux = interface_loss<Axis>(form, inner, water_in(views.boundary.exterior), node.sign,
                                     views.stage.face_marks[node.index]);
    add_along<momentum>(flux, inner.template normal<Axis>(),
                        0.5 * node.sign * form.gravity * inner.depth * inner.depth);
    for (int k = momentum; k < Form::variables; ++k) flux[k] -= node.sign * views.viscous_flux(node, k);
    return flux;
  }
};

}  // namespace billow
