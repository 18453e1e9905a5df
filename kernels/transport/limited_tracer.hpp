#pragma once

// A tracer's stage with a limiter: flux-corrected transport (Zalesak 1979) on the mass that the flow's stage
// has moved. Low-order, the tracer rides on that mass from upwind: first on its low-order flux, which gives
// φᴸ, and then with φᴸ on the rest. Neither part takes more from a node than it has, so neither makes a new
// extreme. The lanes of a limited stage are always different blocks.

#include "kernels/transport/transport.hpp"

namespace billow {

/// The planes of TransportViews::bounds. Where a node is dry, φᴸ is not a number.
struct TracerBounds {
  enum Plane {
    low,
    gain,
    loss,
    planes
  };  ///< φᴸ, and the shares that it can afford of what enters and leaves.
};

/// The high-order flux through the face after each node of a line, less M (φ + φ_next)/2 for its flux of mass
/// M. What is left vanishes for a constant φ, and so can be put on the limited flux of mass.
template <int Dim, class Real>
struct TracerTargets {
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
    Real strength{};
    for (int node = 0; node < mesh.layout.nodes; ++node)
      strength = max(abs(mass_flux(site_at(node))), strength);
    strength *= min(views.stage.volume_strength, dissipation_cap);

    Real mass = mass_flux(first);
    Real tracer = mass * first.at(views.diffusing, plane) - diffusion(first);
    for (int node = 0; node + 1 < mesh.layout.nodes; ++node) {
      const Site<Real> site = site_at(node);
      const Real phi = site.at(views.diffusing, plane);
      const Real own_flux = mass_flux(site);
      const Row& row = mesh.row(Axis, node);
      for (int k = 0; k < row.band.count; ++k) {
        const Site<Real> other = site_at(row.band.first + k);
        const double derivative = row.weight * mesh.coefficients(row.band.start + 2 * k);
        const double damping = row.weight * mesh.coefficients(row.band.start + 2 * k + 1);
        const Real flux = mass_flux(other);
        const Real other_phi = other.at(views.diffusing, plane);
        mass += derivative * flux;
        tracer += derivative * (0.5 * (flux * (other_phi + phi) + own_flux * other_phi) - diffusion(other)) -
                  damping * strength * other_phi;
      }
      site.at(views.targets, Axis) =
          tracer - 0.5 * mass * (phi + site_at(node + 1).at(views.diffusing, plane));
    }
  }
};

/// The faces of one node. Fluxes are counted out of it, times step/𝒥w.
template <int Dim, class Real>
struct TracerFaces {
  const TransportViews& views;
  const Site<Real>& site;

  struct Face {
    const Site<Real>& site;
    int side;
    bool is_inner;
    Index beyond;  ///< The offset of the next node, if that is in the block.
    Real gain;     ///< σ step/𝒥w
    Real low_mass, extra_mass;

    template <int N>
    [[nodiscard]] BILLOW_INLINE Vec<Real, N> across(const StateWithGhosts& field, int plane) const {
      if (!is_inner) return site.template twins<N>(field, plane, side);
      return site.mesh.template load<Real, N>(field.values,
                                              beyond + plane * site.mesh.layout.variable_stride);
    }
  };

  template <class Visit>
  BILLOW_INLINE void each(const Visit& visit) const {
    const Layout& layout = site.mesh.layout;
    const Real inverse_volume = site.mesh.template metric<Real, Dim>(site.offset).inverse_volume;
    unrolled<2 * axes<Dim>>([&](int side) INLINED {
      const int axis = side / 2;
      const int sign = 2 * (side % 2) - 1;
      const int place = axis == 0 ? site.column : site.j;
      const Real gain = sign * 2 * site.mesh.row(axis, place).lift * views.stage.step * inverse_volume;
      const auto mass = [&](int plane) INLINED {
        return gain * views.carrier.at<Real>(layout, axis, site.offset, plane + side % 2);
      };
      visit(Face{site, side, place + sign >= 0 && place + sign < layout.nodes,
                 site.offset + sign * (axis == 0 ? layout.column_stride : layout.row_stride), gain,
                 mass(Carrier::low), mass(Carrier::extra)});
    });
  }

  /// The low-order flux of the tracer, what the high-order flux has beyond that, and the neighbour's bounds.
  struct Fluxes {
    Real low, extra;
    Vec<Real, TracerBounds::planes> next;
  };
  template <int Planes>
  [[nodiscard]] BILLOW_INLINE Fluxes fluxes(const Face& face) const {
    const int plane = views.tracer.plane;
    const Real phi = site.at(views.diffusing, plane);
    const Real next_phi = face.template across<1>(views.g(), plane)[0];
    Fluxes result{};
    const auto bounds = face.template across<Planes>({views.bounds, views.bound_ghosts}, 0);
    for (int k = 0; k < Planes; ++k) result.next[k] = bounds[k];
    const Real riding =
        face.extra_mass > 0 ? site.at(views.bounds, TracerBounds::low) : bounds[TracerBounds::low];
    result.low = face.low_mass * (face.low_mass > 0 ? phi : next_phi) +
                 face.extra_mass * (is_number(riding) ? riding : Real{});

    const int axis = face.side / 2;
    const Real mass = face.low_mass + face.extra_mass;
    Real high = mass * (mass > 0 ? phi : next_phi);  // Twins differ so little that upwind is high-order.
    if (face.is_inner) {
      const Index before = face.side % 2 == 0 ? face.beyond : site.offset;
      high = 0.5 * mass * (phi + next_phi) +
             face.gain * site.mesh.template load<Real, axes<Dim>>(views.targets, before)[axis];
    } else if (views.tracer.diffusivity > 0) {
      const StateWithGhosts field = views.fluxes.along(axis, site.mesh.layout);
      high -= 0.5 * face.gain * (site.at(field.values, plane) + face.template across<1>(field, plane)[0]);
    }
    result.extra = high - result.low;
    return result;
  }
};

/// φᴸ, as a mean of what stays and what enters, which rounding cannot take out of their range.
template <int Dim, class Real>
struct LowTracer {
  TransportViews views;

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    const Real phi = site.at(views.diffusing, views.tracer.plane);
    Real staying = site.at(views.stage.input.values, 0);
    Real entering{};
    Real brought{};
    TracerFaces<Dim, Real>{views, site}.each([&](const auto& face) INLINED {
      const Real inflow = max(-face.low_mass, Real{});
      staying -= max(face.low_mass, Real{});
      entering += inflow;
      brought += inflow * face.template across<1>(views.g(), views.tracer.plane)[0];
    });
    staying = max(staying, Real{});
    site.at(views.bounds, TracerBounds::low) = (staying * phi + brought) / (staying + entering);
  }
};

/// Beyond a side, φᴸ is the out state's, and anything can be afforded.
struct TracerBoundSides {
  TransportViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const Layout& layout = views.stage.mesh.layout;
    const Index start = index / layout.rows * layout.stored * layout.rows + index % layout.rows;
    const double phi = views.diffusing_ghosts(start + Index{views.tracer.plane} * layout.rows);
    const bool is_wet = views.stage.input.ghosts(start) > 0;
    for (int k = 0; k < TracerBounds::planes; ++k)
      views.bound_ghosts(start + Index{k} * layout.rows) = k != TracerBounds::low ? 1 : (is_wet ? phi : NAN);
  }
};

/// With `Finishes`, the stage itself; before that, what each node can afford.
template <int Dim, class Real, bool Finishes>
struct LimitTracer {
  TransportViews views;

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    const Stage& stage = views.stage;
    const TracerFaces<Dim, Real> faces{views, site};
    Real mass = site.at(stage.input.values, 0);
    Real amount = site.at(stage.input.values, views.tracer.plane);
    const Real own = site.at(views.bounds, TracerBounds::low);
    Real lowest = min(own, splat<Real>(HUGE_VAL));
    Real highest = max(own, splat<Real>(-HUGE_VAL));
    Real entering{};
    Real leaving{};
    faces.each([&](const auto& face) INLINED {
      const auto [low, extra, next] = faces.template fluxes < Finishes ? TracerBounds::planes : 1 > (face);
      mass -= face.low_mass + face.extra_mass;
      amount -= low;
      lowest = min(next[TracerBounds::low], lowest);
      highest = max(next[TracerBounds::low], highest);
      entering += max(-extra, Real{});
      leaving += max(extra, Real{});
      if constexpr (Finishes) {
        amount -=
            extra * (extra > 0 ? min(site.at(views.bounds, TracerBounds::loss), next[TracerBounds::gain])
                               : min(site.at(views.bounds, TracerBounds::gain), next[TracerBounds::loss]));
      }
    });
    const Real floor = min(lowest, splat<Real>(views.tracer.lowest));
    const Real ceiling = max(highest, splat<Real>(views.tracer.highest));
    if constexpr (Finishes) {
      finish(site, mass, amount, floor, ceiling);
    } else {
      const Real rough = roughness(site, ceiling - floor);
      const Real room_above = max(mass * (ceiling + rough * (highest - ceiling)) - amount, Real{});
      const Real room_below = max(amount - mass * (floor + rough * (lowest - floor)), Real{});
      site.at(views.bounds, TracerBounds::gain) = is_number(own) ? affordable(room_above, entering) : Real{};
      site.at(views.bounds, TracerBounds::loss) = is_number(own) ? affordable(room_below, leaving) : Real{};
    }
  }

  /// Rises from 0 to 1 as |S φ| goes from 1% to 2% of Σ|S| times the tracer's range.
  [[nodiscard]] BILLOW_INLINE Real roughness(const Site<Real>& site, Real range) const {
    Real worst{};
    for_each_axis<axes<Dim>>([&](auto axis) INLINED {
      Real wiggle{};
      Real scale{};
      site.template neighbours<decltype(axis)::value>(
          [&](Real /*derivative*/, Real damping, const auto& read) INLINED {
            wiggle += damping * read(views.diffusing, views.tracer.plane);
            scale += abs(damping);
          });
      worst = max(within(1, 100 * abs(wiggle) / (scale * range) - 1), worst);
    });
    return worst;
  }

  /// In a node that has all but drained, φ is a quotient of two rounding errors, and must be held in range.
  BILLOW_INLINE void finish(const Site<Real>& site, Real mass, Real amount, Real floor, Real ceiling) const {
    const Stage& stage = views.stage;
    const int plane = views.tracer.plane;
    if (stage.source.size() > 0) {
      const Real gained = stage.step * site.at(stage.source, 0);
      const Real added = stage.step * site.at(stage.source, plane);
      const Real before = min(max(concentration(amount, mass), floor), ceiling);
      const Real left = max(mass, Real{}) + gained;
      const Real after = left > 0 ? (before * max(mass, Real{}) + added) / left : splat<Real>(NAN);
      floor = min(after, floor);
      ceiling = max(after, ceiling);
      amount += added;
    }
    const Real final_mass = site.at(stage.output, 0);
    const Real result = amount + stage.from_bases(site, plane, amount);
    const Real held = min(ceiling * final_mass, max(floor * final_mass, result));
    site.at(stage.output, plane) = final_mass > 0 ? held : Real{};
  }
};

}  // namespace billow
