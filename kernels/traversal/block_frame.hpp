#pragma once

#include "kernels/method/block_line.hpp"
#include "kernels/method/stage.hpp"
#include "kernels/traversal/scratch.hpp"
#include "kernels/traversal/shapes.hpp"

namespace billow {

/// How a kernel that holds whole blocks in scratch memory finds their nodes, there and in the fields. Its
/// SIMD lanes are different blocks. `Nodes` fixes DG's nodes along a line at compile time, and 0 takes any
/// operator. A line of four is one LinePart, and its loops are unrolled.
template <class FormType, class RealType, int Nodes>
struct BlockFrame {
  using Form = FormType;
  using Real = RealType;
  using Point = typename Form::template Point<Real>;
  static constexpr int axes = axes_of<Form>;
  static constexpr bool is_fixed = Nodes > 0, is_unrolled = Nodes == 4;

  const Form& form;
  const Stage& stage;

  /// These two return a Constant where they can, so that loops over them are unrolled.
  [[nodiscard]] BILLOW_INLINE auto nodes() const {
    if constexpr (is_fixed) {
      return Constant<Nodes>{};
    } else {
      return stage.mesh.layout.nodes;
    }
  }
  [[nodiscard]] BILLOW_INLINE auto rows() const {
    if constexpr (axes == 1) {
      return Constant<1>{};
    } else if constexpr (axes == 2) {
      return nodes();
    } else {
      return nodes() * nodes();
    }
  }
  [[nodiscard]] BILLOW_INLINE BlockShape shape() const { return {axes, nodes()}; }
  [[nodiscard]] BILLOW_INLINE bool is_dg() const { return is_fixed || stage.mesh.sbp.is_dg; }

  /// Returns false if the scratch memory has only a ring of the columns at hand.
  [[nodiscard]] BILLOW_INLINE bool is_kept_whole() const {
    return is_fixed || axes != 2 || !is_cpu_shape<Real> || !stage.mesh.layout.is_wide;
  }
  [[nodiscard]] BILLOW_INLINE int kept_columns() const { return is_kept_whole() ? nodes() : ring_columns; }
  /// Returns where the scratch memory keeps a column.
  [[nodiscard]] BILLOW_INLINE int kept(int column) const {
    return column & (is_kept_whole() ? -1 : ring_columns - 1);
  }

  /// Returns a node's element of an array in scratch memory. The elements lie in the order of the fields. On
  /// a GPU a row of even length is shuffled, or the nodes of a column would share their banks. With
  /// eight nodes some rows are swapped too, which does that for the two parts of a line.
  template <class Element>
  [[nodiscard]] BILLOW_INLINE Element& at(Element* elements, NodeIndex node) const {
    if constexpr (is_cpu_shape<Real>) {
      return (elements + Index{node.row})[Index{kept(node.i)} * rows()];
    } else {
      const int shuffled_bits = (nodes() & -nodes()) - 1;
      const int row = Nodes == 8 ? node.row ^ (node.row >> 2 & 1) : node.row;
      return elements[row * nodes() + (node.i ^ (node.row & shuffled_bits))];
    }
  }
  /// This is Layout::position(), with fewer products.
  [[nodiscard]] BILLOW_INLINE Index position(Index bundle, NodeIndex node) const {
    const Index in_block =
        is_cpu_shape<Real> ? Index{node.i * rows() + node.row} * width<Real> : node.i + node.row * nodes();
    return bundle * stage.mesh.layout.bundle_stride + in_block;
  }

  [[nodiscard]] BILLOW_INLINE Vec<Real, Form::stored> state(Index bundle, NodeIndex node) const {
    return stage.input.own.load<Real, Form::stored>(position(bundle, node));
  }
  /// Returns the state across the interface at one end of a line.
  [[nodiscard]] BILLOW_INLINE Vec<Real, Form::stored> state_across(Index bundle, int face, int line) const {
    return trace_across<axes, Real, Form::stored>(stage.input, stage.mesh, bundle, face, line);
  }
};

/// The part of a stage that needs no neighbours: a block's Points, and what is kept of their dissipation.
template <class Form, class Real, class MaximaType>
struct EvaluatedBlock {
  using Maxima = MaximaType;
  using Element = Padded<typename Form::template Point<Real>, Real>;
  static constexpr int faces = 2 * axes_of<Form>;

  Element* points;
  typename Maxima::AtEnd* ends;  ///< These are stored [line][face].
  Maxima* maxima;  ///< The first of these is the block's. A GPU has more, for groups of its nodes.

  template <class Cursor>
  BILLOW_INLINE static EvaluatedBlock lay_out(Cursor& cursor, Index nodes, int lines, int groups = 1) {
    return {cursor.template take<Element>(nodes), cursor.template take<typename Maxima::AtEnd>(faces * lines),
            cursor.template take<Maxima>(groups)};
  }
  [[nodiscard]] BILLOW_INLINE auto& end_of(int face, int line) const { return ends[faces * line + face]; }
};

}  // namespace billow
