#pragma once

#include "kernels/transport/transport.hpp"

namespace billow {

/// A tracer's stage without a limiter. Its F is that of a velocity without the pressure:
///   gas, with q = rφ    F = [U ∂q + ∂(q U)]/2
///   water               F = [∂(φ hU) + φ ∂(hU) + hU ∂φ]/2
/// Besides its own Z, with g = φ, it goes where the dissipation moves mass. With g₁, Γ₁ and the interface
/// term P₁ those of mass, that adds Γ₁ [φ S g₁ + S(φ g₁) − g₁ S φ]/4w + P₁ (φ + φ_out)/2. Then ∫ρφ is
/// conserved, a constant φ stays constant, and ∫ρφ² never grows.
template <class Variables, class Real>
struct CarryTracer {
  static constexpr int dimension = Variables::dimension;
  static constexpr bool has_roots = HasRoots<Variables>;

  TransportViews views;

  struct Sums {
    Real split{}, forcing{}, mass_forcing{};
  };

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    const Stage& stage = views.stage;
    const int plane = views.tracer.plane;
    Sums sums;
    for_each_axis<axes<dimension>>([&](auto axis) INLINED { add_axis<decltype(axis)::value>(site, sums); });
    const Real inverse_volume = site.mesh.template metric<Real, dimension>(site.offset).inverse_volume;
    Real rate = sums.forcing * inverse_volume;
    if (stage.source.size() > 0) rate += site.at(stage.source, plane);
    if constexpr (has_roots) {
      const Real mass =
          sums.mass_forcing * inverse_volume + (stage.source.size() > 0 ? site.at(stage.source, 0) : Real{});
      rate =
          (rate - 0.5 * site.at(views.diffusing, plane) * mass) * reciprocal(site.at(stage.input.values, 0));
    }
    rate -= 0.5 * sums.split * inverse_volume;
    const Real own = site.at(stage.input.values, plane);
    site.at(stage.output, plane) =
        stage.step * site.live() * rate + stage.from_bases(site, plane, own) + stage.input_weight * own;
  }

  template <int Axis>
  BILLOW_INLINE void add_axis(const Site<Real>& site, Sums& sums) const {
    const Stage& stage = views.stage;
    const Layout& layout = site.mesh.layout;
    const int plane = views.tracer.plane;
    const StateWithGhosts carrier = views.carrier.along(Axis, layout);
    const StateWithGhosts carried = has_roots ? stage.input : views.g();
    const auto own = site.mesh.template load<Real, Carrier::planes>(carrier.values, site.offset);
    const Real phi = site.at(views.diffusing, plane);
    // Twice F is ∂ of this, which is the same sum node by node.
    const auto product = [&](Real value, Real flow) INLINED {
      return value * (flow + own[Carrier::flow]) + (has_roots ? Real{} : phi * flow);
    };

    Real damped{};
    Real mass_damped{};
    Real both_damped{};
    site.template neighbours<Axis>([&](Real derivative, Real damping, const auto& read) INLINED {
      const Real other = read(views.diffusing, plane);
      const Real mass = damping * read(carrier.values, Carrier::mass_variable);
      sums.split += derivative * product(has_roots ? read(carried.values, plane) : other,
                                         read(carrier.values, Carrier::flow));
      damped += damping * other;
      mass_damped += mass;
      both_damped += mass * other;
    });
    const auto strength = [&](int k) INLINED {
      const double& first = views.maxima(((site.pack * axes<dimension> + Axis) * 2 + k) * layout.block_lanes);
      return stage.volume_strength * (layout.block_lanes > 1 ? as<Real>(first) : splat<Real>(first));
    };
    sums.mass_forcing += strength(0) * mass_damped;
    sums.forcing +=
        strength(1) * damped +
        0.5 * strength(0) * (phi * mass_damped + both_damped - own[Carrier::mass_variable] * damped);

    site.template ends<Axis>([&](Real lift, int side) INLINED {
      const auto out = site.template twins<Carrier::planes>(carrier, 0, side);
      const Real out_phi = site.template twins<1>(views.g(), plane, side)[0];
      const Real out_value = has_roots ? site.template twins<1>(carried, plane, side)[0] : out_phi;
      sums.split += lift * (product(out_value, out[Carrier::flow]) -
                            product(site.at(carried.values, plane), own[Carrier::flow]));
      const auto penalty = [&](int k)
                               INLINED { return stage.interface_strength * abs(lift) * max(own[k], out[k]); };
      const Real mass =
          penalty(Carrier::mass_coefficient) * (out[Carrier::mass_variable] - own[Carrier::mass_variable]);
      sums.mass_forcing += mass;
      sums.forcing += penalty(Carrier::tracer_coefficient) * (out_phi - phi) + 0.5 * mass * (phi + out_phi);
    });
    if (views.tracer.diffusivity > 0)
      sums.forcing += site.template derivative<Axis, 1>(views.fluxes.along(Axis, layout), plane)[0];
  }
};

/// Adds what CarryTracer passes through an open side to that node's sums: the terms at the end of a line that
/// are left when its rates are integrated.
template <class Variables>
struct CountTracerOutflow {
  TransportViews views;
  BoundaryViews boundary;

  BILLOW_INLINE void operator()(Index index) const {
    const SideNode<Variables::dimension> node{boundary, index};
    if (node.reflects()) return;
    const Layout& layout = boundary.mesh.layout;
    const int plane = views.tracer.plane;
    Vec<double, Carrier::planes> own;
    for (int k = 0; k < own.size; ++k) own[k] = views.carrier.at<double>(layout, node.axis, node.offset, k);
    const auto out = node.template read<Carrier::planes>(views.carrier.ghosts);
    const double phi = views.diffusing(node.offset + plane * layout.variable_stride);
    const double out_phi = views.diffusing_ghosts(node.slot(plane));

    double flux = 0.25 * (own[Carrier::flow] + out[Carrier::flow]) * (phi + out_phi);
    if constexpr (HasRoots<Variables>) flux *= boundary.edges(node.slot(0)) * boundary.ghosts(node.slot(0));
    if (views.tracer.diffusivity > 0)
      flux -= 0.5 * (views.fluxes.at<double>(layout, node.axis, node.offset, plane) +
                     views.fluxes.ghosts(node.slot(plane)));
    const auto penalty = [&](int k)
                             INLINED { return 0.5 * views.stage.interface_strength * max(own[k], out[k]); };
    const double mass =
        penalty(Carrier::mass_coefficient) * (out[Carrier::mass_variable] - own[Carrier::mass_variable]);
    const double dissipated =
        penalty(Carrier::tracer_coefficient) * (out_phi - phi) + 0.5 * mass * (phi + out_phi);
    views.outflows(index * layout.stored + plane) +=
        views.outflow_weight * node.width() * (node.sign * flux - dissipated);
  }
};

}  // namespace billow
