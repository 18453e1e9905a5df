#pragma once

#include "kernels/scheme/limited_interface.hpp"
#include "kernels/traverse/whole_blocks.hpp"

namespace billow {

/// The scratch memory of a limited stage.
template <class Form, class Real, int Nodes>
struct LimitedBlocks : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::nodes, Base::rows;
  using typename Base::Values, typename Base::Team;

  /// The components of the momentum that a bed pushes on at a face, and the first of them.
  static constexpr int pushed = Form::has_bed && IsCurved<Form> ? components<Form> : 1;
  template <int Axis>
  static constexpr int first_pushed = IsCurved<Form> ? 1 : 1 + Axis;

  Limiting limiting;

  /// What caps the dissipation, at a node or over a block.
  struct Maxima {
    Vec<Values, dimension> coefficient;
    Vec<Real, dimension> speed;
    Values negated_scale;
  };
  struct Node : Base::Point {
    Values low;  ///< Uᴸ
    union {
      Real sensor;  ///< Until the node's lines are done.
      Extremes<Real> extremes;
    };
    Vec<Real, dimension> roughness;
  };
  struct Face {
    FaceFlux<Real, variables, pushed> antidiffusive;  ///< Φ − Φᴸ
    Vec<Real, 2> share;                               ///< What the nodes before and after it can afford.

    /// Φ − Φᴸ as the node on one side sees it: 0 before the face, 1 after it.
    template <int Axis>
    [[nodiscard]] BILLOW_INLINE Values seen_from(int side) const {
      Values flux;
      assign(flux, antidiffusive.flux);
      for (int k = 0; Form::has_bed && side == 1 && k < pushed; ++k)
        flux[first_pushed<Axis> + k] += antidiffusive.jump[k];
      return flux;
    }
  };
  /// The end of a line keeps its node's dissipation until the interface is done, and then its twin's
  /// extremes.
  union End {
    AxisDissipation<Real, variables> dissipation;
    Extremes<Real> twin;
  };
  /// One block and its part of the scratch memory.
  struct Block {
    Index pack;
    Padded<Node, Real>* points;
    Face* faces;    ///< [axis][line][nodes + 1]
    Real* on_beds;  ///< The same, for LimitedLine::follow_bed.
    End* ends;      ///< [axis][line][end]
    Maxima* maxima;
  };

  template <class Cursor>
  BILLOW_INLINE Block carve(Cursor& cursor, Index pack) const {
    const Index lines = dimension * rows();
    return {pack,
            cursor.template take<Padded<Node, Real>>(Index{nodes()} * rows()),
            cursor.template take<Face>(lines * (nodes() + 1)),
            cursor.template take<Real>(Form::has_bed ? pushed * lines * (nodes() + 1) : 0),
            cursor.template take<End>(2 * lines),
            cursor.template take<Maxima>(1)};
  }

  [[nodiscard]] BILLOW_INLINE bool is_dg() const { return Nodes > 0 || this->stage.mesh.is_rank_one; }
  /// step/𝒥w: what a flux does to a node, which has this place along the axis.
  [[nodiscard]] BILLOW_INLINE auto gain(const Node& node, int axis, int place) const {
    return 2 * this->stage.mesh.row(axis, place).lift * this->stage.step * inverse_volume(node);
  }
  /// Of a line; node k lies between faces k and k + 1.
  [[nodiscard]] BILLOW_INLINE Index first_face(int axis, int line) const {
    return Index{axis == 0 ? line : rows() + Team::place_in_phases(line)} * (nodes() + 1);
  }
  [[nodiscard]] BILLOW_INLINE Face* faces(const Block& block, int axis, int line) const {
    return block.faces + first_face(axis, line);
  }
  [[nodiscard]] BILLOW_INLINE End& end_of(const Block& block, int axis, int line, int end) const {
    return block.ends[2 * (axis * rows() + line) + end];
  }
};

}  // namespace billow
