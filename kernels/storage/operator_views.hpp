#pragma once

// The SBP operator, scaled to the mesh, as kernels read it. D is its derivative, S its dissipation, and w its
// quadrature weights.

#include "kernels/core/array.hpp"
#include "kernels/core/vec.hpp"
#include "kernels/geometry/space.hpp"

namespace billow {

/// The entries of a row of the operator. For each of `count` nodes from `first` on, it has one of D and one
/// of S/2w, which begin at `start` among the coefficients. A band of several rows has each entry once for
/// each row.
struct Band {
  int first, count;
  Index start;
};

/// What the operator has for one place along an axis.
struct Stencil {
  Band band;
  double weight, lift;  ///< These are w and 1/2w.
  double mode,
      mode_lift;  ///< DG's S has rank one: S/2w = mode_lift · modeᵀ, where `mode` is its highest mode.
  double subcell_fraction;  ///< This much of the gap to the next node lies in this node's subcell.
  double inverse_gap;       ///< This is one over that gap.
};

/// DG's operator along one axis, as a GPU's kernels read it.
struct DenseOperator {
  const double* values;
  int nodes;

  BILLOW_INLINE static constexpr int size(int count) { return count * (count + 2) + 1; }
  /// The diagonal is 0, as interface_sums() allows.
  [[nodiscard]] BILLOW_INLINE double derivative(int place, int other) const {
    return values[place * nodes + other];
  }
  /// These three are those of Stencil. The lift is that of a line's ends.
  [[nodiscard]] BILLOW_INLINE double mode(int place) const { return values[nodes * nodes + place]; }
  [[nodiscard]] BILLOW_INLINE double mode_lift(int place) const {
    return values[nodes * (nodes + 1) + place];
  }
  [[nodiscard]] BILLOW_INLINE double lift() const { return values[nodes * (nodes + 2)]; }
};

/// The values of each axis' DenseOperator, one after another. A load from global memory waits behind those of
/// other threads even if it hits the cache. So a team copies them to its scratch memory. Those of degree 3
/// travel with the kernel's arguments instead, and need no loads at all.
struct DenseOperators {
  Array<const double> values;
  Vec<double, max_axes * DenseOperator::size(4)> of_four_nodes;
};

struct OperatorViews {
  int nodes;
  bool is_dg;
  Array<const Stencil> stencils;   ///< These are stored [axis][place].
  Array<const Band> column_bands;  ///< These are along x, for the nodes in the lanes of each column.
  Array<const Band> batch_bands;   ///< These are stored [axis][batch of places that a thread takes at once].
  Array<const double> coefficients;
  /// Each axis' matrices for differentiate_line() start here among the coefficients.
  Vec<Index, max_axes> halves;
  /// Each axis' one band of all of DG's rows starts here. Threads with neighbouring places find their entries
  /// side by side in it.
  Vec<Index, max_axes> all_rows;
  /// These are 1/w along x. They are 0 in the lanes past the end of a block.
  Array<const double> column_inverse_weights;

  [[nodiscard]] BILLOW_INLINE const Stencil& at(int axis, int place) const {
    return stencils[axis * nodes + place];
  }

  /// Returns the band of the batch that begins at a place.
  template <int Batch>
  [[nodiscard]] BILLOW_INLINE const Band& batch_band(int axis, int place) const {
    return batch_bands[axis * ((nodes + Batch - 1) / Batch) + place / Batch];
  }

  /// Calls visit(Dᵢⱼ, Sᵢⱼ/2wᵢ, j) for each entry of a band of one row.
  template <class Visit>
  BILLOW_INLINE void for_each_entry(const Band& band, const Visit& visit) const {
    const double* entry = &coefficients[band.start];
    for (int k = 0; k < band.count; ++k) visit(entry[2 * k], entry[2 * k + 1], band.first + k);
  }

  /// Returns the places that the derivatives at some places along an axis read.
  [[nodiscard]] BILLOW_INLINE Stretch read_by(int axis, const Stretch& places) const {
    const Band& last = at(axis, places.end - 1).band;
    return {at(axis, places.begin).band.first, last.first + last.count};
  }

  /// Returns 1 in the lanes of a column that are nodes of the block, and 0 in those past its end.
  template <class Real>
  [[nodiscard]] BILLOW_INLINE Real live_lanes(int column) const {
    return as<Real>(column_inverse_weights[column * width<Real>]) > 0 ? splat<Real>(1) : Real{};
  }
};

}  // namespace billow
