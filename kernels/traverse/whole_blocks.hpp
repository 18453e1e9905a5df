#pragma once

// What the kernels that hold whole blocks in scratch memory share. Their SIMD lanes are different blocks.

#include "kernels/scheme/stage.hpp"

namespace billow {

/// `Nodes` fixes the nodes per line at compile time, for DG; 0 takes any number.
template <class FormType, class RealType, int Nodes>
struct WholeBlocks {
  using Form = FormType;
  using Real = RealType;
  using Team = TeamFor<Real>;
  static constexpr int dimension = Form::dimension, variables = Form::variables, stored = Form::stored;
  static constexpr bool is_unrolled = Nodes > 0;
  using Point = typename Form::template Point<Real>;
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

  /// Otherwise the scratch memory has a ring of the columns at hand.
  [[nodiscard]] BILLOW_INLINE bool is_kept_whole() const {
    return Nodes > 0 || !Team::is_alone || !stage.mesh.layout.is_wide;
  }
  [[nodiscard]] BILLOW_INLINE int columns() const { return is_kept_whole() ? nodes() : ring_columns; }
  [[nodiscard]] BILLOW_INLINE int kept(int column) const {
    return column & (is_kept_whole() ? -1 : ring_columns - 1);
  }

  /// Node `along` of a line, among a block's elements.
  template <int Axis = 0, class Element>
  [[nodiscard]] BILLOW_INLINE Element& at(Element* elements, int along, int line) const {
    const auto strides = Team::strides(nodes(), rows());
    using Integer = std::conditional_t<Team::is_alone, Index, int>;
    const Integer i = kept(Axis == 0 ? along : line);
    const Integer j = Axis == 0 ? line : along;
    return (elements + j * strides[1])[i * strides[0]];
  }
  /// Its place in a state: Layout::slot, with fewer products.
  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE Index slot(Index pack, int along, int line) const {
    const auto strides = Team::strides(nodes(), rows());
    const Layout& layout = stage.mesh.layout;
    return pack * layout.pack_stride +
           (along * strides[Axis] + line * strides[1 - Axis]) * (width<Real> == 1 ? 1 : layout.row_stride);
  }
  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE Vec<Real, stored> state(Index pack, int along, int line) const {
    return stage.mesh.load<Real, stored>(stage.input.values, slot<Axis>(pack, along, line));
  }

  [[nodiscard]] BILLOW_INLINE Point point(Index pack, int i, int j) const {
    return form.point(stage.mesh.template load_inputs<Form, Real>(stage.input.values, slot(pack, i, j)));
  }

  // `end` is 0 at the first node of a line and 1 at its last, and a side is 2 · axis + end.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE auto twin_inputs(Index pack, int line, int end) const {
    return stage.mesh.template at_node<Form>(
        stage.input.template twins<Real, stored>(stage.mesh, pack, 2 * Axis + end, line),
        slot<Axis>(pack, end * (nodes() - 1), line));
  }
  [[nodiscard]] BILLOW_INLINE Real is_wall(Index pack, int side, int line) const {
    return LevelsAtWalls<Form> ? stage.template is_wall<Real>(pack, side, line) : Real{};
  }
};

/// One line of such a block, as the scheme sees it.
template <int Axis, class Kernel, class Block = typename Kernel::Block>
struct BlockLine {
  using Sums = Along<Axis, typename Kernel::Form, typename Kernel::Real>;

  const Kernel& kernel;
  const Block& block;
  int line;

  [[nodiscard]] BILLOW_INLINE const Row& row(int node) const { return kernel.stage.mesh.row(Axis, node); }
  [[nodiscard]] BILLOW_INLINE auto& point(int node) const {
    return kernel.template at<Axis>(block.points, node, line);
  }

  /// Calls visit(Dᵢⱼ, Sᵢⱼ/2wᵢ, j) along row i of the operator.
  template <class Visit>
  BILLOW_INLINE void along_row(int node, const Visit& visit) const {
    const Band band = kernel.is_dg() ? Band{0, kernel.nodes(), row(node).band.start} : row(node).band;
    const auto& entries = kernel.stage.mesh.coefficients;
    for (int k = 0; k < band.count; ++k)
      visit(entries(band.start + 2 * k), entries(band.start + 2 * k + 1), band.first + k);
  }

  /// DG's S has rank one, so this one sum serves a whole line.
  [[nodiscard]] BILLOW_INLINE typename Kernel::Values projection() const {
    Sums sums;
    BILLOW_ROLLED_ON_GPU
    for (int node = 0; node < kernel.nodes(); ++node)
      sums.dissipate(kernel.form, row(node).mode, point(node));
    return sums.dissipation;
  }

  /// DG's D f at a node. See interface_terms() for the diagonal.
  template <bool WithOwn>
  [[nodiscard]] BILLOW_INLINE Sums dg_derivative(int node) const {
    Sums result;
    BILLOW_ROLLED_ON_GPU
    for (int k = 0; k < kernel.nodes() - (WithOwn ? 0 : 1); ++k) {
      const int other = WithOwn || k < node ? k : k + 1;
      result.differentiate(kernel.form, kernel.stage.mesh.coefficients(row(node).band.start + 2 * other),
                           point(other));
    }
    return result;
  }
  /// That, and S g/2w.
  template <bool WithOwn>
  [[nodiscard]] BILLOW_INLINE Sums dg_sums(int node, const typename Kernel::Values& projected) const {
    Sums result = dg_derivative<WithOwn>(node);
    accumulate(result.dissipation, row(node).mode_lift, refer_to<Kernel::variables>(projected));
    return result;
  }
  /// The same for any operator.
  [[nodiscard]] BILLOW_INLINE Sums sums(int node, const typename Kernel::Values& projected) const {
    Sums result;
    if (kernel.is_dg()) {
      result = dg_sums<true>(node, projected);
    } else {
      along_row(node, [&](double derivative, double damping, int other) INLINED {
        result.differentiate(kernel.form, derivative, point(other));
        result.dissipate(kernel.form, damping, point(other));
      });
    }
    return result;
  }
};

/// The doubles of scratch memory that a kernel needs for each block or tile.
template <class Kernel>
BILLOW_INLINE Index scratch_size(const Kernel& kernel) {
  ScratchCursor<false> cursor{nullptr};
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
    ScratchCursor<true> cursor{memory + index * scratch_size(kernel)};
    return kernel.carve(cursor, kernel.stage.pack(task, index));
  }
  template <class Count, class Body>
  BILLOW_INLINE void each(int columns, Count rows, const Body& body) const {
    team.for_each(kernel.stage.packs_in(task), columns, rows,
                  [&](int index, int i, int j) INLINED { body(block(index), i, j); });
  }
};

/// The same for a lone thread's one pack.
template <class Block>
struct LoneLoops {
  const SoloTeam& team;
  const Block& block;

  template <class Count, class Body>
  BILLOW_INLINE void each(int columns, Count rows, const Body& body) const {
    team.for_each(1, columns, rows, [&](int /*index*/, int i, int j) INLINED { body(block, i, j); });
  }
};

}  // namespace billow
