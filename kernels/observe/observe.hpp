#pragma once

// What output and diagnostics read from a state. They run seldom, so they go node by node in any layout.

#include "kernels/observe/diagnostic_columns.hpp"
#include "kernels/observe/reduction.hpp"
#include "kernels/scheme/method.hpp"

namespace billow {

/// A node of this rank.
struct Node {
  Index block;
  int i, j;
};

/// The form that gives ∂ of N quantities, and has no dissipation.
template <int N>
struct Gradient {
  static constexpr int variables = 1, terms = N;
  template <class Real>
  using Point = Vec<Real, N>;
  template <int Axis>
  BILLOW_INLINE Refs<double, N> differentiated(const Point<double>& p) const {
    return refer_to<N>(p);
  }
};

template <class Variables>
struct Observer {
  static constexpr int stored = Variables::stored, dimension = Variables::dimension;

  Variables equation;
  MeshViews mesh;
  StateWithGhosts state;

  [[nodiscard]] BILLOW_INLINE Vec<double, stored> primitives(Index offset) const {
    return equation.primitives(mesh.load<double, stored>(state.values, offset));
  }

  /// The scheme's ∂ of the velocity along Axis.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE Vec<double, dimension> shear(const Node& node, Index origin) const {
    const Layout& layout = mesh.layout;
    const int place = Axis == 0 ? node.i : node.j;
    const int line = Axis == 0 ? node.j : node.i;
    const Row& row = mesh.row(Axis, place);
    const Index start = origin + layout.along_face(Axis, line);
    Along<Axis, Gradient<dimension>, double> sums;
    const auto add = [&](double entry, const Vec<double, stored>& q)
                         INLINED { sums.differentiate({}, entry, slice<dimension, 1>(q)); };
    for (int k = 0; k < row.band.count; ++k)
      add(mesh.coefficients(row.band.start + 2 * k),
          primitives(start + layout.along_face(1 - Axis, row.band.first + k)));
    if (place == 0 || place == layout.nodes - 1) {
      const auto block_lane = static_cast<int>(node.block / layout.packs);
      const Link link = mesh.link(node.block % layout.packs, 2 * Axis + (place == 0 ? 0 : 1), block_lane);
      const auto twin = StateWithGhosts::gather<double, stored>(
          [&](int /*lane*/) INLINED { return state.find_twin(layout, link, Axis, line); });
      const double lift = place == 0 ? -row.lift : row.lift;
      add(lift, equation.primitives(twin));
      add(-lift, primitives(origin + layout.offset(node.i, node.j)));
    }
    return sums.derivative;
  }

  /// Σ N · (a × ∂u)/𝒥, and that of the rotating frame.
  [[nodiscard]] BILLOW_INLINE double vorticity(const Node& node, Index origin) const {
    if constexpr (Variables::is_flow && dimension > 1) {
      const Index offset = origin + mesh.layout.offset(node.i, node.j);
      const auto metric = mesh.metric<double, dimension>(offset);
      const auto curl = [&](const auto& a, const auto& change) INLINED {
        if constexpr (dimension == on_sphere) {
          return along<0>(upward(metric), cross(a.vector, change));
        } else {
          return a[0] * change[1] - a[1] * change[0];
        }
      };
      return (curl(metric.normal[0], shear<0>(node, origin)) +
              curl(metric.normal[1], shear<1>(node, origin))) *
                 metric.inverse_volume +
             equation.background_vorticity(mesh.forces<double>(offset));
    } else {
      return 0;
    }
  }
};

/// The columns of the diagnostics for N variables, over a chunk.
template <int N>
struct ChunkTotals : Vec<double, DiagnosticColumns{N}.count()> {
  BILLOW_INLINE void add(DiagnosticColumns columns, int k, double weight, double conserved, double shown,
                         double error) {
    const auto raise = [&](int column, double value)
                           INLINED { this->values[column] = max(value, this->values[column]); };
    this->values[DiagnosticColumns::total(k)] += weight * conserved;
    this->values[columns.squared_error(k)] += weight * error * error;
    raise(columns.negated_minimum(k), -shown);
    raise(columns.maximum(k), shown);
    raise(columns.largest_error(k), abs(error));
  }
};

/// Calls add(node, offset, wᵢwⱼ, totals) at each node of a chunk, and keeps the totals.
template <int N, class Add>
BILLOW_INLINE void integrate_chunk(const MeshViews& mesh, const Partials& partials, Index index,
                                   const Add& add) {
  constexpr DiagnosticColumns columns{N};
  const Layout& layout = mesh.layout;
  const Index block = index / mesh.chunks.per_block();
  const Index origin = layout.origin(block);
  const Chunk chunk(mesh, static_cast<int>(index % mesh.chunks.per_block()));
  ChunkTotals<N> result;
  for (int k = 0; k < columns.count(); ++k) result[k] = k < columns.sums() ? 0 : -HUGE_VAL;
  for (int i = chunk.first_column << layout.column_shift;
       i < chunk.end_column << layout.column_shift && i < layout.nodes; ++i) {
    for (int j = chunk.first_row; j < chunk.end_row; ++j) {
      add(Node{block, i, j}, origin + layout.offset(i, j),
          mesh.row(0, i).weight * (mesh.sides > 2 ? mesh.row(1, j).weight : 1), result);
    }
  }
  for (int k = 0; k < columns.count(); ++k) partials(k, index) = result[k];
}

template <class Variables>
struct IntegrateChunk {
  static constexpr int variables = Variables::variables;

  Observer<Variables> observer;
  Array<const double> exact;  ///< Primitive variables; or empty.
  Partials partials;

  BILLOW_INLINE void operator()(Index index) const {
    constexpr DiagnosticColumns columns{variables};
    const MeshViews& mesh = observer.mesh;
    integrate_chunk<variables>(
        mesh, partials, index, [&](const Node& node, Index offset, double weight, auto& result) INLINED {
          const auto metric = mesh.metric<double, Variables::dimension>(offset);
          weight /= metric.inverse_volume;
          const auto q = observer.primitives(offset);
          const auto conserved = observer.equation.conserved(q);
          const auto shown = to_compass(metric, q);
          for (int k = 0; k < variables; ++k) {
            const double error =
                exact.size() > 0 ? shown[k] - exact(offset + k * mesh.layout.variable_stride) : 0;
            result.add(columns, k, weight, conserved[k], shown[k], error);
          }
          result[columns.entropy()] += weight * observer.equation.entropy(q);
          if constexpr (Variables::is_flow) {
            const double vorticity = observer.vorticity(node, offset - mesh.layout.offset(node.i, node.j));
            result[columns.kinetic_energy()] += weight * vector_dot<Variables::dimension>(conserved, q) / 2;
            result[columns.enstrophy()] += q[0] > 0 ? weight * vorticity * vorticity / q[0] : 0;
          }
        });
  }
};

/// The columns of DiagnosticColumns{1} that a tracer has. Its extremes are those where there is fluid.
struct IntegrateTracer {
  MeshViews mesh;
  Array<const double> state, exact;
  int plane, volume_plane;  ///< The second is that of 1/𝒥 among the fixed planes.
  bool has_roots;
  Partials partials;

  BILLOW_INLINE void operator()(Index index) const {
    constexpr DiagnosticColumns columns{1};
    const Index shift = plane * mesh.layout.variable_stride;
    integrate_chunk<1>(
        mesh, partials, index, [&](const Node& /*node*/, Index offset, double weight, auto& result) INLINED {
          if (mesh.is_curved) weight /= mesh.fixed_value<double>(volume_plane, offset);
          if (!(state(offset) > 0)) {  // Dry land keeps what its water has left behind.
            result[DiagnosticColumns::total(0)] += weight * state(offset + shift);
            return;
          }
          const double phi = concentration(state(offset + shift), state(offset));
          const double error = exact.size() > 0 ? phi - exact(offset + shift) : 0;
          result.add(columns, 0, weight, state(offset + shift) * (has_roots ? state(offset) : 1), phi, error);
        });
  }
};

}  // namespace billow
