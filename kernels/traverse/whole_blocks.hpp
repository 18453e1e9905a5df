#pragma once

// What the kernels that hold whole blocks in scratch memory share. Their SIMD lanes are different blocks.

#include "kernels/scheme/stage.hpp"

namespace billow {

/// `Nodes` fixes the nodes per line at compile time; 0 takes any number.
template <class Form, class Real, int Nodes>
struct WholeBlocks {
  using Team = TeamFor<Real>;
  static constexpr int dimension = Form::dimension, variables = Form::variables, stored = Form::stored;
  using Point = typename Form::template Point<Real>;
  using Element = Padded<Point, Real>;
  using Values = Vec<Real, variables>;

  Form form;
  Stage stage;

  [[nodiscard]] BILLOW_INLINE auto nodes() const {
    if constexpr (Nodes > 0) {
      return Constant<Nodes>{};
    } else {
      return stage.mesh.layout.nodes;
    }
  }
  [[nodiscard]] BILLOW_INLINE auto rows() const {
    if constexpr (dimension > 1) {
      return nodes();
    } else {
      return Constant<1>{};
    }
  }

  /// The place in a block's scratch arrays of node `along` of a line.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE int place(int along, int line) const {
    const auto strides = Team::strides(nodes(), rows());
    return along * strides[Axis] + line * strides[1 - Axis];
  }
  /// Its place in a state: Layout::slot, in terms that the compiler can fold.
  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE Index slot(Index pack, int along, int line) const {
    const Index first = pack * nodes() * rows() * stored * width<Real>;
    return first + Index{place<Axis>(along, line)} * (width<Real> == 1 ? 1 : stored * width<Real>);
  }
  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE Vec<Real, stored> state(Index pack, int along, int line) const {
    return stage.mesh.load<Real, stored>(stage.input.values, slot<Axis>(pack, along, line));
  }

  /// Calls body(b, axis, line, end) for each end of a line that node b of a batch lies on.
  template <int N, class Body>
  BILLOW_INLINE void at_ends(const Batch<N>& at, const Body& body) const {
    unrolled<N * dimension>([&](int index) INLINED {
      const int b = index / dimension;
      const int axis = index % dimension;
      const int along = axis == 0 ? at.i[b] : at.j[b];
      if (along == 0 || along == nodes() - 1)
        body(b, axis, axis == 0 ? at.j[b] : at.i[b], along == 0 ? 0 : 1);
    });
  }
};

/// The doubles of scratch memory that a kernel needs for each block.
template <class Kernel>
BILLOW_INLINE Index block_scratch_size(const Kernel& kernel) {
  ScratchGauge cursor;
  kernel.carve(cursor, 0);
  return cursor.used;
}

/// The loops of a team over the blocks of one task. Bodies get the kernel's Block, then the indices.
template <class Kernel>
struct GroupLoops {
  const Kernel& kernel;
  const typename Kernel::Team& team;
  Index task;
  double* memory;

  [[nodiscard]] BILLOW_INLINE auto block(int index) const {
    ScratchCursor cursor{memory + index * block_scratch_size(kernel)};
    return kernel.carve(cursor, kernel.stage.pack(task, index));
  }
  template <class Count, class Body>
  BILLOW_INLINE void each(int columns, Count rows, const Body& body) const {
    team.for_each(kernel.stage.packs_in(task), columns, rows,
                  [&](int index, int i, int j) INLINED { body(block(index), i, j); });
  }
  template <class Count, class Body>
  BILLOW_INLINE void each_batch(int columns, Count rows, const Body& body) const {
    team.for_each_batch(kernel.stage.packs_in(task), columns, rows,
                        [&](int index, const auto& batch) INLINED { body(block(index), batch); });
  }
};

}  // namespace billow
