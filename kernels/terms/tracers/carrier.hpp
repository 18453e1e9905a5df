#pragma once

// The first pass of tracers without a limiter finds their concentrations, and what carries them.

#include "kernels/core/atomics.hpp"
#include "kernels/terms/tracers/tracer_views.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// Returns the planes of Carrier along an axis. `stored_mass` is that of the Point's state.
template <int Axis, class Form, class Point, class Real>
BILLOW_INLINE Vec<Real, Carrier::planes> carrier_of(const Form& form, const Point& point, Real stored_mass) {
  const auto dissipation = form.dissipation(point);
  return {form.carrying_flow(point, normal_of<Axis>(point)),
          *form.template entropy_variables<Axis>(point)[mass], dissipation.coefficient[Axis][mass],
          dissipation.speed[Axis] * density_from(stored_mass, stores_roots<Form>)};
}

template <class Form, class Real>
struct FindCarrier {
  static constexpr int axes = axes_of<Form>;
  using Coefficients = Vec<Real, axes * Carrier::coefficients>;

  Form form;
  TracerViews views;

  BILLOW_INLINE Coefficients operator()(const Site<axes, Real>& site) const {
    views.find_concentrations<Real>(site.position);
    const auto inputs = site.mesh.template load_inputs<Form, Real>(views.stage.input.own, site.position);
    const auto point = form.point(inputs);
    Coefficients coefficients;
    for_each_axis<axes>([&](auto axis) INLINED {
      const auto values = carrier_of<decltype(axis)::value>(form, point, inputs[mass]);
      views.carrier.own.from_plane(axis * Carrier::planes).store(site.position, values);
      for (int k = 0; k < Carrier::coefficients; ++k)
        coefficients[axis * Carrier::coefficients + k] = values[Carrier::mass_coefficient + k];
    });
    return coefficients;
  }

  BILLOW_INLINE void record(Index bundle, const Coefficients& largest) const {
    const int lanes = views.stage.mesh.layout.block_lanes;
    for (int k = 0; k < largest.size; ++k) {
      double* maxima = &views.maxima[(bundle * largest.size + k) * lanes];
      if (views.writes_maxima_once()) {
        as<Real>(*maxima) = largest[k];
        continue;
      }
      for (int index = 0; index < width<Real>; ++index)
        raise_atomically(maxima[lanes > 1 ? index : 0], max(lane(largest[k], index), 0.0));
    }
  }
};

/// Gives the concentrations and the carrier their exterior values.
template <class Form>
struct FillCarrier {
  Form form;
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    views.fill_concentrations(node);
    const auto out = node.point(form, views.boundary.exterior);
    node.with_axis<axes_of<Form>>([&](auto axis) INLINED {
      const auto values =
          carrier_of<decltype(axis)::value>(form, out, node.at(views.boundary.exterior, mass));
      for (int k = 0; k < Carrier::planes; ++k) node.at(views.carrier.halo, k) = values[k];
    });
  }
};

}  // namespace billow
