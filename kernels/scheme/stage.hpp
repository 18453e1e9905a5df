#pragma once

#include "kernels/scheme/method.hpp"
#include "kernels/traverse/sites.hpp"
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
  /// Laid out as the first ghosts: 1 at a wall, and `oblique_join` at such a join. Empty if no form asks.
  Array<const double> walls;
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

  /// factor · Σ weightₖ (baseₖ − from), added to `sum`. `count` is base_count, which a caller may know as a
  /// constant.
  template <class Real, int N>
  BILLOW_INLINE void add_bases(Index offset, const Vec<Real, N>& from, Vec<Real, N>& sum, int count,
                               double factor = 1) const {
    for (int base = 0; base < max_bases; ++base) {
      if (base >= count) break;
      const auto other = mesh.load<Real, N>(bases[base], offset);
      for (int k = 0; k < N; ++k) sum[k] += factor * weights[base] * (other[k] - from[k]);
    }
  }

  /// The same for one plane.
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real from_bases(const Site<Real>& site, int plane, Real from) const {
    Vec<Real, 1> sum{};
    add_bases(site.offset + plane * mesh.variable_stride<Real>(), Vec<Real, 1>{from}, sum, base_count);
    return sum[0];
  }

  template <class Real, int N>
  BILLOW_INLINE void update(Index offset, Vec<Real, N> rate, Real node_step, int count) const {
    const auto state = mesh.load<Real, N>(input.values, offset);
    for (int k = 0; k < N; ++k) rate[k] *= node_step;
    add_bases(offset, state, rate, count);
    for (int k = 0; k < N; ++k) rate[k] += input_weight * state[k];
    mesh.store(output, offset, rate);
  }

  /// Adds a further part of L to the output.
  template <class Real, int N>
  BILLOW_INLINE void amend(Index offset, const Vec<Real, N>& rate, Real node_step) const {
    auto sum = mesh.load<Real, N>(output, offset);
    accumulate(sum, node_step, refer_to<N>(rate));
    mesh.store(output, offset, sum);
  }

  template <class Real, int N, class Point>
  [[nodiscard]] BILLOW_INLINE Vec<Real, N> given_sources(const Point& point, Index offset) const {
    if constexpr (HasMetric<Point>) {
      return from_compass(point.metric, mesh.load<Real, N>(source, offset));
    } else {
      return mesh.load<Real, N>(source, offset);
    }
  }
  template <class Form, class Point, class Real, int N>
  BILLOW_INLINE void add_forces(const Form& form, const Point& point, Index offset, Vec<Real, N>& sum) const {
    using Variables = typename Form::Variables;
    if constexpr (requires { Variables::has_forces; }) {
      if (!mesh.has_forces) return;
      form.Variables::add_forces(point, mesh.load<Real, N>(input.values, offset), mesh.forces<Real>(offset),
                                 sum);
    }
  }
  [[nodiscard]] BILLOW_INLINE bool has_sources() const { return mesh.has_forces || source.size() > 0; }
  /// Adds 𝒥 · sources to Z.
  template <class Form, class Point, class Real, int N>
  BILLOW_INLINE void add_sources(const Form& form, const Point& point, Index offset,
                                 Vec<Real, N>& forcing) const {
    if (!has_sources()) return;
    auto sources = source.size() > 0 ? given_sources<Real, N>(point, offset) : empty_sum<Real, N>();
    add_forces(form, point, offset, sources);
    accumulate(forcing, 1 / inverse_volume(point), refer_to<N>(sources));
  }

  /// 1 where the twin that link_of(lane) and node_of(lane) find is the mirror image in a wall,
  /// `oblique_join` where it lies across such a join, and else 0.
  template <class Real, class LinkOf, class NodeOf>
  [[nodiscard]] BILLOW_INLINE Real is_wall(const LinkOf& link_of, const NodeOf& node_of) const {
    return from_lanes<Real>([&](int index) INLINED {
      const Index ghost = ~link_of(index);
      return ghost >= 0 && ghost < static_cast<Index>(walls.size()) ? walls(ghost + node_of(index)) : 0.0;
    });
  }
  /// The same for node k of one face of a pack whose lanes are blocks.
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real is_wall(Index pack, int side, int k) const {
    if (walls.size() == 0 || (width<Real> != 1 && mesh.pack_links(pack * mesh.sides + side).strays == 0))
      return Real{};
    return is_wall<Real>([&](int index) INLINED { return mesh.link(pack, side, index); },
                         [&](int /*lane*/) INLINED { return k; });
  }
};

}  // namespace billow
