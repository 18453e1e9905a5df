#pragma once

#include "kernels/observe/survey.hpp"
#include "kernels/traversal/tally.hpp"

namespace billow {

/// What a step needs to know of one tracer.
struct TracerSurveyViews {
  MeshViews mesh;
  StepStates states;
  int plane;
  int error_quantity;  ///< The sum of the squared errors goes to this quantity of the partial results.
  /// The largest −φ goes to this one, and the largest φ to the next, which is infinite if the tracer is not
  /// finite.
  int range_quantity;
  Partials partials;
};

template <int Axes, class Real>
struct SurveyTracer {
  TracerSurveyViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const StepStates& states = views.states;
    const TallyChunk<Axes, Real> chunk{views.mesh, index};
    const Real none = splat<Real>(-HUGE_VAL);
    Real squares{};
    Vec<Real, 2> largest{none, none};
    chunk.for_each_site([&](const Site<Axes, Real>& site, Real weight) INLINED {
      const Real stored = site.at(states.state, views.plane);
      const Real phi = concentration(stored, site.at(states.state, mass));
      const auto counts = (site.at(states.state, mass) > 0) & (weight > 0);
      largest[0] = counts ? max(-phi, largest[0]) : largest[0];
      largest[1] = counts ? max(phi, largest[1]) : largest[1];
      largest[1] = ((0 * stored == 0) | (weight == 0)) ? largest[1] : -none;
      if (!states.start.is_present()) return;
      // The error of the mass is taken out, so a constant that is added to the tracer changes nothing.
      const auto error_of = [&](int plane)
                                INLINED { return 0.5 * states.twice_error<Real>(site.position, plane); };
      const Real error = error_of(views.plane) - phi * error_of(mass);
      squares += counts ? error * error : Real{};
    });
    chunk.add(views.partials, views.error_quantity, squares);
    for (int k = 0; k < 2; ++k) chunk.raise(views.partials, views.range_quantity + k, largest[k]);
  }
};

}  // namespace billow
