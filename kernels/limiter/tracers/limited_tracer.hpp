#pragma once

#include "kernels/limiter/tracers/tracer_faces.hpp"
#include "kernels/limiter/tracers/tracer_sources.hpp"

namespace billow {

/// What one node has after the low-order fluxes, and the range that its φ may have.
template <int Axes, class Real>
struct LowOrderTracer {
  Real fluid, amount;
  Real lowest, highest;  ///< These are the least and the greatest φᴸ of the node and its neighbours.

  BILLOW_INLINE LowOrderTracer(const TracerViews& views, const Site<Axes, Real>& site)
      : fluid(site.at(views.stage.input.own, mass)),
        amount(holding_of(views, site, views.stage.input.own).dissolved),
        lowest(min(site.at(views.bounds.own, TracerBounds::low), splat<Real>(HUGE_VAL))),
        highest(max(site.at(views.bounds.own, TracerBounds::low), splat<Real>(-HUGE_VAL))) {}

  /// Takes in one face, whose next node has this φᴸ, and returns its fluxes.
  BILLOW_INLINE auto pass(const TracerFace<Axes, Real>& face, Real next_low) {
    const auto fluxes = face.fluxes(next_low);
    fluid -= face.low_mass + face.extra_mass;
    amount -= fluxes.low;
    lowest = min(next_low, lowest);
    highest = max(next_low, highest);
    return fluxes;
  }

  /// These two widen the local bounds to the range that the tracer has had so far in the run.
  [[nodiscard]] BILLOW_INLINE Real floor(const Tracer& tracer) const {
    return min(lowest, splat<Real>(tracer.lowest));
  }
  [[nodiscard]] BILLOW_INLINE Real ceiling(const Tracer& tracer) const {
    return max(highest, splat<Real>(tracer.highest));
  }
};

/// Finds the fractions that each node allows. A smooth tracer may take any value that it has had before, and
/// a rough one stays within the range of its neighbours.
template <int Axes, class Real>
struct FindAllowed {
  /// The roughness rises from 0 to 1 as |S φ| goes from one to two times Σ|S| · (the tracer's range) over
  /// this.
  static constexpr double inverse_threshold = 100;

  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Axes, Real>& site) const {
    LowOrderTracer<Axes, Real> node(views, site);
    Real entering{};
    Real leaving{};
    for_each_tracer_face(views, site, [&](const auto& face) INLINED {
      const Real extra = node.pass(face, face.beyond(views.bounds, TracerBounds::low)[0]).extra;
      entering += max(-extra, Real{});
      leaving += max(extra, Real{});
    });
    const Real floor = node.floor(views.tracer);
    const Real ceiling = node.ceiling(views.tracer);
    const Real rough = roughness(site, ceiling - floor);
    const Real room_above =
        max(node.fluid * (ceiling + rough * (node.highest - ceiling)) - node.amount, Real{});
    const Real room_below = max(node.amount - node.fluid * (floor + rough * (node.lowest - floor)), Real{});
    const auto is_wet = is_number(site.at(views.bounds.own, TracerBounds::low));
    site.at(views.bounds.own, TracerBounds::inflow) = is_wet ? fraction_within(room_above, entering) : Real{};
    site.at(views.bounds.own, TracerBounds::outflow) = is_wet ? fraction_within(room_below, leaving) : Real{};
  }

  /// A shore is always rough.
  [[nodiscard]] BILLOW_INLINE Real roughness(const Site<Axes, Real>& site, Real range) const {
    Real worst{};
    for_each_axis<Axes>([&](auto axis) INLINED {
      Real indicator{};
      Real scale{};
      site.template for_each_neighbour<decltype(axis)::value>(
          [&](Real /*derivative*/, Real damping, const auto& read) INLINED {
            indicator += damping * read(views.concentrations.own, views.tracer.index);
            scale += abs(damping);
          });
      worst = max(clamp_to(1, inverse_threshold * abs(indicator) / (scale * range) - 1), worst);
    });
    if (views.may_dry) worst = is_at_shore(site, views.stage.input) ? splat<Real>(1) : worst;
    return worst;
  }
};

/// Writes the tracer's output. Each face passes as much of its high-order flux as both of its nodes allow.
template <int Axes, class Real>
struct LimitTracer {
  /// A result below this fraction of what a sink has taken is a rounding error.
  static constexpr double least_crust = 1e-6;
  static constexpr double rounding = 1e-12;

  TracerViews views;

  BILLOW_INLINE void operator()(const Site<Axes, Real>& site) const {
    LowOrderTracer<Axes, Real> node(views, site);
    Vec<Real, 2> left{node.fluid, node.fluid};  // Each of the two parts of the flux leaves this much fluid.
    Real passing = node.fluid;
    for_each_tracer_face(views, site, [&](const auto& face) INLINED {
      left[0] -= max(face.low_mass, Real{});
      left[1] -= face.low_mass + max(face.extra_mass, Real{});
      passing += abs(face.low_mass);
      const auto next = face.template beyond<TracerBounds::planes>(views.bounds, 0);
      const auto [low, extra] = node.pass(face, next[TracerBounds::low]);
      const Real granted =
          extra * (extra > 0
                       ? min(site.at(views.bounds.own, TracerBounds::outflow), next[TracerBounds::inflow])
                       : min(site.at(views.bounds.own, TracerBounds::inflow), next[TracerBounds::outflow]));
      node.amount -= granted;
      if (!face.is_inner && !views.outflows.empty())
        site.at(views.targets, TracerTargets::passed(face.face / 2)) =
            (low + granted) * reciprocal(abs(face.factor));
    });
    write_output(site, node.fluid, node.amount, node.floor(views.tracer), node.ceiling(views.tracer));
    // Water may pass through a node faster than a tracer can within its bounds. This spoils the state then,
    // so that the step is done again.
    if (views.may_dry) {
      Real& output = site.at(views.stage.output, views.tracer.plane);
      output = min(left[0], left[1]) < -rounding * passing ? splat<Real>(NAN) : output;
    }
  }

  /// In a node that has all but drained, φ is a quotient of two rounding errors, and must be held in range.
  /// That range is for what the flow has carried. Sources and crusts come on top of it.
  BILLOW_INLINE void write_output(const Site<Axes, Real>& site, Real fluid, Real amount, Real floor,
                                  Real ceiling) const {
    const Stage& stage = views.stage;
    const int plane = views.tracer.plane;
    const auto held = [&](Real value, Real in_fluid) INLINED {
      return ((in_fluid > 0) & (floor <= ceiling)) ? min(ceiling * in_fluid, max(floor * in_fluid, value))
                                                   : Real{};
    };
    const Real final_fluid = site.at(stage.output, mass);
    Real carried = amount;
    Real crust = stage.input_weight * holding_of(views, site, stage.input.own).crust;
    for (int base = 0; base < max_bases; ++base) {
      if (base >= stage.base_count) break;
      const auto earlier = holding_of(views, site, stage.bases[base]);
      carried += stage.weights[base] * (earlier.dissolved - amount);
      crust += stage.weights[base] * earlier.crust;
    }
    if (!stage.sources.values.is_present()) {
      site.at(stage.output, plane) = held(carried, final_fluid) + crust;
      return;
    }

    fluid = max(fluid, Real{});
    const Real poured = site.at(stage.sources.taken, mass);
    Real added = source_gain(views, site, fluid, poured, concentration(held(amount, fluid), fluid));
    added = ((poured != 0) | (fluid > 0)) ? added : Real{};
    site.at(stage.sources.taken, plane) = added;
    added *= stage.input_weight;
    Real result = held(carried, final_fluid - stage.input_weight * poured) + added;
    // A sink that takes the tracer along with the last of the fluid leaves no crust of rounding errors.
    result = ((final_fluid == 0) & (abs(result) < least_crust * abs(added))) ? Real{} : result;
    site.at(stage.output, plane) = result + crust;
  }
};

/// Adds what LimitTracer has passed through a boundary to that node's sums.
struct CountLimitedOutflow {
  TracerViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const BoundaryNode node{views.stage.mesh, views.boundary, index};
    if (node.is_mirror()) return;
    views.outflows[index * views.boundary.inner.planes + views.tracer.plane] +=
        views.outflow_weight * node.width() *
        views.targets.at(node.position, TracerTargets::passed(node.axis));
  }
};

}  // namespace billow
