#pragma once

#include "kernels/method/scheme.hpp"
#include "kernels/storage/operator_views.hpp"

namespace billow {

/// The sums of the scheme along one line of a block whose Points are all at hand. `Frame` is the BlockFrame
/// that finds a node among `points`.
template <int Axis, class Frame, class Element>
struct BlockLine {
  using Form = typename Frame::Form;
  using Real = typename Frame::Real;
  using Values = Vec<Real, Form::variables>;
  using Sums = AxisSums<Axis, Form, Real>;

  const Frame& frame;
  Element* points;
  int line;

  [[nodiscard]] BILLOW_INLINE const OperatorViews& sbp() const { return frame.stage.mesh.sbp; }
  [[nodiscard]] BILLOW_INLINE const Stencil& stencil(int place) const { return sbp().at(Axis, place); }
  [[nodiscard]] BILLOW_INLINE auto node(int place) const { return frame.shape().node_on(Axis, place, line); }
  [[nodiscard]] BILLOW_INLINE Element& point(int place) const { return frame.at(points, node(place)); }

  /// Calls visit(Dᵢⱼ, Sᵢⱼ/2wᵢ, j) along row i of the operator. DG's rows are full, which the compiler may
  /// know.
  template <class Visit>
  BILLOW_INLINE void for_each_entry(int place, const Visit& visit) const {
    const Band& band = stencil(place).band;
    sbp().for_each_entry(frame.is_dg() ? Band{0, frame.nodes(), band.start} : band, visit);
  }

  /// Returns the highest mode of g. DG's S has rank one, so this one sum serves the whole line.
  [[nodiscard]] BILLOW_INLINE Values highest_mode() const {
    Sums sums;
    BILLOW_UNROLL_ON_GPU(Frame::is_unrolled ? 4 : 1)
    for (int place = 0; place < frame.nodes(); ++place)
      sums.dissipate(frame.form, stencil(place).mode, point(place));
    return sums.dissipation;
  }

  /// Returns DG's D f at a place. interface_sums() says when the diagonal may be left out.
  template <bool WithOwn>
  [[nodiscard]] BILLOW_INLINE Sums dg_derivative(int place) const {
    Sums sums;
    BILLOW_UNROLL_ON_GPU(Frame::is_unrolled ? 4 : 1)
    for (int k = 0; k < frame.nodes() - (WithOwn ? 0 : 1); ++k) {
      const int other = WithOwn || k < place ? k : k + 1;
      sums.differentiate(frame.form, sbp().coefficients[stencil(place).band.start + 2 * other], point(other));
    }
    return sums;
  }

  /// Returns D f and S g/2w at a place, for any operator. Only DG reads `mode`, which is the line's
  /// highest_mode().
  [[nodiscard]] BILLOW_INLINE Sums volume_sums(int place, const Values& mode) const {
    Sums sums;
    if (frame.is_dg()) {
      sums = dg_derivative<true>(place);
      accumulate(sums.dissipation, stencil(place).mode_lift, mode);
    } else {
      for_each_entry(place, [&](double derivative, double damping, int other) INLINED {
        sums.differentiate(frame.form, derivative, point(other));
        sums.dissipate(frame.form, damping, point(other));
      });
    }
    return sums;
  }
};

template <int Axis, class Frame, class Element>
BILLOW_INLINE BlockLine<Axis, Frame, Element> line_of(const Frame& frame, Element* points, int line) {
  return {frame, points, line};
}

}  // namespace billow
