#pragma once

// With finite differences and no limiter, the first pass of tracers finds their concentrations, and what
// carries them.

#include "kernels/core/atomics.hpp"
#include "kernels/method/tracer_scheme.hpp"
#include "kernels/terms/tracers/tracer_views.hpp"
#include "kernels/traversal/cpu/thread.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// Returns the CarrierPlanes along an axis. `stored_mass` is that of the Point's state.
template <int Axis, class Form, class Point, class Real>
BILLOW_INLINE Vec<Real, CarrierPlanes::count> carrier_of(const Form& form, const Point& point,
                                                         Real stored_mass) {
  const auto [flow, mass_variable] = Carrier<Real>::template of<Axis>(form, point);
  return {flow, mass_variable, form.dissipation(point).coefficient[Axis][mass],
          tracer_coefficient(form, Axis, point, stored_mass)};
}

template <class Form, class Real>
struct FindCarrier {
  static constexpr int axes = axes_of<Form>;
  using Coefficients = Vec<Real, axes * CarrierPlanes::coefficients>;

  Form form;
  TracerViews views;

  BILLOW_INLINE Coefficients operator()(const Site<axes, Real>& site) const {
    views.find_concentrations<Real>(site.position);
    const auto inputs = site.mesh.template load_inputs<Form, Real>(views.stage.input.own, site.position);
    const auto point = form.point(inputs);
    Coefficients coefficients;
    for_each_axis<axes>([&](auto axis) INLINED {
      const auto values = carrier_of<decltype(axis)::value>(form, point, inputs[mass]);
      views.carrier.own.from_plane(axis * CarrierPlanes::count).store(site.position, values);
      for (int k = 0; k < CarrierPlanes::coefficients; ++k)
        coefficients[axis * CarrierPlanes::coefficients + k] = values[CarrierPlanes::mass_coefficient + k];
    });
    return coefficients;
  }

  BILLOW_INLINE void record(Index block, const Coefficients& largest) const {
    for (int k = 0; k < largest.size; ++k)
      raise_atomically(views.maxima[block * largest.size + k], max(CpuThread::largest(largest[k]), 0.0));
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
      for (int k = 0; k < CarrierPlanes::count; ++k) node.at(views.carrier.halo, k) = values[k];
    });
  }
};

}  // namespace billow
