#pragma once

#include "kernels/transport/transport.hpp"

namespace billow {

/// The high-order flux of a limited tracer through the face after each node of a line, less M (φ + φ_next)/2
/// for its flux of mass M. What is left vanishes for a constant φ, and so can be put on the limited flux of
/// mass. It is not a number where the face's stencil reaches across a shore.
template <int Dim, class Real>
struct TracerTargets {
  /// Water below this share of its line's greatest depth counts as dry. A film on a crust can hold so large a
  /// φ that its rounding would spoil the running sum.
  static constexpr double least_depth = 1e-6;

  TransportViews views;

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    if (site.column == 0) walk<0>(site);
    if constexpr (Dim > 1) {
      if (site.j == 0) walk<1>(site);
    }
  }

  template <int Axis>
  BILLOW_INLINE void walk(const Site<Real>& first) const {
    const MeshViews& mesh = first.mesh;
    const int plane = views.tracer.plane;
    const auto site_at = [&](int node) INLINED {
      return Site<Real>{mesh, first.pack, Axis == 0 ? node : first.column, Axis == 0 ? first.j : node};
    };
    const auto mass_flux = [&](const Site<Real>& site) INLINED {
      return along(mesh.metric<Real, Dim>(site.offset).normal[Axis],
                   mesh.load<Real, Dim + 1>(views.stage.input.values, site.offset));
    };
    const auto diffusion = [&](const Site<Real>& site) INLINED {
      return views.tracer.diffusivity > 0 ? views.fluxes.at<Real>(mesh.layout, Axis, site.offset, plane)
                                          : Real{};
    };
    // The terms of a shore drop out of the running sum further on, so any number serves for them.
    const auto or_zero = [](Real value) INLINED { return is_number(value) ? value : Real{}; };
    const auto depth = [&](const Site<Real>& site) INLINED { return site.at(views.stage.input.values, 0); };
    Real strength{};
    Real thinnest{};
    for (int node = 0; node < mesh.layout.nodes; ++node) {
      strength = max(abs(mass_flux(site_at(node))), strength);
      if (views.may_dry) thinnest = max(least_depth * depth(site_at(node)), thinnest);
    }
    strength *= min(views.stage.volume_strength, dissipation_cap);
    const auto phi_at = [&](const Site<Real>& site) INLINED {
      return depth(site) > thinnest ? site.at(views.diffusing, plane) : Real{};
    };

    Real mass = mass_flux(first);
    Real tracer = mass * phi_at(first) - or_zero(diffusion(first));
    for (int node = 0; node + 1 < mesh.layout.nodes; ++node) {
      const Site<Real> site = site_at(node);
      const Real phi = phi_at(site);
      const Real own_flux = mass_flux(site);
      const Row& row = mesh.row(Axis, node);
      for (int k = 0; k < row.band.count; ++k) {
        const Site<Real> other = site_at(row.band.first + k);
        const double derivative = row.weight * mesh.coefficients(row.band.start + 2 * k);
        const double damping = row.weight * mesh.coefficients(row.band.start + 2 * k + 1);
        const Real flux = mass_flux(other);
        const Real other_phi = phi_at(other);
        mass += derivative * flux;
        tracer += derivative *
                      (0.5 * (flux * (other_phi + phi) + own_flux * other_phi) - or_zero(diffusion(other))) -
                  damping * strength * other_phi;
      }
      Real target = tracer - 0.5 * mass * (phi + phi_at(site_at(node + 1)));
      if (views.may_dry) {
        const Stretch stencil = mesh.read_by(Axis, {node, node + 2});
        Real shallowest = splat<Real>(HUGE_VAL);
        Real deepest{};
        for (int other = stencil.begin; other < stencil.end; ++other) {
          shallowest = is_number(diffusion(site_at(other))) ? min(depth(site_at(other)), shallowest) : Real{};
          deepest = max(depth(site_at(other)), deepest);
        }
        target =
            ((shore_ratio * shallowest <= deepest) | (shallowest <= thinnest)) ? splat<Real>(NAN) : target;
      }
      site.at(views.targets, Axis) = target;
    }
  }
};

}  // namespace billow
