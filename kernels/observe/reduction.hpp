#pragma once

#include "kernels/observe/exact_sum.hpp"
#include "kernels/traverse/mesh_views.hpp"

namespace billow {

/// One value per quantity and chunk: first the quantities to be summed, then those whose maximum is wanted.
struct Partials {
  Array<double> values;
  Index chunks;
  [[nodiscard]] BILLOW_INLINE double& operator()(int quantity, Index chunk) const {
    return values(quantity * chunks + chunk);
  }
};

/// The type that every Kokkos back end has native atomics for.
using Word = unsigned long long;  // NOLINT(google-runtime-int)

/// Maps doubles to words in the same order, with 0 below them all.
BILLOW_INLINE Word ordered_word(double value) {
  const auto bits = bits_as<Word>(value);
  return bits >> 63 != 0 ? ~bits : bits | Word{1} << 63;
}
inline double from_ordered_word(Word word) {
  return bits_as<double>(word >> 63 != 0 ? word << 1 >> 1 : ~word);
}

/// Kokkos would give a GPU a compare-and-swap loop for this.
BILLOW_INLINE void raise_atomically(Word& maximum, Word value, bool lowers = false) {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  lowers ? atomicMin(&maximum, value) : atomicMax(&maximum, value);
#else
  lowers ? Kokkos::atomic_fetch_min(&maximum, value) : Kokkos::atomic_fetch_max(&maximum, value);
#endif
}
/// For numbers of the maximum's own sign, whose bits have their order or its reverse.
BILLOW_INLINE void raise_atomically(double& maximum, double value) {
  const auto bits = bits_as<Word>(value);
  if (value > -HUGE_VAL) raise_atomically(reinterpret_cast<Word&>(maximum), bits, bits >> 63 != 0);
}

/// Reduces the partial results into words that start at 0: an ExactSum's in `totals` for each sum, and an
/// ordered one in `largest` for each maximum. Only integers meet in the atomics, so their order does not
/// matter.
struct ReducePartials {
  Partials partials;
  int sums, maxima;
  Index workers;
  Array<Word> totals, largest;
  bool clears{false};  ///< It leaves the partial results ready for more to be added.

  BILLOW_INLINE void operator()(Index worker) const {
    // A GPU's workers interleave, to coalesce their loads; a CPU's each read one stretch.
    const Index begin = BILLOW_GPU ? worker : worker * partials.chunks / workers;
    const Index end = BILLOW_GPU ? partials.chunks : (worker + 1) * partials.chunks / workers;
    const Index step = BILLOW_GPU ? workers : 1;
    for (int quantity = 0; quantity < sums; ++quantity) {
      ExactSum sum;
      for (Index chunk = begin; chunk < end; chunk += step) {
        double& term = partials(quantity, chunk);
        if (term == 0) continue;
        sum.add(term);
        if (clears) term = 0;
      }
      sum.carry();
      for (int k = 0; k < ExactSum::words; ++k) {
        if (sum.word[k] != 0)
          Kokkos::atomic_fetch_add(&totals(quantity * ExactSum::words + k), static_cast<Word>(sum.word[k]));
      }
    }
    for (int quantity = 0; quantity < maxima; ++quantity) {
      double own = -HUGE_VAL;
      for (Index chunk = begin; chunk < end; chunk += step) {
        own = max(partials(sums + quantity, chunk), own);
        if (clears) partials(sums + quantity, chunk) = -HUGE_VAL;
      }
      raise_atomically(largest(quantity), ordered_word(own + 0.0));
    }
  }
};

/// The columns and rows of one chunk of a block.
struct Chunk {
  int first_column, end_column, first_row, end_row;

  BILLOW_INLINE Chunk(const MeshViews& mesh, int index)
      : first_column(index % mesh.chunks.across * mesh.chunks.columns),
        end_column(first_column + mesh.chunks.columns),
        first_row(index / mesh.chunks.across * mesh.chunks.rows),
        end_row(first_row + mesh.chunks.rows) {
    if (end_column > mesh.layout.columns) end_column = mesh.layout.columns;
    if (end_row > mesh.layout.rows) end_row = mesh.layout.rows;
  }
};

}  // namespace billow
