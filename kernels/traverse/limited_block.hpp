#pragma once

#include "kernels/scheme/limited_interface.hpp"
#include "kernels/traverse/whole_blocks.hpp"

namespace billow {

/// The scratch memory of a limited stage.
template <class Form, class Real, int Nodes>
struct LimitedBlocks : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::nodes, Base::rows;
  using Values = typename Base::Values;

  Limiting limiting;

  struct NodeWork {
    Values low;  ///< Uᴸ
    union {
      Real sensor;  ///< Until the node's lines are done.
      Extremes<Real> extremes;
    };
    Vec<Real, dimension> roughness;
  };
  struct Face {
    FaceFlux<Real, Form::variables> antidiffusive;  ///< Φ − Φᴸ
    Vec<Real, 2> share;                             ///< What the nodes before and after it can afford.

    /// Φ − Φᴸ as the node on one side sees it: 0 before the face, 1 after it.
    template <int Axis>
    [[nodiscard]] BILLOW_INLINE Values seen_from(int side) const {
      Values flux = values_of(refer_to<Form::variables>(antidiffusive.flux));
      if (Form::has_bed && side == 1) flux[1 + Axis] += antidiffusive.jump;
      return flux;
    }
  };
  /// The end of a line keeps its node's dissipation until the interface is done, and then its twin's
  /// extremes.
  union End {
    AxisDissipation<Real, Form::variables> dissipation;
    Extremes<Real> twin;
  };
  struct Maxima {
    Vec<Values, dimension> coefficient;
    Vec<Real, dimension> speed;
    Values negated_scale;
  };
  /// One block and its part of the scratch memory.
  struct Block {
    Index pack;
    typename Base::Element* points;
    NodeWork* nodes;
    Face* faces;  ///< [axis][line][nodes + 1]
    End* ends;    ///< [axis][line][end]
    Maxima* maxima;
  };

  template <class Cursor>
  BILLOW_INLINE Block carve(Cursor& cursor, Index pack) const {
    const Index lines = dimension * rows();
    return {pack,
            cursor.template take<typename Base::Element>(Index{nodes()} * rows()),
            cursor.template take<NodeWork>(Index{nodes()} * rows()),
            cursor.template take<Face>(lines * (nodes() + 1)),
            cursor.template take<End>(2 * lines),
            cursor.template take<Maxima>(1)};
  }

  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE typename Base::Point& point(const Block& block, int along, int line) const {
    return block.points[this->template place<Axis>(along, line)];
  }
  template <int Axis = 0>
  [[nodiscard]] BILLOW_INLINE NodeWork& work(const Block& block, int along, int line) const {
    return block.nodes[this->template place<Axis>(along, line)];
  }
  /// The faces of a line; node k lies between faces k and k + 1.
  [[nodiscard]] BILLOW_INLINE Face* faces(const Block& block, int axis, int line) const {
    return block.faces + Index{axis == 0 ? line : rows() + Base::Team::place_in_phases(line)} * (nodes() + 1);
  }
  [[nodiscard]] BILLOW_INLINE End& end_of(const Block& block, int axis, int line, int end) const {
    return block.ends[2 * (axis * rows() + line) + end];
  }
};

}  // namespace billow
