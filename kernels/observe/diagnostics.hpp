#pragma once

// The integrals and extremes of diagnostics.csv. These kernels are called for each chunk of each block.

#include "kernels/observe/diagnostic_columns.hpp"
#include "kernels/observe/vorticity.hpp"
#include "kernels/traversal/tally.hpp"

namespace billow {

struct DiagnosticViews {
  MeshViews mesh;
  FieldWithHalo state;
  FieldView exact;  ///< This has the primitive variables of the exact solution, or is absent.
  Partials partials;
};

/// The DiagnosticColumns of N variables, over one chunk.
template <int N>
struct ChunkTotals {
  Vec<double, DiagnosticColumns{N}.count()> values;

  /// Takes in variable k at a node. `shown` is its primitive value.
  BILLOW_INLINE void add(int k, double weight, double conserved, double shown, double error) {
    constexpr DiagnosticColumns columns{N};
    const auto raise = [&](int column, double value) INLINED { values[column] = max(value, values[column]); };
    values[DiagnosticColumns::total(k)] += weight * conserved;
    values[columns.squared_error(k)] += weight * error * error;
    raise(columns.negated_minimum(k), -shown);
    raise(columns.maximum(k), shown);
    raise(columns.largest_error(k), abs(error));
  }
};

/// Calls add(node, its weight without 𝒥, totals) at each node of a chunk, and keeps the totals.
template <int N, class Add>
BILLOW_INLINE void integrate_chunk(const DiagnosticViews& views, Index index, const Add& add) {
  constexpr DiagnosticColumns columns{N};
  const MeshViews& mesh = views.mesh;
  const Layout& layout = mesh.layout;
  const Index block = index / mesh.chunks.per_block();
  const Index origin = layout.origin(block);
  const Chunk chunk = Chunk::of(layout, mesh.chunks, static_cast<int>(index % mesh.chunks.per_block()));
  ChunkTotals<N> totals;
  for (int k = 0; k < columns.count(); ++k) totals.values[k] = k < columns.sums() ? 0 : -HUGE_VAL;
  for (int i = chunk.columns.begin << layout.column_shift;
       i < chunk.columns.end << layout.column_shift && i < layout.nodes; ++i) {
    for (int row = chunk.rows.begin; row < chunk.rows.end; ++row) {
      add(RankNode{block, {i, row}, origin, origin + layout.offset({i, row})},
          mesh.sbp.at(0, i).weight * row_weight(mesh.sbp, layout.shape(), row), totals);
    }
  }
  for (int k = 0; k < columns.count(); ++k) views.partials(k, index) = totals.values[k];
}

/// Finds the columns of the equation's own variables.
template <class Variables>
struct IntegrateState {
  using Space = typename Variables::Space;
  static constexpr int variables = Variables::variables;

  Variables equation;
  DiagnosticViews views;

  BILLOW_INLINE void operator()(Index index) const {
    integrate_chunk<variables>(views, index, [&](const RankNode& node, double weight, auto& totals) INLINED {
      constexpr DiagnosticColumns columns{variables};
      const auto metric = views.mesh.metric_at<double, Space>(node.position);
      weight /= metric.inverse_volume;
      const auto q = equation.primitives(views.state.own.load<double, Variables::stored>(node.position));
      const auto conserved = equation.conserved(q);
      const auto shown = to_compass<typename Variables::Vectors>(metric, q);
      for (int k = 0; k < variables; ++k) {
        const double error = views.exact.is_present() ? shown[k] - views.exact.at(node.position, k) : 0;
        totals.add(k, weight, conserved[k], shown[k], error);
      }
      totals.values[columns.entropy()] += weight * equation.entropy(q);
      if constexpr (Variables::features.flow)
        totals.values[columns.kinetic_energy()] += weight * momentum_dot<Space::components>(conserved, q) / 2;
      if constexpr (has_vorticity<Variables>) {
        const auto vorticity = Vorticity<Variables>{equation, views.mesh, views.state}.at(node);
        for (int k = 0; k < vorticity.size; ++k)
          totals.values[columns.enstrophy()] +=
              q[mass] > 0 ? weight * vorticity[k] * vorticity[k] / q[mass] : 0;
      }
    });
  }
};

/// Finds those of DiagnosticColumns{1} that a tracer has. Its extremes are those where there is fluid.
struct IntegrateTracer {
  DiagnosticViews views;
  int plane;
  bool stores_roots;

  BILLOW_INLINE void operator()(Index index) const {
    integrate_chunk<1>(views, index, [&](const RankNode& node, double weight, auto& totals) INLINED {
      weight /= views.mesh.inverse_volume_at<double, max_axes>(node.position);
      const double stored_mass = views.state.own.at(node.position, mass);
      const double stored = views.state.own.at(node.position, plane);
      if (!(stored_mass > 0)) {  // Dry land keeps what its fluid has left behind.
        totals.values[DiagnosticColumns::total(0)] += weight * stored;
        return;
      }
      const double phi = concentration(stored, stored_mass);
      const double error = views.exact.is_present() ? phi - views.exact.at(node.position, plane) : 0;
      totals.add(0, weight, stored * (stores_roots ? stored_mass : 1), phi, error);
    });
  }
};

}  // namespace billow
