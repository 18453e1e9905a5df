#pragma once

// A finite-difference block is cut into tiles that fit in scratch memory. A tile's window is the larger box
// that its derivatives read.

#include "kernels/storage/mesh_views.hpp"
#include "kernels/traversal/shapes.hpp"

namespace billow {

/// A tile's extent along one axis. Along x it counts columns, and along the others places.
struct TileSpan {
  Stretch own, window;
};

struct Tile {
  Index block;
  Vec<TileSpan, max_axes> span;  ///< Along an axis that the block lacks, it has the one place 0.
};

struct Tiles {
  static constexpr int every_axis = -1;

  Vec<Array<const TileSpan>, max_axes> spans;
  int window_size;       ///< A window has at most so many Points.
  int largest_face;      ///< A tile's face has at most so many Reals.
  int largest_tile;      ///< A tile has at most so many Points, without the rest of its window.
  int axis;              ///< The windows serve only this axis, unless it is `every_axis`.
  Array<double> maxima;  ///< This has each block's largest c, as [block][axis][variable].

  [[nodiscard]] BILLOW_INLINE Index per_block() const {
    return static_cast<Index>(spans[0].size() * spans[1].size() * spans[2].size());
  }
  /// Tiles are numbered [block][x][y][z].
  template <int Axes>
  [[nodiscard]] BILLOW_INLINE Tile tile(Index number) const {
    Tile result;
    unrolled<max_axes>([&](int backwards) INLINED {
      const int along = max_axes - 1 - backwards;
      const auto count = static_cast<Index>(spans[along].size());
      result.span[along] = along < Axes ? spans[along][number % count] : TileSpan{{0, 1}, {0, 1}};
      if (along < Axes) number /= count;
    });
    result.block = number;
    return result;
  }
};

/// The nodes that a thread takes at once: a batch of places along y, in one column and at one place along z.
/// A batch that would pass the end of its tile repeats the last place.
template <int Batch>
struct TileNodes {
  int column;
  Vec<int, Batch> j;
  int k;

  [[nodiscard]] BILLOW_INLINE Index position(const Layout& layout, Index block, int b) const {
    return layout.position(block, column, j[b] + layout.nodes * k);
  }
};

/// Calls body(TileNodes) over a box.
template <int Axes, int Batch, class Team, class Body>
BILLOW_INLINE void for_each_batch(const Team& team, Stretch x, Stretch y, Stretch z, const Body& body) {
  const int batches = (y.size() + Batch - 1) / Batch;
  team.for_each(x.size(), Axes > 2 ? batches * z.size() : batches, [&](int i, int index) INLINED {
    TileNodes<Batch> nodes{x.begin + i,
                           {y.begin + (Axes > 2 ? index % batches : index) * Batch},
                           Axes > 2 ? z.begin + index / batches : 0};
    for (int b = 1; b < Batch; ++b) nodes.j[b] = nodes.j[0] + b < y.end ? nodes.j[0] + b : y.end - 1;
    body(nodes);
  });
}

/// Returns the Points of a batch, as one Point of Several.
template <class Real, class Form, int Batch>
BILLOW_INLINE auto evaluate_batch(const Form& form, const MeshViews& mesh, const FieldView& state,
                                  Index block, const TileNodes<Batch>& nodes) {
  return points_of<Real, Batch>(form, [&](int b) INLINED {
    const Index position = nodes.position(mesh.layout, block, b);
    mesh.prefetch_inputs<Form, Real>(state, position + mesh.layout.column_stride);
    return mesh.load_inputs<Form, Real>(state, position);
  });
}

}  // namespace billow
