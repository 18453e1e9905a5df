#pragma once

#include "kernels/terms/tracers/tracer_views.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// One tracer's stage without a limiter. Its F is that of a velocity without the pressure. With U = a · u,
///
///     in a state of roots, with q = √ρ φ    F = [U ∂q + ∂(q U)]/2
///     in a conserved state                  F = [∂(φ ρU) + φ ∂(ρU) + ρU ∂φ]/2
///
/// Besides its own Z, with g = φ, the tracer goes where the dissipation moves mass. With g₁, Γ₁ and the
/// interface's penalty P₁ those of the mass, that adds Γ₁ [φ S g₁ + S(φ g₁) − g₁ S φ]/4w + P₁ (φ + φ_out)/2.
/// Then ∫ρφ is conserved, a constant φ stays constant, and ∫ρφ² never grows.
template <int Axes, class Real, bool StoresRoots>
struct CarryTracer {
  TracerViews views;

  struct Sums {
    Real twice_divergence{}, forcing{}, mass_forcing{};
  };

  BILLOW_INLINE void operator()(const Site<Axes, Real>& site) const {
    const Stage& stage = views.stage;
    const FieldView& sources = stage.sources.values;
    const int plane = views.tracer.plane;
    Sums sums;
    for_each_axis<Axes>([&](auto axis) INLINED { add_axis<decltype(axis)::value>(site, sums); });
    const Real inverse_volume = site.mesh.template inverse_volume_at<Real, Axes>(site.position);
    Real rate = sums.forcing * inverse_volume;
    if (sources.is_present()) rate += site.at(sources, plane);
    if constexpr (StoresRoots) {
      const Real mass_rate =
          sums.mass_forcing * inverse_volume + (sources.is_present() ? site.at(sources, mass) : Real{});
      rate = (rate - 0.5 * site.at(views.concentrations.own, views.tracer.index) * mass_rate) *
             reciprocal(site.at(stage.input.own, mass));
    }
    rate -= 0.5 * sums.twice_divergence * inverse_volume;
    const Vec<Real, 1> own{site.at(stage.input.own, plane)};
    Vec<Real, 1> from_bases{};
    stage.add_bases(site.position, own, from_bases, stage.base_count, 1, plane);
    site.at(stage.output, plane) =
        stage.step * site.live() * rate + from_bases[0] + stage.input_weight * own[0];
  }

  template <int Axis>
  BILLOW_INLINE void add_axis(const Site<Axes, Real>& site, Sums& sums) const {
    const Stage& stage = views.stage;
    const int index = views.tracer.index;
    const FieldWithHalo carrier = views.carrier.along(Axis);
    const FieldWithHalo& carried = StoresRoots ? stage.input : views.concentrations;
    const int carried_plane = StoresRoots ? views.tracer.plane : index;
    const auto own = carrier.own.load<Real, Carrier::planes>(site.position);
    const Real phi = site.at(views.concentrations.own, index);
    // Twice F is ∂ of this, which is the same sum node by node.
    const auto product = [&](Real value, Real flow) INLINED {
      return value * (flow + own[Carrier::flow]) + (StoresRoots ? Real{} : phi * flow);
    };

    Real damped{};
    Real mass_damped{};
    Real both_damped{};
    site.template for_each_neighbour<Axis>([&](Real derivative, Real damping, const auto& read) INLINED {
      const Real other = read(views.concentrations.own, index);
      const Real of_mass = damping * read(carrier.own, Carrier::mass_variable);
      sums.twice_divergence += derivative * product(StoresRoots ? read(carried.own, carried_plane) : other,
                                                    read(carrier.own, Carrier::flow));
      damped += damping * other;
      mass_damped += of_mass;
      both_damped += of_mass * other;
    });
    const auto strength = [&](int plane) INLINED {
      const int lanes = site.mesh.layout.block_lanes;
      const Index which =
          (site.bundle * Axes + Axis) * Carrier::coefficients + plane - Carrier::mass_coefficient;
      const double& first = views.maxima[which * lanes];
      return stage.volume_strength * (lanes > 1 ? as<Real>(first) : splat<Real>(first));
    };
    sums.mass_forcing += strength(Carrier::mass_coefficient) * mass_damped;
    sums.forcing += strength(Carrier::tracer_coefficient) * damped +
                    0.5 * strength(Carrier::mass_coefficient) *
                        (phi * mass_damped + both_damped - own[Carrier::mass_variable] * damped);

    site.template for_each_end<Axis>([&](Real lift, int face) INLINED {
      const auto out = site.template across<Carrier::planes>(carrier, 0, face);
      const Real out_phi = site.template across<1>(views.concentrations, index, face)[0];
      const Real out_value = StoresRoots ? site.template across<1>(carried, carried_plane, face)[0] : out_phi;
      sums.twice_divergence += lift * (product(out_value, out[Carrier::flow]) -
                                       product(site.at(carried.own, carried_plane), own[Carrier::flow]));
      const auto penalty = [&](int k)
                               INLINED { return stage.interface_strength * abs(lift) * max(own[k], out[k]); };
      const Real moved =
          penalty(Carrier::mass_coefficient) * (out[Carrier::mass_variable] - own[Carrier::mass_variable]);
      sums.mass_forcing += moved;
      sums.forcing += penalty(Carrier::tracer_coefficient) * (out_phi - phi) + 0.5 * moved * (phi + out_phi);
    });
    if (views.tracer.diffusivity > 0)
      sums.forcing += site.template derivative<Axis, 1>(views.diffusion.along(Axis), index)[0];
  }
};

/// Adds what CarryTracer passes through an open boundary to that node's sums. That is what is left at the end
/// of a line when its rates are integrated.
struct CountTracerOutflow {
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryViews& boundary = views.boundary;
    const BoundaryNode node{views.stage.mesh, boundary, index};
    if (node.is_mirror()) return;
    const int tracer = views.tracer.index;
    const auto own = views.carrier.along(node.axis).own.load<double, Carrier::planes>(node.position);
    const auto out = node.read<Carrier::planes>(views.carrier.halo);
    const double phi = views.concentrations.own.at(node.position, tracer);
    const double out_phi = node.at(views.concentrations.halo, tracer);

    double flux = 0.25 * (own[Carrier::flow] + out[Carrier::flow]) * (phi + out_phi);
    if (views.stores_roots) flux *= node.at(boundary.inner, mass) * node.at(boundary.exterior, mass);
    if (views.tracer.diffusivity > 0)
      flux -= 0.5 *
              (views.diffusion.at(node.axis, node.position, tracer) + node.at(views.diffusion.halo, tracer));
    const auto penalty = [&](int k)
                             INLINED { return 0.5 * views.stage.interface_strength * max(own[k], out[k]); };
    const double moved =
        penalty(Carrier::mass_coefficient) * (out[Carrier::mass_variable] - own[Carrier::mass_variable]);
    const double dissipated =
        penalty(Carrier::tracer_coefficient) * (out_phi - phi) + 0.5 * moved * (phi + out_phi);
    views.outflows[index * boundary.inner.planes + views.tracer.plane] +=
        views.outflow_weight * node.width() * (node.sign * flux - dissipated);
  }
};

}  // namespace billow
