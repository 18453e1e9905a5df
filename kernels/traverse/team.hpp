#pragma once

// The two shapes in which the stage kernels run. A CPU thread works alone on SIMD packs; on a GPU the threads
// of a team share the nodes out and meet at barriers.

#include "kernels/simd/several.hpp"
#include "kernels/traverse/mesh_views.hpp"

namespace billow {

constexpr int largest_team = 256;
/// Unless told that one team per multiprocessor will do, ptxas spills a few registers to fit more teams.
/// Without the hint, HIP passes kernels of this size through constant memory, and the host waits for each.
using TeamPolicy = Kokkos::TeamPolicy<Kokkos::LaunchBounds<largest_team, 1>,
                                      Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;
using TeamMember = TeamPolicy::member_type;

/// The indices of N calls of a loop body that are made as one.
template <int N>
struct Batch {
  Vec<int, N> i, j;
};

struct SoloTeam {
  static constexpr int batch = 2;  ///< Nodes that pointwise functions take at once, as Several.

  BILLOW_INLINE explicit SoloTeam(const TeamMember& /*member*/) {}

  /// Calls body(block, i, j) for blocks < `blocks`, i < `columns` and j < `rows`. Alone, there is one block.
  template <class Body>
  BILLOW_INLINE void for_each(int /*blocks*/, int columns, int rows, const Body& body) const {
    for (int i = 0; i < columns; ++i) {
      for (int j = 0; j < rows; ++j) body(0, i, j);
    }
  }
  /// A known number of rows is unrolled. The columns are not: that would outgrow the instruction cache.
  template <int Rows, class Body>
  BILLOW_INLINE void for_each(int /*blocks*/, int columns, Constant<Rows> /*rows*/, const Body& body) const {
#if !BILLOW_GPU  // nvcc does not know the pragma.
#pragma GCC unroll 1
#endif
    for (int i = 0; i < columns; ++i) {
      unrolled<Rows>([&](int j) INLINED { body(0, i, j); });
    }
  }
  template <int Rows, class Body>
  requires(Rows % batch == 0)
      BILLOW_INLINE void for_each_batch(int /*blocks*/, int columns, Constant<Rows> /*rows*/,
                                        const Body& body) const {
#if !BILLOW_GPU
#pragma GCC unroll 1
#endif
    for (int i = 0; i < columns; ++i) {
      unrolled<Rows / batch>([&](int first) INLINED {
        Batch<batch> indices;
        for (int k = 0; k < batch; ++k) {
          indices.i[k] = i;
          indices.j[k] = first * batch + k;
        }
        body(0, indices);
      });
    }
  }
  /// Calls body(block, Batch) for the same indices, `batch` at a time. The last may come twice.
  template <class Body>
  BILLOW_INLINE void for_each_batch(int /*blocks*/, int columns, int rows, const Body& body) const {
    int i = 0;
    int j = 0;
    while (i < columns) {
      Batch<batch> indices;
      for (int k = 0; k < batch; ++k) {
        indices.i[k] = i < columns ? i : columns - 1;
        indices.j[k] = i < columns ? j : rows - 1;
        i += j + 1 == rows ? 1 : 0;
        j = j + 1 == rows ? 0 : j + 1;
      }
      body(0, indices);
    }
  }
  /// Calls each phase(first, count) so that it covers the columns. A phase finds the earlier ones done in its
  /// own columns and the next. Here they follow each other one column apart, while that is in the cache.
  template <class... Phases>
  BILLOW_INLINE void in_phases(int columns, const Phases&... phases) const {
    for (int front = 0; front < columns + int{sizeof...(Phases)} - 1; ++front) {
      int i = front + 1;
      ((--i >= 0 && i < columns ? phases(i, 1) : void()), ...);
    }
  }
  /// Where a column keeps what only its own phases use, of which there are at most four.
  BILLOW_INLINE static int place_in_phases(int column) { return column & 3; }
  /// Strides of an array that for_each walks in order.
  BILLOW_INLINE static Vec<int, 2> strides(int /*columns*/, int rows) { return {rows, 1}; }
  BILLOW_INLINE void barrier() const {}
  template <class Real>
  BILLOW_INLINE void raise(Real& maximum, Real value) const {
    maximum = max(value, maximum);
  }
  template <class Real>
  BILLOW_INLINE void add(Real& sum, Real value) const {
    sum += value;
  }
};

struct SharedTeam {
  static constexpr int batch = 1;

  const TeamMember& member;
  BILLOW_INLINE explicit SharedTeam(const TeamMember& team) : member(team) {}

  /// Neighbouring threads take neighbouring i, so their loads coalesce.
  template <class Body>
  BILLOW_INLINE void for_each(int blocks, int columns, int rows, const Body& body) const {
    for (int index = member.team_rank(); index < blocks * columns * rows; index += member.team_size()) {
      const int line = index / columns;
      body(line / rows, index % columns, line % rows);
    }
  }
  template <class Body>
  BILLOW_INLINE void for_each_batch(int blocks, int columns, int rows, const Body& body) const {
    for_each(blocks, columns, rows, [&](int block, int i, int j) INLINED {
      body(block, Batch<1>{{i}, {j}});
    });
  }
  template <class... Phases>
  BILLOW_INLINE void in_phases(int columns, const Phases&... phases) const {
    (phases(0, columns), ...);
  }
  BILLOW_INLINE static int place_in_phases(int column) { return column; }
  BILLOW_INLINE static Vec<int, 2> strides(int columns, int /*rows*/) { return {1, columns}; }
  BILLOW_INLINE void barrier() const { member.team_barrier(); }
  BILLOW_INLINE void raise(double& maximum, double value) const {
    if (value > maximum) Kokkos::atomic_fetch_max(&maximum, value);
  }
  /// For counts only: their sum does not depend on the order.
  BILLOW_INLINE void add(double& sum, double value) const { Kokkos::atomic_fetch_add(&sum, value); }
};

template <class Real>
using TeamFor = std::conditional_t<width<Real> == 1, SharedTeam, SoloTeam>;

/// Hands out the arrays of a team's scratch memory in turn.
struct ScratchCursor {
  double* next;
  template <class T>
  BILLOW_INLINE T* take(Index count) {
    T* array = reinterpret_cast<T*>(next);
    next = reinterpret_cast<double*>(array + count);
    return array;
  }
};

/// Stands in for a ScratchCursor, to count the doubles that a kernel would take.
struct ScratchGauge {
  Index used{0};
  template <class T>
  BILLOW_INLINE T* take(Index count) {
    used += count * static_cast<Index>(sizeof(T) / sizeof(double));
    return nullptr;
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

/// Runs kernel(team, task, scratch) for every task. The scratch is the team's own fast memory if it fits
/// there, and otherwise a slice of `workspace`, in which case each team takes several tasks in turn.
template <class Kernel>
struct TeamLoop {
  Kernel kernel;
  Index tasks, scratch_size;
  Array<double> workspace;

  BILLOW_INLINE void operator()(const TeamMember& member) const {
    const typename Kernel::Team team(member);
#if BILLOW_GPU
    const Kernel& work = kernel;
#else
    const Kernel work = kernel;  // No store can change a local copy, so its values stay out of the loops.
#endif
    const Index rank = member.league_rank();
    auto* scratch = workspace.size() > 0
                        ? &workspace(rank * scratch_size)
                        : static_cast<double*>(member.team_shmem().get_shmem(scratch_size * sizeof(double)));
    const Index end = (rank + 1) * tasks / member.league_size();
    for (Index task = rank * tasks / member.league_size(); task < end; ++task) {
      work(team, task, scratch);
      team.barrier();
    }
  }
};

}  // namespace billow
