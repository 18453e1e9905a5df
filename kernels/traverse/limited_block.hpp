#pragma once

#include "kernels/equations/concepts.hpp"
#include "kernels/scheme/limited_interface.hpp"
#include "kernels/traverse/sweep.hpp"

namespace billow {

/// The scratch memory of a limited stage.
template <class Form, class Real, int Nodes>
struct LimitedBlocks : WholeBlocks<Form, Real, Nodes> {
  using Base = WholeBlocks<Form, Real, Nodes>;
  using Base::dimension, Base::variables, Base::nodes, Base::rows, Base::columns;
  using typename Base::Values, typename Base::Team, typename Base::Point;

  /// The components of the momentum that a bed pushes on at a face, and the first of them.
  static constexpr int pushed = Form::has_bed && IsCurved<Form> ? components<Form> : 1;
  template <int Axis>
  static constexpr int first_pushed = IsCurved<Form> ? 1 : 1 + Axis;

  Limiting limiting;

  using Maxima = CappedMaxima<Real, Form::dimension, Form::variables>;
  /// What the limiter keeps of a node beside its Point.
  struct Node {
    Values low;  ///< Uᴸ
    Real sensor;
    Extremes<Real> extremes;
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
  struct Work {
    Padded<Node, Real>* nodes;
    Face* faces;                                 ///< [axis][line][nodes + 1]
    Real* on_beds;                               ///< The same, for LimitedLine::follow_bed.
    Extremes<Real>* beyond;                      ///< [line][side]: those of the twins.
    FaceFlux<Real, variables, pushed>* carried;  ///< [column]: the running sum from one strip to the next.
    Real* is_restless;                           ///< 0 in a calm block, and otherwise 1.
  };
  struct SharedBlock : Evaluated<Form, Real, Maxima> {
    Index pack;
  };
  /// One block and its part of the scratch memory.
  struct Block : std::conditional_t<Team::is_alone, Turn<Form, Real, Maxima>, SharedBlock>, Work {};

  template <class Cursor>
  BILLOW_INLINE Work carve_work(Cursor& cursor) const {
    const Index faces =
        faces_along_x() + (dimension > 1 ? Index{Team::lines_in_phases(nodes())} * (nodes() + 1) : 0);
    return {cursor.template take<Padded<Node, Real>>(Index{columns()} * rows()),
            cursor.template take<Face>(faces),
            cursor.template take<Real>(Form::has_bed ? pushed * faces : 0),
            cursor.template take<Extremes<Real>>(2 * dimension * rows()),
            cursor.template take<FaceFlux<Real, variables, pushed>>(this->is_kept_whole() ? 0 : nodes()),
            cursor.template take<Real>(MayBeCalm<Form> ? 1 : 0)};
  }

  [[nodiscard]] BILLOW_INLINE bool is_dg() const { return Nodes > 0 || this->stage.mesh.is_rank_one; }
  /// A sink or a viscous flux can break the bounds in any block, and tracers need the fluxes of all.
  [[nodiscard]] BILLOW_INLINE bool looks_for_calm() const {
    return MayBeCalm<Form> && is_dg() && this->stage.source.size() == 0 &&
           !limiting.viscous_fluxes.is_present() && !limiting.mass_fluxes.is_present();
  }
  [[nodiscard]] BILLOW_INLINE auto is_calm(const Block& block) const {
    return (MayBeCalm<Form> ? *block.is_restless : splat<Real>(1)) == 0;
  }
  /// The Point beyond one end of a line.
  template <int Axis>
  [[nodiscard]] BILLOW_INLINE decltype(auto) twin(const Block& block, int line, int end) const {
    if constexpr (Team::is_alone) {
      return block.twin(2 * Axis + end, line);
    } else {
      return this->form.point(this->template twin_inputs<Axis>(block.pack, line, end));
    }
  }
  /// step/𝒥w: what a flux does to a node, which has this place along the axis.
  [[nodiscard]] BILLOW_INLINE auto gain(const Point& node, int axis, int place) const {
    return 2 * this->stage.mesh.row(axis, place).lift * this->stage.step * inverse_volume(node);
  }
  [[nodiscard]] BILLOW_INLINE Index faces_along_x() const { return Index{rows()} * (columns() + 1); }
  /// Of a line; node k lies between faces k and k + 1.
  [[nodiscard]] BILLOW_INLINE Index first_face(int axis, int line) const {
    return axis == 0 ? Index{line} * (columns() + 1)
                     : faces_along_x() + Index{Team::place_in_phases(line)} * (nodes() + 1);
  }
  [[nodiscard]] BILLOW_INLINE Face& face(const Block& block, int axis, int line, int index) const {
    return block.faces[first_face(axis, line) + (axis == 0 ? this->kept(index) : index)];
  }
  [[nodiscard]] BILLOW_INLINE static Extremes<Real>& beyond(const Block& block, int axis, int line, int end) {
    return block.beyond[2 * (dimension * line + axis) + end];
  }
};

}  // namespace billow
