#pragma once

#include <Kokkos_Core.hpp>

#include "kernels/traversal/shapes.hpp"

namespace billow {

/// The loops of a GPU's team, whose threads divide the work among them. Kernels take the team as a template
/// argument, so only the code that launches them includes Kokkos. A count of columns or rows that is a
/// Constant spares the threads a division.
struct GpuTeam {
  using Member = Kokkos::TeamPolicy<>::member_type;

  const Member& member;

  /// Calls body(block, i, j) for block < blocks, i < columns and j < rows. Neighbouring threads take
  /// neighbouring i, so their loads coalesce.
  template <class Columns, class Rows, class Body>
  BILLOW_INLINE void for_each_in_blocks(int blocks, Columns columns, Rows rows, const Body& body) const {
    BILLOW_ROLLED_ON_GPU
    for (int index = member.team_rank(); index < blocks * columns * rows; index += member.team_size())
      call(body, index, columns, rows);
  }
  /// Calls body(i, j) for i < columns and j < rows.
  template <class Columns, class Rows, class Body>
  BILLOW_INLINE void for_each(Columns columns, Rows rows, const Body& body) const {
    for_each_in_blocks(rows, columns, Constant<1>{},
                       [&](int j, int i, int /*unused*/) INLINED { body(i, j); });
  }
  /// Calls body(i, j) as for_each() does, but from the last thread, which an earlier loop gave least to do.
  template <class Columns, class Rows, class Body>
  BILLOW_INLINE void for_each_from_last(Columns columns, Rows rows, const Body& body) const {
    BILLOW_ROLLED_ON_GPU
    for (int index = member.team_size() - 1 - member.team_rank(); index < columns * rows;
         index += member.team_size())
      call([&](int j, int i, int /*unused*/) INLINED { body(i, j); }, index, columns, Constant<1>{});
  }
  /// Calls body(block, i, j, load(block, i, j)). A thread loads for so many rounds at once, and waits for the
  /// memory only once for them all. It fills its last rounds by repeating a call, which must do no harm: nvcc
  /// would put off a load whose use is in doubt.
  template <int Rounds, class Columns, class Rows, class Load, class Body>
  BILLOW_INLINE void for_each_loaded(int blocks, Columns columns, Rows rows, const Load& load,
                                     const Body& body) const {
    const int count = blocks * columns * rows;
    BILLOW_ROLLED_ON_GPU
    for (int first = member.team_rank(); first < count; first += Rounds * member.team_size()) {
      const auto index = [&](int round) INLINED {
        return first + round * member.team_size() < count ? first + round * member.team_size() : first;
      };
      Vec<decltype(load(0, 0, 0)), Rounds> loaded;
      unrolled<Rounds>([&](int round) INLINED { loaded[round] = call(load, index(round), columns, rows); });
      unrolled<Rounds>([&](int round) INLINED {
        call([&](int block, int i, int j) INLINED { body(block, i, j, loaded[round]); }, index(round),
             columns, rows);
      });
    }
  }
  /// Calls body(k, load(k)) for k < count, in the same way.
  template <int Rounds, class Load, class Body>
  BILLOW_INLINE void for_each_loaded(int count, const Load& load, const Body& body) const {
    for_each_loaded<Rounds>(
        count, Constant<1>{}, Constant<1>{}, [&](int k, int /*i*/, int /*j*/) INLINED { return load(k); },
        [&](int k, int /*i*/, int /*j*/, const auto& loaded) INLINED { body(k, loaded); });
  }
  /// Calls body(Constant<axis>, block, i, j). The axes are taken side by side, each by warps of its own.
  template <int Axes, class Columns, class Rows, class Body>
  BILLOW_INLINE void for_each_by_axis(int blocks, Columns columns, Rows rows, const Body& body) const {
    const int count = blocks * columns * rows;
    const int per_axis = in_whole_warps(count);
    BILLOW_ROLLED_ON_GPU
    for (int index = member.team_rank(); index < Axes * per_axis; index += member.team_size()) {
      for_each_axis<Axes>([&](auto axis) INLINED {
        if (const int own = index - axis * per_axis; own >= 0 && own < count)
          call([&](int block, int i, int j) INLINED { body(axis, block, i, j); }, own, columns, rows);
      });
    }
  }

  BILLOW_INLINE void barrier() const { member.team_barrier(); }

  /// Returns the largest of all threads' values.
  BILLOW_INLINE double largest(double value) const {
    member.team_reduce(Kokkos::Max<double>(value));
    return value;
  }
  /// Calls take(k, value) for each k with some values, of which the largest is that of values[k] over all
  /// threads. `scratch` holds N · (largest_team + 1) doubles. N of Kokkos' reductions would take many times
  /// the instructions.
  template <int N, class Take>
  BILLOW_INLINE void reduce_largest(const Vec<double, N>& values, double* scratch, const Take& take) const {
    constexpr int parts = 4;
    for (int k = 0; k < N; ++k) scratch[k * (largest_team + 1) + member.team_rank()] = values[k];
    barrier();
    for_each(Constant<N>{}, Constant<parts>{}, [&](int k, int part) INLINED {
      const double* row = scratch + k * (largest_team + 1);
      double result = row[0];
      for (int thread = part; thread < member.team_size(); thread += parts) result = max(row[thread], result);
      take(k, result);
    });
  }

  /// Adds to a value in global memory, and does not wait for it. The order of several such additions must not
  /// matter, as with counts.
  BILLOW_INLINE static void add(double& sum, double value) { Kokkos::atomic_add(&sum, value); }

 private:
  /// Returns body(block, i, j) for a flat index, in which i counts fastest and the block slowest.
  template <class Body, class Columns, class Rows>
  BILLOW_INLINE static auto call(const Body& body, unsigned index, Columns columns, Rows rows) {
#ifdef __CUDA_ARCH__
    // These empty statements make nvcc treat the values as new in each round of the caller's loop. Otherwise
    // it moves all that follows from them out of the loop, and runs out of registers to keep that in.
    asm volatile("" : "+r"(index));
    if constexpr (std::is_integral_v<Columns>) asm volatile("" : "+r"(columns));
    if constexpr (std::is_integral_v<Rows>) asm volatile("" : "+r"(rows));
#endif
    const unsigned line = index / columns;
    return body(static_cast<int>(line / rows), static_cast<int>(index % columns),
                static_cast<int>(line % rows));
  }
};

}  // namespace billow
