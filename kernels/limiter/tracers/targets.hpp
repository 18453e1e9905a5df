#pragma once

#include "kernels/limiter/tracers/tracer_faces.hpp"

namespace billow {

/// Finds the high-order flux of a tracer through the face after each node of a line, less M (φ + φ_next)/2
/// for its flux of mass M. What is left vanishes for a constant φ, and so can be put on the limited flux of
/// mass. It is not a number where the face's stencil reaches across a shore. The first site of each line does
/// all of it.
template <class Space, class Real>
struct FindTargets {
  using Line = Site<Space::axes, Real>;
  /// Fluid below this fraction of its line's greatest depth counts as dry. A film on a crust can hold so
  /// large a φ that its rounding would spoil the running sum.
  static constexpr double least_depth = 1e-6;

  TracerViews views;

  BILLOW_INLINE void operator()(const Line& site) const {
    for_each_axis<Space::axes>([&](auto axis) INLINED {
      if (site.place(axis) == 0) sum_along<decltype(axis)::value>(site);
    });
  }

  template <int Axis>
  BILLOW_INLINE void sum_along(const Line& first) const {
    const MeshViews& mesh = first.mesh;
    const int index = views.tracer.index;
    const auto position = [&](int place) INLINED { return first.position + place * first.stride(Axis); };
    const auto mass_flux = [&](int place) INLINED {
      return dot<momentum>(mesh.metric_at<Real, Space>(position(place)).normal[Axis],
                           views.stage.input.own.load<Real, momentum + Space::components>(position(place)));
    };
    const auto diffusion = [&](int place) INLINED {
      return views.tracer.diffusivity > 0 ? views.stage.tracer_fluxes.at<Real>(Axis, position(place), index)
                                          : Real{};
    };
    // The values at a shore drop out of the running sum further on, so any number serves for them.
    const auto or_zero = [](Real value) INLINED { return is_number(value) ? value : Real{}; };
    const auto depth = [&](int place)
                           INLINED { return views.stage.input.own.at<Real>(position(place), mass); };
    Real strength{};
    Real thinnest{};
    for (int place = 0; place < mesh.layout.nodes; ++place) {
      strength = max(abs(mass_flux(place)), strength);
      if (views.may_dry) thinnest = max(least_depth * depth(place), thinnest);
    }
    strength *= min(views.stage.volume_strength, dissipation_cap);
    const auto phi_at = [&](int place) INLINED {
      return depth(place) > thinnest ? views.concentrations.own.at<Real>(position(place), index) : Real{};
    };

    Real moved = mass_flux(0);
    Real carried = moved * phi_at(0) - or_zero(diffusion(0));
    for (int place = 0; place + 1 < mesh.layout.nodes; ++place) {
      const Real phi = phi_at(place);
      const Real own_flux = mass_flux(place);
      const Stencil& stencil = mesh.sbp.at(Axis, place);
      mesh.sbp.for_each_entry(stencil.band, [&](double derivative, double damping, int other) INLINED {
        derivative *= stencil.weight;
        damping *= stencil.weight;
        const Real flux = mass_flux(other);
        const Real other_phi = phi_at(other);
        moved += derivative * flux;
        carried += derivative *
                       (0.5 * (flux * (other_phi + phi) + own_flux * other_phi) - or_zero(diffusion(other))) -
                   damping * strength * other_phi;
      });
      Real target = carried - 0.5 * moved * (phi + phi_at(place + 1));
      if (views.may_dry) {
        const Stretch read = mesh.sbp.read_by(Axis, {place, place + 2});
        Real shallowest = splat<Real>(HUGE_VAL);
        Real deepest{};
        for (int other = read.begin; other < read.end; ++other) {
          shallowest = is_number(diffusion(other)) ? min(depth(other), shallowest) : Real{};
          deepest = max(depth(other), deepest);
        }
        target =
            ((shore_ratio * shallowest <= deepest) | (shallowest <= thinnest)) ? splat<Real>(NAN) : target;
      }
      views.targets.at<Real>(position(place), TracerTargets::target(Axis)) = target;
    }
  }
};

}  // namespace billow
