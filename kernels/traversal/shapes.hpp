#pragma once

// Kernels run in two shapes, which their Real tells apart. In a CPU's shape, each thread works alone on SIMD
// packs. In a GPU's, the threads of a team divide the nodes among them and meet at barriers. The tests run
// that shape on a CPU too.

#include "kernels/core/array.hpp"
#include "kernels/core/several.hpp"
#include "kernels/geometry/metric.hpp"

namespace billow {

template <class Real>
constexpr bool is_cpu_shape = width<Real> > 1;

/// A GPU's team has at most so many threads.
constexpr int largest_team = 256;
/// So many of them run each instruction together.
#ifdef __HIPCC__
constexpr int warp_threads = 64;
#else
constexpr int warp_threads = 32;
#endif
BILLOW_INLINE int in_whole_warps(int threads) {
  return (threads + warp_threads - 1) / warp_threads * warp_threads;
}

/// A GPU's compiler is held to the registers that let so many of a kernel's threads run on one
/// multiprocessor, which has 65,536 of them. A kernel that does not say gets all that a thread can have.
template <class Kernel>
constexpr int threads_at_once_of() {
  if constexpr (requires { Kernel::threads_at_once; }) {
    return Kernel::threads_at_once;
  } else {
    return largest_team;
  }
}

/// A thread gives pointwise functions so many nodes at once, as Several. That pays where divisions are
/// shared, which makes their chains long.
template <class Real>
constexpr int batch_size = width<Real> == 8 && !divides_quickly ? 2 : 1;

/// A GPU's thread sums so many neighbouring places of a line of finite differences at once.
constexpr int places_per_thread = 3;

/// Returns a form's Point of Several, from the N inputs that inputs_for(0) … inputs_for(N − 1) give.
template <class Real, int N, class Form, class InputsFor>
BILLOW_INLINE auto points_of(const Form& form, const InputsFor& inputs_for) {
  using Parts = Together<Real, N>;
  return form.point(Parts::template join<Vec<typename Parts::Wide, inputs_of<Form>>>(inputs_for));
}

/// How many of a GPU's threads a block keeps busy: so many in each of some sets, which share no warp.
struct BlockThreads {
  int per_set, sets;
};

/// The bundles or tiles of one launch of a stage.
struct Work {
  Array<const Index> items;
  int per_team{1};  ///< A GPU's team takes so many of them at once, as one task.
  /// For each bundle and face, this says how much later in the list the bundle across comes. It is 0 if that
  /// is beyond Layout::look_ahead, or if the lanes' neighbours are not the lanes of one bundle.
  Array<const int> steps_to_neighbour;

  [[nodiscard]] BILLOW_INLINE Index size() const { return static_cast<Index>(items.size()); }
  [[nodiscard]] BILLOW_INLINE Index tasks() const { return (size() + per_team - 1) / per_team; }
  [[nodiscard]] BILLOW_INLINE int items_in(Index task) const {
    const Index left = size() - task * per_team;
    return left < per_team ? static_cast<int>(left) : per_team;
  }
  [[nodiscard]] BILLOW_INLINE Index item(Index task, int index) const {
    return items[task * per_team + index];
  }
};

}  // namespace billow
