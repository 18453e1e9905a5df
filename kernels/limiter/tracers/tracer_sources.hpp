#pragma once

// What a limited tracer needs where its fluid is thin or gone.

#include "kernels/terms/tracers/tracer_views.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

/// What a node holds of a tracer: in its fluid, and as a crust where its fluid has dried.
template <class Real>
struct Holding {
  Real dissolved, crust;
};
template <int Axes, class Real>
BILLOW_INLINE Holding<Real> holding_of(const TracerViews& views, const Site<Axes, Real>& site,
                                       const FieldView& state) {
  const Real stored = site.at(state, views.tracer.plane);
  const auto is_wet = site.at(state, mass) > 0;
  return {is_wet ? stored : Real{}, is_wet ? Real{} : stored};
}

/// Returns what the tracer's source adds to so much fluid with the concentration `phi`, while the fluid's own
/// source adds `poured`. In a film the source may be too stiff for the stage. Then it is scaled down, to
/// bring the tracer at most half of the way to its balance. Tracers that react with each other have one
/// slope, so what one loses the other still gains.
template <int Axes, class Real>
BILLOW_INLINE Real source_gain(const TracerViews& views, const Site<Axes, Real>& site, Real fluid,
                               Real poured, Real phi) {
  const Stage& stage = views.stage;
  const SourceViews& sources = stage.sources;
  const Real gain = stage.step * site.at(sources.values, views.tracer.plane);
  if (!sources.damps_films()) return gain;
  const Real stiffness = -stage.step * site.at(sources.slopes, views.tracer.plane);
  const Real depth = site.at(stage.input.own, mass);
  const Real least = min(fluid, depth);
  const auto is_stiff = (least < sources.film_depth) & (2 * stiffness > least);
  if (!any(is_stiff)) return gain;

  // A source that is about as stiff as the fluid's sink makes the tracer go along with the fluid. Then it
  // takes just the tracer of the fluid that there was to take, and the rest of it acts on what remains.
  const Real input_phi = site.at(views.concentrations.own, views.tracer.index);
  const Real sink = -stage.step * site.at(sources.values, mass);
  const Real exchange = gain + sink * input_phi;  // This is the gain without what the sink carries off.
  const Real remaining = min(fluid + poured, depth);
  // The exchange is scaled as if it acted on so much fluid, for which it would not be stiff.
  const Real enough_fluid = max(max(fluid, depth), 2 * (stiffness - sink));
  const Real with_sink = poured * phi + (remaining > 0 ? exchange * (remaining / enough_fluid) : Real{});
  // Fluid that a source brings mixes with what the exchange gives, in proportion to the two.
  const Real rain = max(poured, Real{});
  const Real neutral_gain = rain * input_phi;  // This would leave the concentration as it is.
  const Real without_sink =
      neutral_gain + (gain - neutral_gain) * ((0.5 * least + rain) / (stiffness + rain));
  return is_stiff ? (((sink > 0) & (2 * stiffness >= sink)) ? with_sink : without_sink) : gain;
}

}  // namespace billow
