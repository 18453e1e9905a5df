#pragma once

// With a limiter, a tracer's stage is flux-corrected transport (Zalesak 1979) on the mass that the flow's
// stage has moved. At low order the tracer rides on that mass from upwind: first on its low-order flux, which
// gives φᴸ, and then with φᴸ on the rest. Neither part takes more from a node than it has, so neither makes a
// new extreme. Its kernels run in this order:
//
//   FindTargets    targets.hpp        the high-order flux through each face
//   FindLowTracer  low_order.hpp      φᴸ
//   FindAllowed    limited_tracer.hpp the fractions of the rest of the high-order flux that each node allows
//   LimitTracer    limited_tracer.hpp the output
//
// The lanes of a limited stage are always different blocks.

#include "kernels/physics/limiting.hpp"
#include "kernels/terms/gradient.hpp"
#include "kernels/terms/tracers/tracer_views.hpp"

namespace billow {

/// The planes of TracerViews::bounds.
struct TracerBounds {
  enum Plane {
    low,      ///< This is φᴸ. Where a node is dry, it is not a number.
    inflow,   ///< The node allows this fraction of what would enter beyond the low-order flux,
    outflow,  ///< and this fraction of what would leave.
    planes
  };
};

/// TracerViews::targets has two planes for each axis.
struct TracerTargets {
  /// This has the high-order flux through the face after each node, as FindTargets describes it.
  BILLOW_INLINE static int target(int axis) { return 2 * axis; }
  /// At the end of a line, this has the flux that has left the block.
  BILLOW_INLINE static int passed(int axis) { return 2 * axis + 1; }
};

/// One face of a node's subcell. Its fluxes are counted out of the node, times step/𝒥w.
template <int Axes, class Real>
struct TracerFace {
  const TracerViews& views;
  const Site<Axes, Real>& site;
  int face;
  bool is_inner;  ///< The next node is in the same block,
  Index next;     ///< and has this position.
  Real factor;    ///< This is σ step/𝒥w.
  Real low_mass, extra_mass;

  /// Returns N planes of the next node, from `plane` on.
  template <int N = 1>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> beyond(const FieldWithHalo& field, int plane) const {
    if (!is_inner)
      return trace_across<Axes, Real, N>(field, site.mesh, site.bundle, face,
                                         site.shape().line(face / 2, {site.column, site.row}), plane);
    return field.own.from_plane(plane).template load<Real, N>(next);
  }

  struct Fluxes {
    Real low;    ///< This is the tracer's low-order flux.
    Real extra;  ///< This is what its high-order flux has beyond that.
  };
  /// `next_low` is φᴸ of the next node.
  [[nodiscard]] BILLOW_INLINE Fluxes fluxes(Real next_low) const {
    const int axis = face / 2;
    const int index = views.tracer.index;
    const Real phi = site.at(views.concentrations.own, index);
    const Real next_phi = beyond(views.concentrations, index)[0];
    // Mass that comes from beyond a dry boundary has no φ of its own, and takes the node's.
    const Real riding =
        ((extra_mass <= 0) & is_number(next_low)) ? next_low : site.at(views.bounds.own, TracerBounds::low);
    Fluxes result{};
    result.low =
        low_mass * (low_mass > 0 ? phi : next_phi) + extra_mass * (is_number(riding) ? riding : Real{});

    const Real moved = low_mass + extra_mass;
    // Across an interface φ differs so little that upwind is high-order.
    Real high = moved * (moved > 0 ? phi : next_phi);
    if (is_inner) {
      const Index before = face % 2 == 0 ? next : site.position;
      high = 0.5 * moved * (phi + next_phi) +
             factor * views.targets.at<Real>(before, TracerTargets::target(axis));
    } else if (views.tracer.diffusivity > 0) {
      const FieldWithHalo diffusion = views.stage.tracer_fluxes.along(axis);
      high -= 0.5 * factor * (site.at(diffusion.own, index) + beyond(diffusion, index)[0]);
    }
    result.extra = high - result.low;
    if (!views.may_dry) return result;

    const Real depth = min(site.at(views.stage.input.own, mass), beyond(views.stage.input, mass)[0]);
    Real at_shore{};
    if (views.tracer.diffusivity > 0)
      at_shore = abs(factor) * views.tracer.diffusivity * depth * conductance() * (phi - next_phi);
    result.extra = (is_number(result.extra) & (depth > 0)) ? result.extra : at_shore;
    return result;
  }

  /// Returns the face's area over the distance between its nodes, for a diffusive flux of two points. The
  /// nodes of an interface count as one subcell apart.
  [[nodiscard]] BILLOW_INLINE Real conductance() const {
    const int axis = face / 2;
    const int plane = views.conductance_plane();
    const FieldWithHalo diffusion = views.stage.tracer_fluxes.along(axis);
    const Real at_interface = min(site.at(diffusion.own, plane), abs(beyond(diffusion, plane)[0]));
    if (!is_inner) return at_interface;
    const OperatorViews& sbp = site.mesh.sbp;
    return at_interface * sbp.at(axis, 0).weight * sbp.at(axis, site.place(axis) + face % 2 - 1).inverse_gap;
  }
};

/// Calls visit(TracerFace) for each face of a site's subcell.
template <int Axes, class Real, class Visit>
BILLOW_INLINE void for_each_tracer_face(const TracerViews& views, const Site<Axes, Real>& site,
                                        const Visit& visit) {
  const Real inverse_volume = site.mesh.template inverse_volume_at<Real, Axes>(site.position);
  unrolled<2 * Axes>([&](int face) INLINED {
    const int axis = face / 2;
    const int sign = 2 * (face % 2) - 1;
    const int place = site.place(axis);
    const Real factor = sign * 2 * site.mesh.sbp.at(axis, place).lift * views.stage.step * inverse_volume;
    const auto moved = [&](int plane) INLINED {
      return factor * views.stage.mass_fluxes.at<Real>(axis, site.position, plane + face % 2);
    };
    visit(TracerFace<Axes, Real>{views, site, face,
                                 place + sign >= 0 && place + sign < site.mesh.layout.nodes,
                                 site.position + sign * site.stride(axis), factor,
                                 moved(MassFluxes::low_order), moved(MassFluxes::extra)});
  });
}

}  // namespace billow
