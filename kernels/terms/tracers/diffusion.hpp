#pragma once

// The diffusive fluxes of tracers. terms/gradient.hpp has the scheme.

#include "kernels/terms/gradient.hpp"
#include "kernels/terms/tracers/tracer_views.hpp"

namespace billow {

/// What a tracer diffuses, and with which flux. It has the functions of a ViscousLaw.
struct TracerLaw {
  int plane;
  double diffusivity;
  bool stores_roots;

  template <class Real, int Components>
  [[nodiscard]] BILLOW_INLINE auto flux(Real stored_mass, Vec<Vec<Real, 1>, Components> slopes) const {
    for (int a = 0; a < Components; ++a)
      slopes[a][0] *= diffusivity * density_from(stored_mass, stores_roots);
    return slopes;
  }

  template <class Variables>
  struct For {
    static constexpr int count = 1;

    const Variables& equation;
    const TracerLaw& law;

    template <class Real, class Load>
    [[nodiscard]] BILLOW_INLINE Vec<Real, 1> variables(const Load& load) const {
      return {concentration(load(Constant<1>{}, law.plane)[0], load(Constant<1>{}, mass)[0])};
    }
    template <class Shape, class Real, class Slopes>
    [[nodiscard]] BILLOW_INLINE auto flux(const Shape& /*shape*/, Real stored_mass, const Vec<Real, 1>& /*g*/,
                                          const Slopes& slopes) const {
      return law.flux(stored_mass, slopes);
    }
  };
};

/// Gives every tracer's φ its exterior value.
struct FillConcentrations {
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    views.fill_concentrations({views.stage.mesh, views.boundary, index});
  }
};

/// Finds a · κρ∇φ of one tracer. At a shore it is not a number, and the faces nearby take a flux of two
/// points.
template <class Space, class Real>
struct FindTracerFluxes {
  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Space::axes, Real>& site) const {
    const AxisField& fluxes = views.stage.tracer_fluxes;
    const auto shape = node_shape<Real, Space>(site.mesh, site.position);
    const auto slopes = gradient<1>(site, shape, views.concentrations, views.tracer.index);
    Real stored_mass = site.at(views.stage.input.own, mass);
    if (views.may_dry) stored_mass = is_at_shore(site, views.stage.input) ? splat<Real>(NAN) : stored_mass;
    const TracerLaw law{views.tracer.plane, views.tracer.diffusivity, views.stores_roots};
    store_normal_fluxes<Space::axes>(fluxes, views.tracer.index, site.position, shape,
                                     law.flux(stored_mass, slopes));
    for (int axis = 0; views.may_dry && axis < Space::axes; ++axis) {
      const Real length = shape.metric.normal[axis].length;
      fluxes.at<Real>(axis, site.position, views.conductance_plane()) =
          2 * site.mesh.sbp.at(axis, 0).lift * length * length * shape.metric.inverse_volume;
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
    const auto inner = [&](int plane)
                           INLINED { return views.stage.tracer_fluxes.at(node.axis, node.position, plane); };
    for (int k = 0; k < views.count; ++k) {
      node.at(views.stage.tracer_fluxes.halo, k) = node.holds_values() ? inner(k) : -inner(k);
      node.at(views.concentrations.halo, k) = views.concentration_in(views.boundary.exterior, node, k);
    }
    if (views.may_dry)
      node.at(views.stage.tracer_fluxes.halo, views.conductance_plane()) =
          node.holds_values() ? inner(views.conductance_plane()) : 0;
  }
};

}  // namespace billow
