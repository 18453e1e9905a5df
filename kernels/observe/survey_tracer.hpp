#pragma once

#include "kernels/observe/tally.hpp"

namespace billow {

/// What a step needs to know of one tracer.
struct TracerSurvey {
  MeshViews mesh;
  /// The new state; and for an error estimate the one before the step and the input of its last stage.
  Array<const double> state, start, last_input;
  int plane;
  /// The sum of the squared errors goes to the first of these quantities. The largest −φ goes to the second,
  /// and the largest φ to the one after it, which is infinite if the tracer is not finite.
  int error_quantity, range_quantity;
  Partials partials;
};

template <class Real>
struct SurveyTracer : TracerSurvey {
  BILLOW_INLINE void operator()(Index index) const {
    const TallyChunk<Real> chunk{mesh, index};
    const Real none = splat<Real>(-HUGE_VAL);
    Real squares{};
    Vec<Real, 2> largest{none, none};
    chunk.each_site([&](const Site<Real>& site, Real weight) INLINED {
      const Real stored = site.at(state, plane);
      const Real phi = concentration(stored, site.at(state, 0));
      const auto counts = (site.at(state, 0) > 0) & (weight > 0);
      largest[0] = counts ? max(-phi, largest[0]) : largest[0];
      largest[1] = counts ? max(phi, largest[1]) : largest[1];
      largest[1] = ((0 * stored == 0) | (weight == 0)) ? largest[1] : -none;
      if (start.size() == 0) return;
      // The error of the carrier is taken out, so a constant added to the tracer changes nothing.
      const Real error = error_of(site, plane) - phi * error_of(site, 0);
      squares += counts ? error * error : Real{};
    });
    chunk.add(partials, error_quantity, squares);
    for (int k = 0; k < 2; ++k) chunk.raise(partials, range_quantity + k, largest[k]);
  }

  [[nodiscard]] BILLOW_INLINE Real error_of(const Site<Real>& site, int k) const {
    return 0.5 *
           ((site.at(state, k) - site.at(last_input, k)) - (site.at(last_input, k) - site.at(start, k)));
  }
};

}  // namespace billow
