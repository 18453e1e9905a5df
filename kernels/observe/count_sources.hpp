#pragma once

#include "kernels/observe/tally.hpp"
#include "kernels/scheme/limited_interface.hpp"

namespace billow {

/// What CountSources adds to.
struct SourceCount {
  double weight;       ///< The factor on this stage's right-hand side in the whole step.
  bool counts_forces;  ///< The equation's own forces are counted along with the case's sources.
  /// Bit k is set if plane k of the flow's sources can be other than 0.
  unsigned given_planes;
  /// One sum for each plane of the state, and then the largest rate at which the sources answer to it.
  Partials partials;
};

/// Integrates what the sources of one stage have added to each conserved quantity.
template <class Form, class Real>
struct CountSources {
  static constexpr int variables = Form::variables, dimension = components<Form>;

  Form form;
  Stage stage;
  Limiting limiting;
  SourceCount count;

  BILLOW_INLINE void operator()(Index index) const {
    const TallyChunk<Real> chunk{stage.mesh, index};
    if (limiting.is_idle(chunk.pack)) return;
    if (count.counts_forces) count_forces(chunk);
    if (stage.source.size() == 0) return;
    if constexpr (is_by_compass) count_compass_momentum(chunk);
    for (int plane = 0; plane < stage.mesh.layout.stored; ++plane) {
      if (is_given(plane)) count_plane(chunk, plane);
    }
    if (limiting.sinks.slopes.size() > 0) find_rate(chunk);
  }

  /// On the sphere the sources of the momentum are eastward and northward, until a limited stage takes them.
  static constexpr bool is_by_compass = dimension == on_sphere && !IsLimitedForm<Form>;

  /// Whether the plane holds a source that can be counted as it stands.
  [[nodiscard]] BILLOW_INLINE bool is_given(int plane) const {
    if (plane >= variables) return plane >= Form::stored;
    return (count.given_planes >> plane & 1U) != 0 && !(is_by_compass && plane > 0 && plane <= dimension);
  }

  /// Adds the integrals of N values to the sums of the planes from `first` on.
  template <int N, class Integrand>
  BILLOW_INLINE void add(const TallyChunk<Real>& chunk, int first, double factor,
                         const Integrand& integrand) const {
    const auto sums = chunk.template integral<N>([&](const Site<Real>& site) INLINED {
      Vec<Real, N> values = integrand(site);
      if constexpr (IsCurved<Form>) {
        const Real volume = reciprocal(stage.mesh.metric<Real, dimension>(site.offset).inverse_volume);
        for (int k = 0; k < N; ++k) values[k] *= volume;
      }
      return values;
    });
    for (int k = 0; k < N; ++k) chunk.add(count.partials, first + k, factor * count.weight * sums[k]);
  }

  BILLOW_INLINE void count_forces(const TallyChunk<Real>& chunk) const {
    add<variables>(chunk, 0, 1, [&](const Site<Real>& site) INLINED {
      const auto point = form.point(stage.mesh.load_inputs<Form, Real>(stage.input.values, site.offset));
      Vec<Real, variables> forces{};
      stage.add_forces(form, point, site.offset, forces);
      return forces;
    });
  }

  BILLOW_INLINE void count_compass_momentum(const TallyChunk<Real>& chunk) const {
    add<dimension>(chunk, 1, 1, [&](const Site<Real>& site) INLINED {
      const auto turned = from_compass(stage.mesh.metric<Real, dimension>(site.offset),
                                       stage.mesh.load<Real, variables>(stage.source, site.offset));
      return Vec<Real, dimension>{turned[1], turned[2], turned[3]};
    });
  }

  /// A limited stage has left what it took of each source, times its step.
  BILLOW_INLINE void count_plane(const TallyChunk<Real>& chunk, int plane) const {
    add<1>(chunk, plane, IsLimitedForm<Form> ? reciprocal(stage.step) : 1,
           [&](const Site<Real>& site) INLINED {
             return Vec<Real, 1>{IsLimitedForm<Form> ? site.at(limiting.sinks.taken, plane)
                                                     : site.at(stage.source, plane)};
           });
  }

  BILLOW_INLINE void find_rate(const TallyChunk<Real>& chunk) const {
    Real rate{};
    chunk.each_site([&](const Site<Real>& site, Real weight) INLINED {
      rate = weight > 0 ? max(site.at(limiting.sinks.slopes, Sinks::rate), rate) : rate;
    });
    chunk.raise(count.partials, stage.mesh.layout.stored, rate);
  }
};

}  // namespace billow
