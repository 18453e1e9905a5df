#pragma once

// The integrals of what sources and forces have added to each conserved quantity in one stage.

#include "kernels/method/stage.hpp"
#include "kernels/traversal/tally.hpp"

namespace billow {

struct CountViews {
  Stage stage;
  double weight;  ///< This is the factor on this stage's right-hand side in the whole step.
  /// Bit k is set if the source of the equation's variable k can be other than 0.
  unsigned given_planes;
  /// This has a sum for each plane of the state. For sources it then has the largest rate at which they
  /// answer to the state.
  Partials partials;

  /// Adds `factor` times the integrals of N values to the sums of the planes from `first` on.
  template <int N, int Axes, class Real, class Integrand>
  BILLOW_INLINE void add(const TallyChunk<Axes, Real>& chunk, int first, double factor,
                         const Integrand& integrand) const {
    const auto sums = chunk.template integral<N>([&](const Site<Axes, Real>& site) INLINED {
      Vec<Real, N> values = integrand(site);
      if (Axes > 1 && stage.mesh.metric.is_present()) {
        const Real volume = reciprocal(stage.mesh.inverse_volume_at<Real, Axes>(site.position));
        for (int k = 0; k < N; ++k) values[k] *= volume;
      }
      return values;
    });
    for (int k = 0; k < N; ++k) chunk.add(partials, first + k, factor * weight * sums[k]);
  }
};

/// Counts the case's sources. A limited stage has left what it took of each, times its step.
template <class Variables, class Real>
struct CountSources {
  using Space = typename Variables::Space;
  using Vectors = typename Variables::Vectors;
  static constexpr int axes = Space::axes, variables = Variables::variables;

  CountViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const Stage& stage = views.stage;
    const SourceViews& sources = stage.sources;
    const TallyChunk<axes, Real> chunk{stage.mesh, index};
    if (stage.is_dry(chunk.bundle)) return;
    const bool is_limited = sources.taken.is_present();
    // On a sphere the sources of vectors are eastward and northward, until a limited stage takes them.
    const bool is_by_compass = Space::is_sphere && !is_limited;
    if constexpr (Space::is_sphere) {
      if (is_by_compass) count_by_compass(chunk);
    }
    const FieldView counted = is_limited ? sources.taken : sources.values;
    for (int plane = 0; plane < counted.planes; ++plane) {
      const bool is_given =
          plane < variables ? (views.given_planes >> plane & 1U) != 0 : plane >= Variables::stored;
      if (!is_given || (is_by_compass && Vectors::contain(plane, Space::components))) continue;
      views.add<1>(chunk, plane, is_limited ? reciprocal(stage.step) : 1,
                   [&](const Site<axes, Real>& site)
                       INLINED { return Vec<Real, 1>{site.at(counted, plane)}; });
    }
    if (sources.slopes.is_present()) find_rate(chunk);
  }

  BILLOW_INLINE void count_by_compass(const TallyChunk<axes, Real>& chunk) const {
    Vectors::for_each([&](auto first) INLINED {
      views.add<Space::components>(chunk, first, 1, [&](const Site<axes, Real>& site) INLINED {
        const auto given = views.stage.sources.values.load<Real, variables>(site.position);
        const auto metric = site.mesh.template metric_at<Real, Space>(site.position);
        return slice<Space::components, decltype(first)::value>(from_compass<Vectors>(metric, given));
      });
    });
  }

  BILLOW_INLINE void find_rate(const TallyChunk<axes, Real>& chunk) const {
    const SourceViews& sources = views.stage.sources;
    Real rate{};
    chunk.for_each_site([&](const Site<axes, Real>& site, Real weight) INLINED {
      rate = weight > 0 ? max(site.at(sources.slopes, SourceViews::rate), rate) : rate;
    });
    chunk.raise(views.partials, sources.values.planes, rate);
  }
};

/// Counts the equation's own forces.
template <class Form, class Real>
struct CountForces {
  static constexpr int axes = axes_of<Form>, variables = Form::variables;

  Form form;
  CountViews views;

  BILLOW_INLINE void operator()(Index index) const {
    const Stage& stage = views.stage;
    const TallyChunk<axes, Real> chunk{stage.mesh, index};
    if (stage.is_dry(chunk.bundle)) return;
    views.add<variables>(chunk, 0, 1, [&](const Site<axes, Real>& site) INLINED {
      const auto point = form.point(stage.mesh.load_inputs<Form, Real>(stage.input.own, site.position));
      Vec<Real, variables> forces{};
      stage.add_forces(form, point, site.position, forces);
      return forces;
    });
  }
};

}  // namespace billow
