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

template <class Variables>
struct IntegrateChunk {
  static constexpr int variables = Variables::variables;

  Observer<Variables> observer;
  Array<const double> exact;  ///< Primitive variables; or empty.
  Partials partials;

  BILLOW_INLINE void operator()(Index index) const {
    constexpr DiagnosticColumns columns{variables};
    const MeshViews& mesh = observer.mesh;
    const Layout& layout = mesh.layout;
    const Index block = index / mesh.chunks.per_block();
    const Index origin = layout.origin(block);
    const Chunk chunk(mesh, static_cast<int>(index % mesh.chunks.per_block()));
    Vec<double, columns.count()> result;
    for (int k = 0; k < columns.count(); ++k) result[k] = k < columns.sums() ? 0 : -HUGE_VAL;
    const auto raise = [&](int column, double value) INLINED { result[column] = max(value, result[column]); };

    for (int i = chunk.first_column << layout.column_shift;
         i < chunk.end_column << layout.column_shift && i < layout.nodes; ++i) {
      for (int j = chunk.first_row; j < chunk.end_row; ++j) {
        const Index offset = origin + layout.offset(i, j);
        const auto metric = mesh.metric<double, Variables::dimension>(offset);
        const double weight = mesh.row(0, i).weight * (Variables::dimension > 1 ? mesh.row(1, j).weight : 1) /
                              metric.inverse_volume;
        const auto q = observer.primitives(offset);
        const auto conserved = observer.equation.conserved(q);
        const auto shown = to_compass(metric, q);
        for (int k = 0; k < variables; ++k) {
          const double error = exact.size() > 0 ? shown[k] - exact(offset + k * layout.variable_stride) : 0;
          result[DiagnosticColumns::total(k)] += weight * conserved[k];
          result[columns.squared_error(k)] += weight * error * error;
          raise(columns.negated_minimum(k), -shown[k]);
          raise(columns.maximum(k), shown[k]);
          raise(columns.largest_error(k), abs(error));
        }
        result[columns.entropy()] += weight * observer.equation.entropy(q);
        if constexpr (Variables::is_flow) {
          const double vorticity = observer.vorticity({block, i, j}, origin);
          result[columns.kinetic_energy()] += weight * vector_dot<Variables::dimension>(conserved, q) / 2;
          result[columns.enstrophy()] += q[0] > 0 ? weight * vorticity * vorticity / q[0] : 0;
        }
      }
    }
    for (int k = 0; k < columns.count(); ++k) partials(k, index) = result[k];
  }
};

}  // namespace billow
