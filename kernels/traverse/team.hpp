#pragma once

// The two shapes in which the stage kernels run. A CPU thread works alone on SIMD packs; on a GPU the threads
// of a team share the nodes out and meet at barriers.

#include "kernels/simd/several.hpp"
#include "kernels/traverse/mesh_views.hpp"

namespace billow {

constexpr int largest_team = 256;
constexpr int scratch_level = BILLOW_GPU ? 0 : 1;  ///< Kokkos grants CPU teams too little of level 0.
using TeamMember = Kokkos::TeamPolicy<>::member_type;

struct SoloTeam {
  static constexpr bool is_alone = true;
  /// Nodes that pointwise functions take at once, as Several. Shared divisions make their chains long.
  static constexpr int batch = width<NativeReal> == 8 && !divides_quickly ? 2 : 1;

  int league_size;
  BILLOW_INLINE explicit SoloTeam(const TeamMember& member) : league_size(member.league_size()) {}

  /// Calls body(block, i, j) for blocks < `blocks`, i < `columns` and j < `rows`. Alone, there is one block.
  /// A Constant number of rows is unrolled. The columns are not: that would outgrow the instruction cache.
  template <class Count, class Body>
  BILLOW_INLINE void for_each(int /*blocks*/, int columns, Count rows, const Body& body) const {
#if !BILLOW_GPU  // nvcc does not know the pragma.
#pragma GCC unroll 1
#endif
    for (int i = 0; i < columns; ++i) {
      if constexpr (std::is_integral_v<Count>) {
        for (int j = 0; j < rows; ++j) body(0, i, j);
      } else {
        unrolled<Count::value>([&](int j) INLINED { body(0, i, j); });
      }
    }
  }
  /// Calls each phase(Stretch) so that it covers the columns. A phase finds the earlier ones done in its
  /// own columns and the next. Here they follow each other one column apart, while that is in the cache.
  template <class... Phases>
  BILLOW_INLINE void in_phases(int columns, const Phases&... phases) const {
    for (int front = 0; front < columns + int{sizeof...(Phases)} - 1; ++front) {
      int i = front + 1;
      ((--i >= 0 && i < columns ? phases(Stretch{i, i + 1}) : void()), ...);
    }
  }
  /// Where a column keeps what only its own phases use, of which there are at most four.
  BILLOW_INLINE static int place_in_phases(int column) { return column & 3; }
  BILLOW_INLINE static int lines_in_phases(int /*columns*/) { return 4; }
  /// Strides of an array that for_each walks in order.
  BILLOW_INLINE static Vec<int, 2> strides(int /*columns*/, int rows) { return {rows, 1}; }
  BILLOW_INLINE void barrier() const {}
  /// Over all lanes and threads.
  template <class Real>
  BILLOW_INLINE double largest(Real value) const {
    double result = lane(value, 0);
    for (int index = 1; index < width<Real>; ++index) result = max(lane(value, index), result);
    return result;
  }
  /// Calls take(k, value) with values of which the largest is that of values[k] over all lanes and threads.
  template <class Real, int N, class Take>
  BILLOW_INLINE void reduce_largest(const Vec<Real, N>& values, double* /*scratch*/, const Take& take) const {
    for (int k = 0; k < N; ++k) take(k, largest(values[k]));
  }
  /// For counts only: their sum does not depend on the order.
  template <class Real>
  BILLOW_INLINE void add(Real& sum, Real value) const {
    sum += value;
  }
};

struct SharedTeam {
  static constexpr bool is_alone = false;
  static constexpr int batch = 1;

  const TeamMember& member;
  BILLOW_INLINE explicit SharedTeam(const TeamMember& team) : member(team) {}

  /// Neighbouring threads take neighbouring i, so their loads coalesce.
  template <class Body>
  BILLOW_INLINE void for_each(int blocks, int columns, int rows, const Body& body) const {
    BILLOW_ROLLED_ON_GPU
    for (unsigned index = member.team_rank(); index < static_cast<unsigned>(blocks * columns * rows);
         index += member.team_size()) {
#ifdef __CUDA_ARCH__  // Or what is the same in every turn would be kept in registers.
      asm volatile("" : "+r"(columns), "+r"(rows));
#endif
      const unsigned line = index / columns;
      body(static_cast<int>(line / rows), static_cast<int>(index % columns), static_cast<int>(line % rows));
    }
  }
  template <class... Phases>
  BILLOW_INLINE void in_phases(int columns, const Phases&... phases) const {
    (phases(Stretch{0, columns}), ...);
  }
  BILLOW_INLINE static int place_in_phases(int column) { return column; }
  BILLOW_INLINE static int lines_in_phases(int columns) { return columns; }
  BILLOW_INLINE static Vec<int, 2> strides(int columns, int /*rows*/) { return {1, columns}; }
  BILLOW_INLINE void barrier() const { member.team_barrier(); }
  BILLOW_INLINE double largest(double value) const {
    member.team_reduce(Kokkos::Max<double>(value));
    return value;
  }
  /// `scratch` holds N · (largest_team + 1) doubles. N of Kokkos' reductions take many times the
  /// instructions.
  template <int N, class Take>
  BILLOW_INLINE void reduce_largest(const Vec<double, N>& values, double* scratch, const Take& take) const {
    constexpr int parts = 4;
    for (int k = 0; k < N; ++k) scratch[k * (largest_team + 1) + member.team_rank()] = values[k];
    barrier();
    for_each(1, N, parts, [&](int /*block*/, int k, int part) INLINED {
      const double* row = scratch + k * (largest_team + 1);
      double result = row[0];
      for (int thread = part; thread < member.team_size(); thread += parts) result = max(row[thread], result);
      take(k, result);
    });
  }
  BILLOW_INLINE void add(double& sum, double value) const { Kokkos::atomic_fetch_add(&sum, value); }
};

template <class Real>
using TeamFor = std::conditional_t<width<Real> == 1, SharedTeam, SoloTeam>;

/// Hands out the arrays of a team's scratch memory in turn. Without memory, it only counts their doubles.
template <bool HasMemory>
struct ScratchCursor {
  double* memory;
  Index used{0};
  template <class T>
  BILLOW_INLINE T* take(Index count) {
    used += count * static_cast<Index>(sizeof(T) / sizeof(double));
    return HasMemory ? reinterpret_cast<T*>(memory + used) - count : nullptr;
  }
};

/// An element of a scratch array, padded to an odd number of Reals. Then the same member of neighbouring
/// elements falls in different banks of a GPU's scratch memory, and in different sets of a CPU's cache.
template <class T, class Real, bool IsOdd = sizeof(T) / sizeof(Real) % 2 == 1>
struct Padded : T {};
template <class T, class Real>
struct Padded<T, Real, false> : T {
  Real padding;
};

/// Runs kernel(team, task, scratch) for every task. The scratch is the team's own fast memory if InScratch,
/// and otherwise a slice of `workspace`, in which case each team takes several tasks in turn.
template <class Kernel, bool InScratch>
struct TeamLoop {
  Kernel kernel;
  Index tasks, scratch_size;
  Array<double> workspace;

  BILLOW_INLINE void operator()(const TeamMember& member) const {
    const typename Kernel::Team team(member);
    // On a CPU no store can change a local copy, so its values stay out of the loops.
    const std::conditional_t<BILLOW_GPU, const Kernel&, Kernel> work = kernel;
    const Index rank = member.league_rank();
    if constexpr (InScratch) {
      void* scratch = member.team_scratch(int{scratch_level}).get_shmem(scratch_size * sizeof(double));
#ifdef __CUDA_ARCH__
      __builtin_assume(__isShared(scratch));
#endif
      work(team, rank, static_cast<double*>(scratch));
    } else {
      const Index end = (rank + 1) * tasks / member.league_size();
      for (Index task = rank * tasks / member.league_size(); task < end; ++task) {
        work(team, task, &workspace(rank * scratch_size));
        team.barrier();
      }
    }
  }
};

}  // namespace billow
