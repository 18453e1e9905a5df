#pragma once

#include <Kokkos_Core.hpp>

#include "kernels/traversal/shapes.hpp"

namespace billow {

/// The loops of a GPU's team, whose threads divide the work among them. Kernels take the team as a template
/// argument, so only the code that launches them includes Kokkos.
struct GpuTeam {
  using Member = Kokkos::TeamPolicy<>::member_type;

  const Member& member;

  /// Calls body(block, i, j) for block < blocks, i < columns and j < rows. Neighbouring threads take
  /// neighbouring i, so their loads coalesce.
  template <class Body>
  BILLOW_INLINE void for_each_in_blocks(int blocks, int columns, int rows, const Body& body) const {
    BILLOW_ROLLED_ON_GPU
    for (unsigned index = member.team_rank(); index < static_cast<unsigned>(blocks * columns * rows);
         index += member.team_size()) {
#ifdef __CUDA_ARCH__  // Without this, nvcc would keep in registers all that is the same in every round.
      asm volatile("" : "+r"(columns), "+r"(rows));
#endif
      const unsigned line = index / columns;
      body(static_cast<int>(line / rows), static_cast<int>(index % columns), static_cast<int>(line % rows));
    }
  }
  /// Calls body(i, j) for i < columns and j < rows.
  template <class Body>
  BILLOW_INLINE void for_each(int columns, int rows, const Body& body) const {
    for_each_in_blocks(1, columns, rows, [&](int /*block*/, int i, int j) INLINED { body(i, j); });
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
    for_each(N, parts, [&](int k, int part) INLINED {
      const double* row = scratch + k * (largest_team + 1);
      double result = row[0];
      for (int thread = part; thread < member.team_size(); thread += parts) result = max(row[thread], result);
      take(k, result);
    });
  }

  /// Adds to a count. Such a sum is exact, so its order does not matter.
  BILLOW_INLINE static void count(double& sum, double value) { Kokkos::atomic_fetch_add(&sum, value); }
};

}  // namespace billow
