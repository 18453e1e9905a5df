#pragma once

// The values that the steps of the limiter hand on within one block. They are kept in scratch memory.

#include "kernels/limiter/capped_dissipation.hpp"
#include "kernels/limiter/limiter.hpp"
#include "kernels/traversal/block_frame.hpp"

namespace billow {

/// What the limiter keeps of a node beside its Point.
template <class Form, class Real>
struct LimitedNode {
  Vec<Real, Form::variables> low;  ///< This is Uᴸ.
  Real sensor;                     ///< This is the form's shock_sensor().
  Extremes<Real> extremes;
  Vec<Real, axes_of<Form>> roughness;  ///< Along each axis, this goes from 0 in smooth flow to 1 at a shock.
};

/// A face between two subcells. Along a line, node k lies between faces k and k + 1.
template <class Form, class Real>
struct SubcellFace {
  Vec<Real, Form::variables> antidiffusive;  ///< This is Φ − Φᴸ.
  Vec<Real, 2> allowed;                      ///< The nodes before and after the face each allow this θ.
};

/// A CPU thread keeps the faces along y and z of only so many columns. It finds a column's fluxes two
/// columns before it writes that column's output, and needs them no longer.
constexpr int cpu_face_columns = 4;

template <class Frame>
struct LimiterScratch {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  /// A CPU's calm blocks may share a bundle with others. A GPU's never come here.
  static constexpr bool has_calm_lanes = finds_calm_blocks<Form> && is_cpu_shape<Real>;

  Padded<LimitedNode<Form, Real>, Real>* nodes;
  SubcellFace<Form, Real>* faces;  ///< These are stored [axis][line][face].
  Extremes<Real>* across;          ///< These are the extremes of the neighbours' traces, as [line][face].
  Real* needs_limiter;             ///< This is 0 in a calm block, and 1 in any other.

  /// Returns the count of lines along y, or along z, whose faces are kept.
  BILLOW_INLINE static int kept_lines(const Frame& frame) {
    return is_cpu_shape<Real> ? cpu_face_columns * frame.shape().lines_per_column() : int{frame.rows()};
  }
  BILLOW_INLINE static Index faces_along_x(const Frame& frame) {
    return Index{frame.rows()} * (frame.kept_columns() + 1);
  }

  template <class Cursor>
  BILLOW_INLINE static LimiterScratch lay_out(const Frame& frame, Cursor& cursor) {
    const Index faces =
        faces_along_x(frame) + Index{Frame::axes - 1} * kept_lines(frame) * (frame.nodes() + 1);
    return {cursor.template take<Padded<LimitedNode<Form, Real>, Real>>(Index{frame.kept_columns()} *
                                                                        frame.rows()),
            cursor.template take<SubcellFace<Form, Real>>(faces),
            cursor.template take<Extremes<Real>>(2 * Frame::axes * frame.rows()),
            cursor.template take<Real>(has_calm_lanes ? 1 : 0)};
  }
};

/// One block, or one bundle of blocks, as the limiter's steps see it.
template <class Frame>
struct LimitedBlock {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Maxima = CappedMaxima<Real, Frame::axes, Form::variables>;
  using Evaluated = EvaluatedBlock<Form, Real, Maxima>;
  using Scratch = LimiterScratch<Frame>;

  const Frame& frame;
  const LimiterViews& limiter;
  Index bundle;
  Evaluated evaluated;
  Scratch scratch;

  [[nodiscard]] BILLOW_INLINE const typename Frame::Point& point(NodeIndex node) const {
    return frame.at(evaluated.points, node);
  }
  [[nodiscard]] BILLOW_INLINE LimitedNode<Form, Real>& values(NodeIndex node) const {
    return frame.at(scratch.nodes, node);
  }
  [[nodiscard]] BILLOW_INLINE Index position(NodeIndex node) const { return frame.position(bundle, node); }
  [[nodiscard]] BILLOW_INLINE Extremes<Real>& extremes_across(int face, int line) const {
    return scratch.across[Evaluated::faces * line + face];
  }

  /// Returns the index of a line's first face.
  [[nodiscard]] BILLOW_INLINE Index first_face(int axis, int line) const {
    if (axis == 0) return Index{line} * (frame.kept_columns() + 1);
    const BlockShape shape = frame.shape();
    const int kept_line = is_cpu_shape<Real> ? (shape.fast_index(line) & (cpu_face_columns - 1)) +
                                                   cpu_face_columns * shape.slow_index(line)
                                             : line;
    return Scratch::faces_along_x(frame) +
           Index{(axis - 1) * Scratch::kept_lines(frame) + kept_line} * (frame.nodes() + 1);
  }
  [[nodiscard]] BILLOW_INLINE SubcellFace<Form, Real>& face(int axis, int line, int index) const {
    return scratch.faces[first_face(axis, line) + (axis == 0 ? frame.kept(index) : index)];
  }
  /// Returns the face before a node along an axis, or for `end` = 1 the face after it.
  [[nodiscard]] BILLOW_INLINE SubcellFace<Form, Real>& face_of(NodeIndex node, int axis, int end) const {
    return face(axis, frame.shape().line(axis, node), frame.shape().place(axis, node) + end);
  }

  /// Returns step/𝒥w, which is how much a unit of flux along an axis changes a node that has this place on
  /// it.
  [[nodiscard]] BILLOW_INLINE auto change_per_flux(NodeIndex node, int axis, int place) const {
    return 2 * frame.stage.mesh.sbp.at(axis, place).lift * frame.stage.step * inverse_volume(point(node));
  }

  /// Notes how stiff the block's Γ is, for the length of the next step.
  BILLOW_INLINE void note_excess() const {
    if (frame.is_dg() || limiter.excess.values.empty()) return;
    Real& known = as<Real>(limiter.excess(0, bundle * frame.stage.mesh.chunks.per_block() * width<Real>));
    known = max(evaluated.maxima->excess(frame.stage.volume_strength), known);
  }

  [[nodiscard]] BILLOW_INLINE auto is_calm() const {
    return (Scratch::has_calm_lanes ? *scratch.needs_limiter : splat<Real>(1)) == 0;
  }
};

/// One line of such a block.
template <int Axis, class Frame>
struct LimitedLine {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;

  const LimitedBlock<Frame>& block;
  int line;

  [[nodiscard]] BILLOW_INLINE const Form& form() const { return block.frame.form; }
  [[nodiscard]] BILLOW_INLINE auto nodes() const { return block.frame.nodes(); }
  /// Returns the line as the high-order scheme sees it.
  [[nodiscard]] BILLOW_INLINE auto scheme() const {
    return line_of<Axis>(block.frame, block.evaluated.points, line);
  }
  [[nodiscard]] BILLOW_INLINE const Stencil& stencil(int place) const {
    return block.frame.stage.mesh.sbp.at(Axis, place);
  }

  [[nodiscard]] BILLOW_INLINE NodeIndex node(int place) const {
    return block.frame.shape().node_on(Axis, place, line);
  }
  [[nodiscard]] BILLOW_INLINE const auto& point(int place) const { return block.point(node(place)); }
  [[nodiscard]] BILLOW_INLINE auto& values(int place) const { return block.values(node(place)); }
  [[nodiscard]] BILLOW_INLINE auto state(int place) const {
    return block.frame.state(block.bundle, node(place));
  }
  [[nodiscard]] BILLOW_INLINE Index position(int place) const { return block.position(node(place)); }
  [[nodiscard]] BILLOW_INLINE auto& face(int index) const { return block.face(Axis, line, index); }
};

}  // namespace billow
