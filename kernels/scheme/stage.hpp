#pragma once

#include "kernels/scheme/method.hpp"
#include "kernels/traverse/team.hpp"

namespace billow {

constexpr int max_bases = 3;

/// One Runge-Kutta stage: output = input + Σ weightₖ (baseₖ − input) + step · L(input).
/// Written as increments, it keeps totals even though the weights are rounded.
struct Stage {
  MeshViews mesh;
  StateWithGhosts input;
  Array<double> output;  ///< May be one of the bases.
  Vec<Array<const double>, max_bases> bases;
  Vec<double, max_bases> weights;
  int base_count;
  double step;
  double input_weight;         ///< 1, or 0 to get step · L alone. With a limiter, 1 − Σ weightₖ.
  Array<const double> source;  ///< Empty if there is none.
  double volume_strength, interface_strength;

  Array<const Index> work;  ///< The packs or tiles of this launch.
  int group;                ///< Packs that a team takes at once.

  [[nodiscard]] BILLOW_INLINE Index tasks() const {
    return (static_cast<Index>(work.size()) + group - 1) / group;
  }
  [[nodiscard]] BILLOW_INLINE int packs_in(Index task) const {
    const Index left = static_cast<Index>(work.size()) - task * group;
    return left < group ? static_cast<int>(left) : group;
  }
  [[nodiscard]] BILLOW_INLINE Index pack(Index task, int index) const { return work(task * group + index); }

  template <class Real, int N>
  BILLOW_INLINE void prefetch_update(Index offset) const {
    for (int base = 0; base < max_bases; ++base) {
      if (base < base_count) mesh.prefetch<Real, N>(bases[base], offset);
    }
    mesh.prefetch<Real, N>(output, offset);
  }

  /// Σ weightₖ (baseₖ − from), added to `sum`.
  template <class Real, int N>
  BILLOW_INLINE void add_bases(Index offset, const Vec<Real, N>& from, Vec<Real, N>& sum) const {
    for (int base = 0; base < max_bases; ++base) {
      if (base >= base_count) break;
      const auto other = mesh.load<Real, N>(bases[base], offset);
      for (int k = 0; k < N; ++k) sum[k] += weights[base] * (other[k] - from[k]);
    }
  }

  template <class Real, int N>
  BILLOW_INLINE void update(Index offset, Vec<Real, N> rate, Real node_step) const {
    const auto state = mesh.load<Real, N>(input.values, offset);
    for (int k = 0; k < N; ++k) rate[k] *= node_step;
    add_bases(offset, state, rate);
    for (int k = 0; k < N; ++k) rate[k] += input_weight * state[k];
    mesh.store(output, offset, rate);
  }

  /// Adds a further part of L to the output.
  template <class Real, int N>
  BILLOW_INLINE void amend(Index offset, const Vec<Real, N>& rate) const {
    auto sum = mesh.load<Real, N>(output, offset);
    accumulate(sum, step, refer_to<N>(rate));
    mesh.store(output, offset, sum);
  }

  template <class Form, class Point, class Real, int N>
  BILLOW_INLINE void add_sources(const Form& form, const Point& point, Index offset,
                                 Vec<Real, N>& forcing) const {
    form.add_sources(point, forcing);
    if (source.size() > 0) {
      const auto given = mesh.load<Real, N>(source, offset);
      for (int k = 0; k < N; ++k) forcing[k] += given[k];
    }
  }
};

}  // namespace billow
