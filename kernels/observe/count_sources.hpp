#pragma once

#include "kernels/observe/tally.hpp"
#include "kernels/scheme/limited_interface.hpp"

namespace billow {

/// What CountSources adds to.
struct SourceCount {
  double weight;       ///< The factor on this stage's right-hand side in the whole step.
  bool counts_forces;  ///< The equation's own forces are counted along with the case's sources.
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
    const MeshViews& mesh = stage.mesh;
    const TallyChunk<Real> chunk{mesh, index};
    if (limiting.is_idle(chunk.pack)) return;
    const bool has_source = stage.source.size() > 0;
    const auto& sinks = limiting.sinks;
    const double per_time = IsLimitedForm<Form> ? reciprocal(stage.step) : 1;
    const auto volume = [&](const Site<Real>& site, Real weight) INLINED {
      if constexpr (IsCurved<Form>)
        weight *= reciprocal(mesh.metric<Real, dimension>(site.offset).inverse_volume);
      return weight;
    };

    Vec<Real, variables> sums{};
    Real rate{};
    chunk.each_site([&](const Site<Real>& site, Real weight) INLINED {
      const auto point = form.point(mesh.load_inputs<Form, Real>(stage.input.values, site.offset));
      Vec<Real, variables> gain{};
      if (has_source) {
        gain = IsLimitedForm<Form> ? mesh.load<Real, variables>(sinks.taken, site.offset)
                                   : stage.given_sources<Real, variables>(point, site.offset);
        for (int k = 0; IsLimitedForm<Form> && k < variables; ++k) gain[k] *= per_time;
      }
      if (count.counts_forces) stage.add_forces(form, point, site.offset, gain);
      const Real own = volume(site, weight);
      for (int k = 0; k < variables; ++k) sums[k] += weight > 0 ? own * gain[k] : Real{};
      if (sinks.slopes.size() > 0) rate = weight > 0 ? max(site.at(sinks.slopes, Sinks::rate), rate) : rate;
    });
    for (int k = 0; k < variables; ++k) chunk.add(count.partials, k, count.weight * sums[k]);
    chunk.raise(count.partials, mesh.layout.stored, rate);

    for (int plane = Form::stored; has_source && plane < mesh.layout.stored; ++plane) {
      Real sum{};
      chunk.each_site([&](const Site<Real>& site, Real weight) INLINED {
        const Real gain = IsLimitedForm<Form> ? site.at(sinks.taken, plane) : site.at(stage.source, plane);
        sum += weight > 0 ? volume(site, weight) * gain : Real{};
      });
      chunk.add(count.partials, plane, count.weight * per_time * sum);
    }
  }
};

}  // namespace billow
