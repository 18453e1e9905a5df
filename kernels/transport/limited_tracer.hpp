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

/// TransportViews::targets has a plane of TracerTargets for each axis. From this plane on it has one more for
/// each: at the end of a line, the flux that has left the block.
constexpr int passed_plane = 2;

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
    // Mass that comes from beyond a dry side has no φ of its own, and takes the node's.
    const Real beyond = bounds[TracerBounds::low];
    const Real riding =
        ((face.extra_mass <= 0) & is_number(beyond)) ? beyond : site.at(views.bounds, TracerBounds::low);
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
    if (!views.may_dry) return result;

    const Real depth =
        min(site.at(views.stage.input.values, 0), face.template across<1>(views.stage.input, 0)[0]);
    Real at_shore{};
    if (views.tracer.diffusivity > 0)
      at_shore = abs(face.gain) * views.tracer.diffusivity * depth * conductance(face) * (phi - next_phi);
    result.extra = (is_number(result.extra) & (depth > 0)) ? result.extra : at_shore;
    return result;
  }

  /// The area of a face over the distance between its nodes, for a diffusive flux of two points. Twins count
  /// as one subcell apart.
  [[nodiscard]] BILLOW_INLINE Real conductance(const Face& face) const {
    const MeshViews& mesh = site.mesh;
    const int axis = face.side / 2;
    const StateWithGhosts field = views.fluxes.along(axis, mesh.layout);
    const Real between_twins = min(site.at(field.values, TransportViews::conductance),
                                   abs(face.template across<1>(field, TransportViews::conductance)[0]));
    if (!face.is_inner) return between_twins;
    const int before = (axis == 0 ? site.column : site.j) + face.side % 2 - 1;
    return between_twins * mesh.row(axis, 0).weight * mesh.row(axis, before).inverse_gap;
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
    Real amount = holding(site, stage.input.values).dissolved;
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
        const Real granted =
            extra * (extra > 0 ? min(site.at(views.bounds, TracerBounds::loss), next[TracerBounds::gain])
                               : min(site.at(views.bounds, TracerBounds::gain), next[TracerBounds::loss]));
        amount -= granted;
        if (!face.is_inner && views.outflows.size() > 0)
          site.at(views.targets, passed_plane + face.side / 2) = (low + granted) * reciprocal(abs(face.gain));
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

  /// Rises from 0 to 1 as |S φ| goes from 1% to 2% of Σ|S| times the tracer's range. A shore is rough.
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
    if (views.may_dry) worst = is_at_shore<Dim>(site, views.stage.input) ? splat<Real>(1) : worst;
    return worst;
  }

  /// What a state's node holds of the tracer: in its fluid, and as a crust where its water has dried.
  struct Holding {
    Real dissolved, crust;
  };
  [[nodiscard]] BILLOW_INLINE Holding holding(const Site<Real>& site,
                                              const Array<const double>& state) const {
    const Real stored = site.at(state, views.tracer.plane);
    const auto is_wet = site.at(state, 0) > 0;
    return {is_wet ? stored : Real{}, is_wet ? Real{} : stored};
  }

  /// What the tracer's source adds to `mass` of fluid with the concentration `phi`, while the fluid's own
  /// source adds `poured`. In a film the source may be too stiff for the stage. Then it is scaled down, to
  /// bring the tracer at most half of the way to its balance. Tracers that react with each other share one
  /// slope, so what one loses the other still gains.
  [[nodiscard]] BILLOW_INLINE Real source_gain(const Site<Real>& site, Real mass, Real poured,
                                               Real phi) const {
    const Stage& stage = views.stage;
    const int plane = views.tracer.plane;
    const Real gain = stage.step * site.at(stage.source, plane);
    if (!views.sinks.damps_films()) return gain;
    const Real stiffness = -stage.step * site.at(views.sinks.slopes, plane);
    const Real depth = site.at(stage.input.values, 0);
    const Real least = min(mass, depth);
    const auto is_stiff = (least < views.sinks.film_depth) & (2 * stiffness > least);
    if (!any(is_stiff)) return gain;

    // A source that is about as stiff as the fluid's sink makes the tracer go along with the fluid. Then it
    // takes just the tracer of the fluid that there was to take, and the rest of it acts on what remains.
    const Real sink = -stage.step * site.at(stage.source, 0);
    const Real rest = gain + sink * site.at(views.diffusing, plane);
    const Real remaining = min(mass + poured, depth);
    const Real bulk = max(max(mass, depth), 2 * (stiffness - sink));
    const Real with_sink = poured * phi + (remaining > 0 ? rest * (remaining / bulk) : Real{});
    // Fluid that a source brings mixes with what the exchange gives, in proportion to the two.
    const Real rain = max(poured, Real{});
    const Real undiluted = rain * site.at(views.diffusing, plane);
    const Real alone = undiluted + (gain - undiluted) * ((0.5 * least + rain) / (stiffness + rain));
    return is_stiff ? (((sink > 0) & (2 * stiffness >= sink)) ? with_sink : alone) : gain;
  }

  /// In a node that has all but drained, φ is a quotient of two rounding errors, and must be held in range.
  /// That range is for what the flow has carried. Sources and crusts come on top of it.
  BILLOW_INLINE void finish(const Site<Real>& site, Real mass, Real amount, Real floor, Real ceiling) const {
    const Stage& stage = views.stage;
    const int plane = views.tracer.plane;
    const auto held = [&](Real value, Real fluid) INLINED {
      return ((fluid > 0) & (floor <= ceiling)) ? min(ceiling * fluid, max(floor * fluid, value)) : Real{};
    };
    const Real final_mass = site.at(stage.output, 0);
    Real carried = amount;
    Real crust = stage.input_weight * holding(site, stage.input.values).crust;
    for (int base = 0; base < max_bases; ++base) {
      if (base >= stage.base_count) break;
      const Holding earlier = holding(site, stage.bases[base]);
      carried += stage.weights[base] * (earlier.dissolved - amount);
      crust += stage.weights[base] * earlier.crust;
    }
    if (stage.source.size() == 0) {
      site.at(stage.output, plane) = held(carried, final_mass) + crust;
      return;
    }

    mass = max(mass, Real{});
    const Real poured = site.at(views.sinks.taken, 0);
    Real added = source_gain(site, mass, poured, concentration(held(amount, mass), mass));
    added = ((poured != 0) | (mass > 0)) ? added : Real{};
    site.at(views.sinks.taken, plane) = added;
    added *= stage.input_weight;
    Real result = held(carried, final_mass - stage.input_weight * poured) + added;
    // A sink that takes the tracer along with the last of the water leaves no crust of rounding errors.
    result = ((final_mass == 0) & (abs(result) < 1e-6 * abs(added))) ? Real{} : result;
    site.at(stage.output, plane) = result + crust;
  }
};

/// Adds what LimitTracer has passed through a side to that node's sums.
template <int Dim>
struct CountLimitedOutflow {
  TransportViews views;
  BoundaryViews boundary;

  BILLOW_INLINE void operator()(Index index) const {
    const SideNode<Dim> node{boundary, index};
    if (node.reflects()) return;
    const Layout& layout = boundary.mesh.layout;
    views.outflows(index * layout.stored + views.tracer.plane) +=
        views.outflow_weight * node.width() *
        views.targets(node.offset + (passed_plane + node.axis) * layout.variable_stride);
  }
};

}  // namespace billow
