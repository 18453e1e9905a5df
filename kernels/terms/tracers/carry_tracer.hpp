#pragma once

#include "kernels/method/scheme.hpp"
#include "kernels/method/tracer_scheme.hpp"
#include "kernels/terms/tracers/tracer_views.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// One tracer's stage with finite differences and no limiter.
template <int Axes, class Real, bool StoresRoots>
struct CarryTracer {
  using Scheme = TracerScheme<Real, StoresRoots>;

  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Axes, Real>& site) const {
    const Stage& stage = views.stage;
    site.template prefetch<Axes * CarrierPlanes::count>(views.carrier.own);
    site.template prefetch<1>(views.concentrations.own, views.tracer.index);
    site.template prefetch<1>(stage.input.own, mass);
    site.template prefetch<1>(stage.input.own, views.tracer.plane);
    site.template prefetch<1>(stage.output, views.tracer.plane);
    NodeSums<Real, 1> sums;
    for_each_axis<Axes>([&](auto axis) INLINED { add_axis<decltype(axis)::value>(site, sums); });
    const Real inverse_mass = concentration(splat<Real>(1), site.at(stage.input.own, mass));
    const Real rate = Scheme::rate(sums.divergence[0], sums.forcing[0], inverse_mass) *
                      site.mesh.template inverse_volume_at<Real, Axes>(site.position);
    Scheme::update(stage, site.position, views.tracer.plane, site.at(stage.input.own, views.tracer.plane),
                   inverse_mass, rate, stage.step * site.live());
  }

  template <int Axis>
  BILLOW_INLINE void add_axis(const Site<Axes, Real>& site, NodeSums<Real, 1>& sums) const {
    const Stage& stage = views.stage;
    const int index = views.tracer.index;
    const FieldWithHalo carrier = views.carrier.along(Axis);
    const FieldWithHalo& carried = StoresRoots ? stage.input : views.concentrations;
    const int carried_plane = StoresRoots ? views.tracer.plane : index;
    const auto own = carrier.own.load<Real, CarrierPlanes::count>(site.position);
    const Real phi = site.at(views.concentrations.own, index);

    auto derivative = empty_sum<Real, Scheme::quantities>();
    auto damped = derivative;
    site.template for_each_neighbour<Axis>([&](Real entry, Real damping, const auto& read) INLINED {
      const Real other = read(views.concentrations.own, index);
      accumulate(derivative, entry,
                 Scheme::differentiated(StoresRoots ? read(carried.own, carried_plane) : other,
                                        read(carrier.own, CarrierPlanes::flow)));
      accumulate(damped, damping, Scheme::damped(other, read(carrier.own, CarrierPlanes::mass_variable)));
    });
    const auto strength = [&](int plane) INLINED {
      const Index which =
          (site.bundle * Axes + Axis) * CarrierPlanes::coefficients + plane - CarrierPlanes::mass_coefficient;
      return splat<Real>(stage.volume_strength * views.maxima[which]);
    };
    const auto factors = Scheme::damping(damped, strength(CarrierPlanes::tracer_coefficient),
                                         strength(CarrierPlanes::mass_coefficient));
    sums.forcing[0] += Scheme::dissipation(phi, own[CarrierPlanes::mass_variable], factors);

    site.template for_each_end<Axis>([&](Real lift, int face) INLINED {
      const auto out = site.template across<CarrierPlanes::count>(carrier, 0, face);
      const Real out_phi = site.template across<1>(views.concentrations, index, face)[0];
      const Real out_value = StoresRoots ? site.template across<1>(carried, carried_plane, face)[0] : out_phi;
      accumulate(
          derivative, lift,
          difference(Scheme::differentiated(out_value, out[CarrierPlanes::flow]),
                     Scheme::differentiated(site.at(carried.own, carried_plane), own[CarrierPlanes::flow])));
      const auto penalty = [&](int k)
                               INLINED { return stage.interface_strength * abs(lift) * max(own[k], out[k]); };
      const Real moved = penalty(CarrierPlanes::mass_coefficient) *
                         (out[CarrierPlanes::mass_variable] - own[CarrierPlanes::mass_variable]);
      sums.forcing[0] +=
          Scheme::interface_dissipation(phi, out_phi, penalty(CarrierPlanes::tracer_coefficient), moved);
    });
    sums.divergence[0] += Scheme::divergence(phi, own[CarrierPlanes::flow], derivative);
    if (views.tracer.diffusivity > 0)
      sums.forcing[0] += site.template derivative<Axis, 1>(stage.tracer_fluxes.along(Axis), index)[0];
  }
};

}  // namespace billow
